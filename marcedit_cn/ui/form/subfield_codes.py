"""What a field's definition says of the codes that may be typed in it."""

from string import ascii_lowercase
from typing import NamedTuple

from marcedit_cn.bundled import code_table
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field, Subfield
from marcedit_cn.profiles.profile import FieldDefinition, SubfieldDefinition


class SubfieldCodes(NamedTuple):
    definition: FieldDefinition | None  # only call-number fields have one

    @property
    def defined(self) -> dict[str, SubfieldDefinition]:
        return self.definition.subfields if self.definition else {}

    @property
    def usable(self) -> list[str]:
        return [code for code, each in self.defined.items() if not (each.system_supplied or each.deprecated)]

    def repeats(self, code: str) -> bool:
        return code not in self.defined or self.defined[code].repeatable

    def is_supplied(self, code: str) -> bool:
        return code in self.defined and self.defined[code].system_supplied

    def meaning(self, code: str, value: str) -> str:
        """In words, if the value is one of its subfield's codes."""
        codes = self.defined[code].codes if code in self.defined else {}
        if isinstance(codes, str):
            return code_table(codes).get(value, [""])[-1]
        return _(codes[value].label) if value in codes else ""

    def supplied(self, field: Field) -> list[Subfield]:
        return [pair for pair in field.subfields if self.is_supplied(pair.code)]

    def opens_price(self, code: str) -> bool:
        """Whether $ and this, as the start of a value, are likelier an amount than a subfield: $c$22.95."""
        return code.isdigit() and code not in self.defined

    def likeliest(self, field: Field, at: int) -> str:
        """For a new subfield: the next code that the field does not have yet."""
        usable = self.usable or list(ascii_lowercase)
        present = {code for code, _value in field.subfields}
        previous = field.subfields[at - 1].code if at else ""
        following = usable[usable.index(previous) + 1 :] if previous in usable else []
        wanted = [code for code in self.usable if self.defined[code].required]
        return next((code for code in (*wanted, *following, *usable) if code not in present), "a")
