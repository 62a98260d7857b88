"""What differs between two versions of a file, as a library system needs it. Start at `summary`."""
