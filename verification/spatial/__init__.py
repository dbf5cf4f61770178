"""A beam model in three dimensions: support stiffness, vibration, sag and buckling."""
