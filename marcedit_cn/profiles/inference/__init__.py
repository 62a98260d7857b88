"""Working an item layout out from records: `columns` of values, the `signs` they show, and the `search`.

Where a tag holds several `kinds` of field, the search is among those that are copies.
"""
