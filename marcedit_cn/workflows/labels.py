"""Spine labels: which to make, and the stored choices."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, NamedTuple

from marcedit_cn.document.parcel import Parcel
from marcedit_cn.printing.stock import LIMITS, PAPERS, POINTS, Lettering, Stock
from marcedit_cn.workflows.summary import entries, leading

MEASURES = {**LIMITS, "points": POINTS}


class Label(NamedTuple):
    record: int
    lines: list[str]


def from_settings(stored: Mapping[str, str]) -> tuple[Stock, Lettering]:
    values: dict[str, Any] = {}
    for name, (least, most) in MEASURES.items():
        try:
            value = float(stored[name])
        except (KeyError, ValueError):
            continue
        if least <= value <= most:
            values[name] = int(value) if name in ("columns", "rows") else value
    lettering = Lettering(values.pop("points", Lettering().points))
    return Stock(stored["paper"] if stored.get("paper") in PAPERS else "roll", **values), lettering


def to_settings(stock: Stock, lettering: Lettering) -> dict[str, str]:
    return {name: str(value) for name, value in {**asdict(stock), "points": lettering.points}.items()}


def labels_in(tag: str, parcel: Parcel) -> list[Label]:
    """One label for each record that has the tag; with no tag, from the number that the record list shows."""
    labels = []
    for index, record, profile in parcel.records():
        entry = leading(each for each in entries(record, profile) if tag in ("", each.field.tag))
        if entry and (lines := entry.number.label_lines()):
            labels.append(Label(index, lines))
    return labels
