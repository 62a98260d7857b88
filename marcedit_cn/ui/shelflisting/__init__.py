"""Making our number: the panel for one record, the preview for a whole file, and the house rules."""
