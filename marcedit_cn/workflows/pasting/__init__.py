"""Records and fields from the clipboard. Start at `interpretation.py`."""
