"""Find a four-bar whose coupler passes through given poses."""
