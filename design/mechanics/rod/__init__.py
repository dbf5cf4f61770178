"""A geometrically exact planar rod with bending, stretch and shear, and its solver."""
