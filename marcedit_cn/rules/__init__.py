"""The rules. Importing a family registers its rules."""

from marcedit_cn.rules.evidence import siblings, weighing
from marcedit_cn.rules.families import characters, series, structure
from marcedit_cn.rules.families import codes as coded
from marcedit_cn.rules.families import number_form as shape
from marcedit_cn.rules.families import record as context
from marcedit_cn.rules.families import storage as files
from marcedit_cn.rules.machinery import slips
from marcedit_cn.rules.registry import RULES

FAMILIES = (structure, coded, characters, slips, shape, context, series, weighing, files)
# The rules that name what a scheme's reader finds.
NUMBER_RULES = frozenset(
    {name for slip in slips.TELLING for name in slip.cures.split() if name in RULES}
    | {"unknown-class", "class-range", "wrong-scheme", "a-for-b", "impossible-date", "unknown-caption"}
)
# The rules that need the rest of the file.
SHELF_RULES = frozenset(siblings.RULE_IDS)

__all__ = ["FAMILIES", "NUMBER_RULES", "RULES", "SHELF_RULES"]
