"""The Castigliano synthesis: hinge lengths of a parallel-legged frame for a given force."""
