"""One value at a time, as people write it: in a book and on the command line alike."""
