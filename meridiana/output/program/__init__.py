"""An observing program in each of its forms."""
