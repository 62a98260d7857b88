"""Changes to many records, each with its options and a preview."""
