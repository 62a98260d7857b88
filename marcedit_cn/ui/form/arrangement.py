"""Where the parts of a form go. Text wraps where it must, so that nothing is cut off.

    Roomy                              Dense
    070 Name              buttons      070 [indicator] [indicator] buttons
    Caption       Caption              Name | code | value
    [indicator]   [indicator]               | code | value
    | code | value                     Notes
    | code | value
    Notes

Qt's layouts cannot weigh one arrangement against another, and would run again at every keystroke.
"""

from typing import NamedTuple

from PySide6.QtCore import QRect
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QWidget

from marcedit_cn.ui.form.field_form import FieldForm
from marcedit_cn.ui.form.words import wrapped_size
from marcedit_cn.ui.widgets import theme

_SIDE, _GAP = 6, 4
# In line heights, which follow the zoom.
_DENSE_FROM = 32  # the least width for a name beside its grid
_NAME_WIDTH = 9.75


class Fit(NamedTuple):
    """What all the forms on show have in common."""

    width: int
    dense: bool
    generous: bool  # whether there is room kept for a finding as well as the number's parts
    code_width: int  # of the longest name of a subfield


class Room(NamedTuple):
    """What is settled for a form when a record is first shown, and holds while it is edited."""

    notes: int  # their height
    beside: bool  # whether the name is beside the grid, which a long value has no room for


class Plan(NamedTuple):
    height: int
    places: dict[QWidget, QRect]
    beside: bool
    rows: list[int]  # the heights of the grid's
    code_width: int


def fits_for(width: int, code_width: int) -> list[Fit]:
    """From the most to the least comfortable."""
    kinds = [(False, True)] + [(True, True), (True, False)] * (width >= _DENSE_FROM * theme.line_height())
    return [Fit(width, dense, generous, code_width) for dense, generous in kinds]


def least_height(fit: Fit) -> int:
    """Of a form with a grid. It spares trying a fit that cannot do."""
    return theme.line_height() * (5 if fit.dense else 9)


def room_for(form: FieldForm, fit: Fit) -> Room:
    grid_width = fit.width - 2 * _SIDE - _name_width(form) - _GAP
    beside = fit.dense and form.grid.value_width() <= grid_width - _code_width(form, fit, grid_width)
    return Room(form.notes.height_at(fit.width - 2 * _SIDE, fit.generous), beside)


def _name_width(form: FieldForm) -> int:
    """A long word is not broken, and takes the room that it needs."""
    usual = int(_NAME_WIDTH * theme.line_height())
    return max(usual, wrapped_size(form.font(), form.name.text(), usual).width())


def plan(form: FieldForm, fit: Fit, room: Room) -> Plan:
    line, places, beside = theme.line_height(), dict[QWidget, QRect](), room.beside and not form.as_line
    left, right, edge = _SIDE, fit.width - _SIDE, 2 if fit.dense else _GAP
    start = left + _name_width(form) + _GAP if beside else left
    code_width = _code_width(form, fit, right - start)
    middle = _heading(form, places, QRect(left, edge, right - left, line + 5), beside)
    if beside:
        top = _indicators(form, places, middle, captions=False) + 1
    else:
        bold = theme.bold_font().resolve(form.font())
        middle.setHeight(max(wrapped_size(bold, form.name.text(), middle.width()).height(), middle.height()))
        places[form.name] = middle
        below = QRect(left, middle.bottom() + 1, right - left, 0)
        top = edge + (below.top() if form.as_line else _indicators(form, places, below, not fit.dense))
    rows, height = form.grid.heights_at(code_width, line + (6 if fit.dense else 9))
    height = line + 12 if form.as_line else height
    places[form.line if form.as_line else form.grid] = QRect(start, top, right - start, height)
    if beside:
        height = max(height, wrapped_size(form.font(), form.name.text(), start - _GAP - left).height())
        places[form.name] = QRect(left, top, start - _GAP - left, height)
    places[form.notes] = QRect(left, top + height + _GAP * (not fit.dense), right - left, room.notes)
    return Plan(places[form.notes].bottom() + 1 + edge, places, beside, rows, code_width)


def _code_width(form: FieldForm, fit: Fit, grid_width: int) -> int:
    """The same in each form, so that the values line up."""
    most = grid_width * 55 // 100
    return max(min(fit.code_width + 2 * _GAP * (not fit.dense), most), form.grid.code_width(most))


def _heading(form: FieldForm, places: dict[QWidget, QRect], row: QRect, few: bool) -> QRect:
    """Put the tag and the buttons at the ends of a row. Gives the room between them."""
    tools, size = form.tools(few), row.height()
    right = row.right() + 3 - size * len(tools)
    for at, tool in enumerate(tools):
        places[tool] = QRect(right + at * size, row.top(), size, size)
    tag = wrapped_size(form.tag.font(), form.tag.text()).width()
    places[form.tag] = QRect(row.left(), row.top(), tag, size)
    return row.adjusted(tag + _SIDE, 0, right - row.right() - 3, 0)


def _indicators(form: FieldForm, places: dict[QWidget, QRect], room: QRect, captions: bool) -> int:
    """Put the two side by side, in the widths that take the least height. Gives the bottom."""
    pairs, width = [(form.captions[which], form.boxes[which]) for which in (1, 2)], room.width() - _GAP

    def heights(first: int) -> tuple[int, int]:
        sized = list(zip(pairs, (first, width - first), strict=True))
        above = max(caption.height_at(each) for (caption, _box), each in sized) + 1 if captions else 0
        return above, max(box.height_at(each) for (_caption, box), each in sized)

    one, two = (
        max(box.natural_width(), wrapped_size(caption.font(), caption.text()).width() * captions)
        for caption, box in pairs
    )
    first = one + (width - one - two) // 2
    if one + two > width:
        least, second = (
            max(box.least_width(), wrapped_size(caption.font(), caption.text(), 1).width() * captions)
            for caption, box in pairs
        )
        tried = (width * one // (one + two), one, width - two, width // 2, least, width - second)
        first = min(
            (each for each in tried if least <= each <= width - second),
            key=lambda each: sum(heights(each)),
            default=width // 2,
        )
    above, height = heights(first)
    for (caption, box), left, each in zip(pairs, (0, first + _GAP), (first, width - first), strict=True):
        if captions:
            places[caption] = QRect(room.left() + left, room.top(), each, above)
        places[box] = QRect(room.left() + left, room.top() + above, each, height)
    return room.top() + above + height


def carry_out(form: FieldForm, chosen: Plan) -> None:
    for widget, place in chosen.places.items():
        widget.setGeometry(place)
    for widget in (*form.captions.values(), *form.buttons.values()):
        widget.setVisible(widget in chosen.places)
    if form.name.font().bold() == chosen.beside:
        form.name.setFont(QFont() if chosen.beside else theme.bold_font())
    form.show_notes()
    form.grid.set_sizes(chosen.rows, chosen.code_width)
