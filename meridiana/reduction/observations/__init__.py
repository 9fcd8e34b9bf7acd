"""From the rows of field books to arrays of pointings, ready to be compared with the sky."""
