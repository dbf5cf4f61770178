"""Finite elements on the outline. Nothing here shares mechanics with the rod model."""
