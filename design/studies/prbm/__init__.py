"""Pseudo-rigid-body models of a cantilever: a rigid link on a torsion spring."""
