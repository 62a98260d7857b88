"""What the rules work with: a field's layout, a number in its field, and the search for its fixes."""
