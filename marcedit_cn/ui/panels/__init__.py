"""The panels round the forms."""
