"""Weighing a number against its record, its siblings and the library's list.

Each source gives witnesses to what a piece of the number should be. `near_misses` finds the texts, one slip
away, that they expect, and lists the clues for and against each. `weights` has what each clue is worth, and
`weighing` reports the near misses that are likely enough.
"""
