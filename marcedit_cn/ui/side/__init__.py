"""The tabs on the right of the forms: the whole record, the shelf and help."""
