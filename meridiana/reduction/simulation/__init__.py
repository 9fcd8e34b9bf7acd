"""Nights made up from a stated truth, for trying a program and for teaching."""
