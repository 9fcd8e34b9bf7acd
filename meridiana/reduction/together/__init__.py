"""Several reductions side by side: a station's nights, a class's books, a line of stations."""
