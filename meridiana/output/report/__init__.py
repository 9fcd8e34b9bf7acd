"""A reduction in each of its forms."""
