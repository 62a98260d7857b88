"""Putting labels on paper. `stock` needs no Qt; the rest needs Qt, but no window and no display."""
