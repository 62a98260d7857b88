"""Spine labels. Start at `record_labels.labels_of`. `list_labels` needs no records, and `pdf` writes them."""
