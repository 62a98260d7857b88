"""A whole number that was typed into one subfield."""

import re

from marcedit_cn.i18n import _
from marcedit_cn.profiles.dividing import division
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import HINT, WARNING, Finding, Fix, rule
from marcedit_cn.schemes.reading import BOUNDARY

UNDIVIDED = rule(
    "undivided-number",
    HINT,
    "Number is not divided",
    "A number that you type whole is divided into its class and item number when you leave it. If it may be "
    "only a class, the division is offered instead. So it is if it would replace other text, and that is a "
    "warning, since the field then has two numbers. A number that came with the file is reported only if "
    "both subfields end in a Cutter and a date. A range of volumes that you type after a series' number is "
    "offered its own subfield.",
    unfinished=True,
)
_RANGE = "d"
_YEAR_BEFORE_ITEM = re.compile(rf" \d{{4}}[a-z]?{BOUNDARY}")


def _is_doubled(number: FieldNumber) -> bool:
    """Whether it goes on past a Cutter and a date to another Cutter and date."""
    if not _YEAR_BEFORE_ITEM.search(number.text):  # few have one, and the parts are slow to make
        return False
    return [part.name for part in number.reading.parts[-4:]] == ["cutter", "date", "cutter", "date"]


def _range_in_number(number: FieldNumber) -> Finding | None:
    field, last, at = number.field, number.reading.parts[-1], number.subfields[-1]
    value = field.subfields[at].value
    rest = value.removesuffix(last.text).rstrip(" ,")
    if last.name != "volume" or "-" not in last.text or rest in ("", value) or field.get(_RANGE):
        return None
    message = _("If “{text}” is the range of volumes, it belongs in ${code}.", text=last.text, code=_RANGE)
    moved = field.spliced(at, at + 1, (field.subfields[at].code, rest), (_RANGE, last.text))
    return UNDIVIDED.found(message, at, (len(value) - len(last.text), len(value)), Fix(moved))


def check_undivided(number: FieldNumber, context: Context) -> Finding | None:
    if number.usage.role == "item" or not (context.is_typed(number) or _is_doubled(number)):
        return None
    field, definition = number.field, number.field_rules.definition
    for at in number.subfields:
        if found := division(field, at, definition):
            code, item = found.field.subfields[found.item]
            old = field.get(code)
            if at == found.item:
                message = _("This is a whole number, and ${code} takes only “{item}”.", code=code, item=item)
            elif old:
                message = _(
                    "“{item}” is an item number. It would replace “{old}” in ${code}.",
                    item=item,
                    old=old,
                    code=code,
                )
            else:
                message = _("If “{item}” is the item number, it belongs in ${code}.", item=item, code=code)
            span, severity = (0, len(field.subfields[at].value)), WARNING if old else HINT
            return UNDIVIDED.found(message, at, span, Fix(found.field), severity=severity)
    return _range_in_number(number) if definition.series == "number" and number.reading.parts else None
