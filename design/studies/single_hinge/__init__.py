"""One hinge, clamped at its base, that carries a rigid body along a load path."""
