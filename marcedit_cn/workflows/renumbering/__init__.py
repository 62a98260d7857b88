"""Giving records the new numbers that a spreadsheet lists. Start at `plan.py`."""
