"""Spine labels: a library's `options`, `making` the labels, choosing `barcodes`, and `writing` a PDF."""
