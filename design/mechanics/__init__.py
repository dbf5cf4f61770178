"""Bodies joined by flexures: their equilibrium, stress and sizing. Nothing here reads a spec."""
