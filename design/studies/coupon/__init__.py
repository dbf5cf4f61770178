"""Test leaves, and the modulus and thickness offset that their measurements give."""
