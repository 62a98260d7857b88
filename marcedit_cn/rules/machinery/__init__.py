"""What the rules work with: those in force for a field, a number in its field, and the search for fixes."""
