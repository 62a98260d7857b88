"""Spine labels: their dialog, and sending them to a printer."""
