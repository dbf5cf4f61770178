"""Rods and plates joined at nodes, with any number of loops, solved at a cost in proportion."""
