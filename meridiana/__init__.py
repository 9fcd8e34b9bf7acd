"""Geodetic field astronomy: plan the night, chart it, reduce the field book."""
