"""The rules. Importing a family registers its rules."""

from marcedit_cn.rules import characters, coded, context, files, series, shape, shelf, slips, structure
from marcedit_cn.rules.registry import RULES

FAMILIES = (structure, coded, characters, slips, shape, context, series, shelf, files)

__all__ = ["FAMILIES", "RULES"]
