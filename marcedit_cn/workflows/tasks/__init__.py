"""Saved tasks: steps that were done in the window, kept as data and done again on other files."""
