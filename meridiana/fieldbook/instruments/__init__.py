"""The files of total stations, turned into field books."""
