"""Looking numbers up in other catalogs: the sources, what they offer, and the records side by side.

The way in is `dialog.SupplyDialog`.
"""
