"""What is wrong with a record, and how to fix it. `checker.Checker` is the way in.

`families` has the rules on a field and on a number's form, `evidence` those that weigh a well-formed number
against its record and its siblings, and `machinery` what both work with.
"""

from marcedit_cn.rules import record_check  # importing the families registers their rules
from marcedit_cn.rules.evidence import hearing, shared_numbers, siblings
from marcedit_cn.rules.machinery import slips
from marcedit_cn.rules.registry import RULES

# The rules that name what a scheme's reader finds.
NUMBER_RULES = frozenset(
    {name for slip in slips.OF_THE_EYE for name in slip.cures.split() if name in RULES}
    | {"unknown-class", "class-range", "wrong-scheme", "a-for-b", "impossible-date", "unknown-caption"}
)
# Those that name a likely slip by what speaks most against it.
EVIDENCE_RULES = frozenset(rule.id for rule in hearing.NAMING_RULES)
# Those that need the rest of the file.
SHELF_RULES = frozenset(
    rule.id for rule in (shared_numbers.SAME_NUMBER, siblings.SIBLING_CASE, siblings.SIBLING)
)

__all__ = ["EVIDENCE_RULES", "NUMBER_RULES", "RULES", "SHELF_RULES", "record_check"]
