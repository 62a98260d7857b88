"""Spine labels: their dialog, and sending them to a printer.

The way in is `dialog.LabelDialog`; for how items are read, `layout_dialog`.
"""
