"""What the rules work with: a field's field_rules, a number in its field, and the search for its fixes."""
