"""Numbers proposed from what is at hand, for the records that no source has. Start at `numbers.propose`."""
