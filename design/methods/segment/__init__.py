"""Segment-motion generation: links that bend a flexible coupler into given shapes."""
