"""Work on a whole file: the catalog, the shelf list, batch changes, derived fields and reports."""
