"""What is written for others to read. Start at `reports`; `export` writes the records themselves."""
