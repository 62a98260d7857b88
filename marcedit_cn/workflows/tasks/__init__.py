"""Saved tasks: steps done in the window, to be done again on other files. Start at `trials.try_out`."""
