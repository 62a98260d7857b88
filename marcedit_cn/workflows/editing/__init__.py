"""Help in editing one record. `record_lines.RecordLine` edits any field; the others each fill in a number."""
