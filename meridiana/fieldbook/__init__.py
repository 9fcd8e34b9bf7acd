"""The field book: its model, its readers and writers, and instrument files.

A new key or column is a field of `Book` or `Row`, a line in `fields`, which both reads and writes
it, and its spellings in `languages/`. A new language is a file there, as `en.toml` describes.
"""
