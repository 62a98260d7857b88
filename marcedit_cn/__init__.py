"""Check, fix, parse and sort the call numbers of MARC records. Only the names in __all__ are public."""

from marcedit_cn.api import (
    CallNumber,
    Finding,
    Fix,
    Part,
    check_record,
    fix_record,
    parse_call_number,
    sort_call_numbers,
)

__all__ = [
    "CallNumber",
    "Finding",
    "Fix",
    "Part",
    "check_record",
    "fix_record",
    "parse_call_number",
    "sort_call_numbers",
]
