"""Finding what went wrong, and naming it."""
