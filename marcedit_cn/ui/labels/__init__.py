"""Spine labels: their dialog, and drawing them on a page."""
