"""Checking a file as a whole, and what it does throughout. Start at `whole_file.check_together`."""
