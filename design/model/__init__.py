"""What every method ends in, and all that the later stages know of a mechanism."""
