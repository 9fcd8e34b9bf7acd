"""What each method could observe: a module each, listed in `registry`."""
