"""What the rules work with: the rules in force for a field, a number in its field, and the search for its fixes."""
