"""A caret in a field, and what starting a subfield there makes of the field."""

from typing import NamedTuple

from marcedit_cn.marc.field import Field


class Caret(NamedTuple):
    """It selects the characters of a subfield's value from `start` up to `end`."""

    field: Field
    subfield: int
    start: int = 0
    end: int = 0

    @classmethod
    def over(cls, field: Field, subfield: int) -> "Caret":
        return cls(field, subfield, 0, len(field.subfields[subfield].value))

    @property
    def code(self) -> str:
        return self.field.subfields[self.subfield].code

    @property
    def value(self) -> str:
        return self.field.subfields[self.subfield].value

    @property
    def selects_all(self) -> bool:
        return (self.start, self.end) == (0, len(self.value))

    def with_text(self, text: str) -> "Caret":
        """Typed in place of what is selected."""
        value, after = self.value[: self.start] + text + self.value[self.end :], self.start + len(text)
        return Caret(self.field.with_value(self.subfield, value), self.subfield, after, after)

    def _halves(self) -> tuple[str, str]:
        """Spaces round a delimiter only set it apart."""
        return self.value[: self.end].rstrip(" "), self.value[self.end :].lstrip(" ")

    def split(self, code: str) -> "Caret":
        """What follows the caret becomes a new subfield."""
        at, (head, tail) = self.subfield, self._halves()
        return Caret(self.field.spliced(at, at + 1, (self.code, head), (code, tail)), at + 1)

    def with_subfield(self, code: str, repeatable: bool) -> "Caret":
        """As when a delimiter and a code are typed.

        If the field has the subfield already, and may not have another, the caret goes there and selects it.
        A code at the very start of a value is that value's own.
        """
        field, at, (head, tail) = self.field, self.subfield, self._halves()
        if code == self.code and self.selects_all:
            return self
        other = self._existing(code, repeatable)
        if other is None:
            return self.split(code) if head else Caret(field.spliced(at, at + 1, (code, tail)), at)
        field = field.with_value(other, " ".join(filter(None, (tail, field.subfields[other].value))))
        if head:
            field = field.with_value(at, head)
        else:
            field, other = field.spliced(at, at + 1), other - (other > at)
        return Caret(field, other) if tail else Caret.over(field, other)

    def _existing(self, code: str, repeatable: bool) -> int | None:
        subfields, following = self.field.subfields, self.subfield + 1
        if subfields[following : following + 1] == ((code, ""),):
            return following
        same = (at for at, pair in enumerate(subfields) if pair.code == code and at != self.subfield)
        return None if repeatable else next(same, None)
