"""What all methods share: the way from a spec into the mechanics, and back out to a Design."""
