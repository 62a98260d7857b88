"""Help in editing one record: `record_lines` edits any field, and `crosswalk` fits one to another format."""
