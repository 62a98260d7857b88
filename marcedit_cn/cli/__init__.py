"""marcedit-cn-cli: a thin shell over documents and workflows."""
