"""The formats in which commands print their rows."""

import json
from collections.abc import Callable, Sequence
from typing import Any

from marcedit_cn.marc.notation import one_line

Row = dict[str, Any]
STYLES = ("text", "jsonl", "csv")


def formatted(rows: Sequence[Row], style: str, as_text: Callable[[Row], str]) -> str:
    if style == "jsonl":
        # Some readers split lines at these three, which JSON leaves bare.
        text = "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)
        return text.replace("\x85", "\\u0085").replace("\u2028", "\\u2028").replace("\u2029", "\\u2029")
    if style == "text":
        return "".join(as_text(row) + "\n" for row in rows)
    from marcedit_cn.workflows.spreadsheets.writer import csv_text

    def cell(value: Any) -> str:
        text = " | ".join(fix["field"] for fix in value) if isinstance(value, list) else value
        return one_line("" if text is None else str(text))

    return csv_text([*map(cell, row.values())] for row in rows).replace("\r\n", "\n")


def print_heading(style: str, keys: Sequence[str]) -> None:
    if style == "csv":
        print(",".join(keys))
