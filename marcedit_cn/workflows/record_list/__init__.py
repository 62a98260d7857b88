"""What the window's record list searches, sorts and counts. Start at `file_index.FileIndex`."""
