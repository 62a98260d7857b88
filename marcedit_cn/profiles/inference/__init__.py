"""Working an item layout out from records: `columns` of values, the `signs` they show, and the `search`."""
