"""Weighing a number against its record, its siblings and the library's list. Start at `weighing`.

A source, such as `dates`, gives witnesses to what a piece of the number should be. `hearing` asks them, and
`near_misses` finds the texts, one slip away, that they expect. Each near miss has `clues` for and against
it: who agrees with it, and the `circumstances` of the slip. `weights` has what each clue is worth, and
`weighing` reports the near misses that are likely enough. `ranking` puts the same clues to another use, which
is to choose among the fixes of a number that is plainly faulty.
"""
