"""Looking numbers up in other catalogs: the sources, what they offer, and the records side by side.

The ways in are `dialog.SupplyDialog`, and `get_record.GetRecordDialog` for a whole record.
"""
