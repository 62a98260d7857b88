"""Changes to many records, each with its options and a preview.

`dialog.PreviewDialog` is what they have in common.
"""
