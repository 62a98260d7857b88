"""A whole number that was typed into one subfield."""

from marcedit_cn.i18n import _
from marcedit_cn.profiles.dividing import division
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import HINT, WARNING, Finding, Fix, rule

UNDIVIDED = rule(
    "undivided-number",
    HINT,
    "Number is not divided",
    "A number that you type whole is divided into its class and item number when you leave it. If it may be "
    "only a class, the division is offered instead. So it is if it would replace other text, and that is a "
    "warning, since the field then has two numbers. Numbers that came with the file are not reported.",
    unfinished=True,
)


def check_undivided(number: FieldNumber, context: Context) -> Finding | None:
    if number.usage.role == "item" or not context.is_typed(number):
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
    return None
