"""Check, fix, parse and sort the call numbers of MARC records. Only the names in __all__ are public."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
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


def __getattr__(name: str) -> Any:
    """The API is imported on first use, since the editor and the commands start sooner without it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from marcedit_cn import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
