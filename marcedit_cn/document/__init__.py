"""An open file: its snapshot, edits, saving and recovery."""
