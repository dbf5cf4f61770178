"""One flexure: its profile, what beam theory misses in it, and its rod."""
