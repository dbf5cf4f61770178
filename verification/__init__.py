"""What is asked of a finished part: its spatial model, tolerances, verdict and finite elements."""
