"""What the panels show and share: an open file with its history, its index, and the preferences.

The way in is `open_file.OpenFile`.
"""
