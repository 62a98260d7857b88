"""Weighing a number against its record, its siblings and the library's list."""
