"""Between files and rows of text cells: encodings, delimiters, workbooks, limits.

Workbooks are read by openpyxl, xlrd and our own `ods`. python-calamine reads all three, but tells
neither a cell's format, nor a formula that has no value, nor what is merged in an .ods.
"""
