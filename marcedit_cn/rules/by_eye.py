"""The figures that are set by eye, and not counted from records. docs/reference/rules.md lists them.

Three tables have more of them, each beside what it describes: the odds of the slips in `machinery/slips.py`,
the rarities in the schemes' grammars, and the starting weights of the clues in `evidence`.
"""

# The odds that a number holds a slip, before any clue.
ODDS_IN_COPY = 1 / 100
ODDS_IN_TYPING = 1 / 10
# The least odds that are reported. Most warnings are far above theirs.
FOR_A_WARNING = 3 / 1
FOR_A_HINT = 1 / 4
CLEARLY_LIKELIER = 5  # how many times likelier one explanation must be than another to put it aside

# Choosing among the fixes of a faulty number. Two characters swapped have odds of 1.
UNKNOWN_CAUSE = 0.25  # the odds of a cause that is not among the candidates
ANOTHER_SLIP = 0.02  # the odds of a second slip that the reader is not sure of
LOOSE_SLIP = 0.1  # the odds of any wrong or extra key, against one of the usual slips
RARER_FORM = 0.1  # what each point of rarity, and each fault that is left, does to the odds
RUNNER_UP = 1 / 8  # the least share of the best fix's odds that another must have
CONFIDENCE = 0.6  # the share of all the odds that the offered fixes must have together

# Comparing a number with its kin.
FEW_RECORDS = 2  # a form that more records have is no slip, unless their series says otherwise
MAJORITY = 3  # how many times commoner the usual form must be, if the rare one is not alone
ITEM_NUMBER_KIN = 24  # fewer documents with the same 074 give only a hint
ALIKE_TITLES = 0.9  # the share of their letters that two titles have in common, if they are one work
RELATED_TITLES = 0.6  # and if they are parts of one set

# What a file does throughout.
HABIT_FIELDS = 20  # a habit is in this many fields,
HABIT_SHARE = 1 / 20  # and in this share of those with its tag,
HABIT_FIELDS_ANYHOW = 50  # or else in this many
RECURRING_FIELDS = 3  # a shape that is in fewer is no part of a habit
UNEXPLAINED_SHARE = 1 / 3  # if no fix explains this share of a habit's numbers, they are another code
LOCAL_SCHEME_NUMBERS = 5  # a local tag follows a scheme if this many of its numbers do,
LOCAL_SCHEME_SHARE = 0.8  # and they are this share of all
