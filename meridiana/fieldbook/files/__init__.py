"""Between files and rows of text cells: encodings, delimiters, workbooks, limits."""
