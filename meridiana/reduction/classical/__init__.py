"""The textbook methods, their means, and the working that leads to them."""
