"""The field book: its model, its readers and writers, and instrument files."""
