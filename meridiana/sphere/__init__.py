"""Arithmetic without I/O: angles, the position triangle, refraction, the instrument."""
