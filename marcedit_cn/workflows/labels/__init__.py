"""Spine labels. `making` is the way in for records, `typed` for a list, and `writing` makes a PDF."""
