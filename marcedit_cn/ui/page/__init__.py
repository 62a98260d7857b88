"""One file's tab: the record list on the left, the problems below, and how its panels are laid out."""
