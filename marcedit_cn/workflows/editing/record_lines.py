"""Any field of a record, or its leader, as a line of text that may be changed: `245 10$aPoultry keeping`."""

import re
import unicodedata
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.field_line import DELIMITERS, FieldLine, is_tag
from marcedit_cn.marc.format import Format
from marcedit_cn.marc.linkage import partners, replace_field, replace_fields
from marcedit_cn.marc.notation import DOLLAR, storable
from marcedit_cn.marc.record import Record
from marcedit_cn.rules.registry import LEADER_TAG

LEADER = -1  # its position, before the first field
NEW_FIELD = Field("", " ", " ")  # what a line is read against before it has a tag
_LEADER_CODES = (5, 6, 7, 8, 17, 18, 19)  # the rest say how the record is stored
_CODE = re.compile("[0-9a-z]")


class Outcome(NamedTuple):
    record: Record
    position: int  # of the line in it
    remark: str = ""  # of something that is allowed, but may not be meant


class RecordLine:
    """With no `position`, the line is a new field. The record is read back as `form` and `encoding` say."""

    def __init__(
        self, record: Record, position: int | None, form: Format, encoding: str = "", delimiter: str = "$"
    ) -> None:
        self.record, self.position = record, position
        self._form, self._encoding = form, encoding
        self.field = None if position is None else field_at(record, position)
        self._line = FieldLine(self.field or NEW_FIELD, delimiter, tagged=True)
        self.text = self._line.text if self.field else ""

    def changed_to(self, text: str) -> Outcome:
        """Raises InputError, which says why the text cannot be this line."""
        if self.record.locked:
            raise InputError(self.record.locked)
        if text == self.text and self.position is not None:
            return Outcome(self.record, self.position)
        typed = self._line.retyped(storable(text)).field
        outcome = (
            self._with_leader(typed) if self.position == LEADER else self._with_field(self._checked(typed))
        )
        self._verify(outcome.record, outcome.position)
        return outcome

    def deleted(self) -> Record:
        """Raises InputError."""
        record, at = self.record, self.position
        if record.locked:
            raise InputError(record.locked)
        if at is None or at == LEADER or len(record.tags) == 1:
            raise InputError(_("A record must keep its leader and one field."))
        changes: dict[int, Field | None] = {at: None}
        for other in range(len(record.tags)) if record.tags[at] == "880" else ():
            if partners(record, field := record.field(other)) == [at]:
                record = record.replaced(other, field.without("6"))  # or it would point at nothing
        self._verify(record := replace_fields(record, changes), LEADER)
        return record

    def _with_leader(self, typed: Field) -> Outcome:
        tag, leader = typed.tag, typed.text
        leader, old = leader.replace("#", " ") if "#" not in self.text else leader, self.record.leader
        if tag != LEADER_TAG:
            raise InputError(_("The leader's line starts with LDR and a space."))
        if len(leader) != 24:
            raise InputError(_("The leader has {count} characters, not 24.", count=len(leader)))
        for at, (was, now) in enumerate(zip(old.ljust(24), leader, strict=False)):
            if was != now and at not in _LEADER_CODES and len(old) == 24:
                raise InputError(
                    _(
                        "Leader/{at} says how the record is stored. Only 05-08 and 17-19 can be changed.",
                        at=f"{at:02}",
                    )
                )
            if was != now and not now.isascii():
                raise InputError(_("Not a code: {places}.", places=f"Leader/{at:02} (U+{ord(now):04X})"))
        return Outcome(self.record.revised(self.record.slots(), leader), LEADER)

    def _with_field(self, field: Field) -> Outcome:
        record, old = self.record, self.field
        if self.position is None or not old:
            at = record.place_for(field.tag)
            return Outcome(record.inserted(at, field), at, _price_remark(NEW_FIELD, field))
        remark = _price_remark(old, field)
        if field.tag == old.tag and field.tag in ("006", "007", "008") and len(field.text) != len(old.text):
            remark = _(
                "It had {old} characters and now has {new}, so its codes may have moved.",
                old=len(old.text),
                new=len(field.text),
            )
        return Outcome(replace_field(record, self.position, field), self.position, remark)

    def _checked(self, new: Field) -> Field:
        old = self.field or NEW_FIELD
        if not is_tag(new.tag) and not (self.field and new.tag == old.tag):
            raise InputError(_("Start with a tag of three digits and a space, as in 500 ##$aA note."))
        if not new.is_control:
            return _data_field(NEW_FIELD if old.is_control else old, new)
        if not new.text.strip():
            raise InputError(_("Type the data of the {tag}.", tag=new.tag))
        return new

    def _verify(self, record: Record, position: int) -> None:
        """What is saved must be read again as it is shown now."""
        try:
            again = self._form.read(record.to_bytes(), self._encoding)
        except InputError:
            try:
                self.record.to_bytes()
            except InputError:
                return  # it was so before, and this may be a step to mending it
            raise
        recoded = again.encoding != record.encoding
        compared = range(len(record.tags)) if recoded else [position] * (position != LEADER)
        if list(again.tags) != list(record.tags) or any(
            _plain(again.field(at)) != _plain(record.field(at)) for at in compared
        ):
            raise InputError(
                _("The record's text would then be read in another encoding.")
                if recoded
                else _("The file's format cannot hold this as it is typed.")
            )


def field_at(record: Record, position: int) -> Field:
    return Field(LEADER_TAG, text=record.leader) if position == LEADER else record.field(position)


def position_of(record: Record, line: str) -> int | None:
    """Of the field whose line this is, in whichever delimiter. None if the record no longer has it."""
    if line.startswith(f"{LEADER_TAG} "):
        return LEADER
    for at in record.positions({line[:3]}):
        if any(FieldLine(record.field(at), mark, tagged=True).text == line for mark in DELIMITERS + "|"):
            return at
    return None


def _plain(field: Field) -> str:
    """danMARC's third indicator is added on writing, and MARC-8 takes accents apart."""
    return unicodedata.normalize("NFD", field._replace(text=field.text.rstrip(" ")).content())


def _price_remark(old: Field, new: Field) -> str:
    """An amount of money reads as a subfield whose code is a digit."""
    for code, value in new.subfields:
        if code.isdigit() and not old.values(code) and re.match(r"[\d., ]|$", value):
            return _(
                "${code} starts a subfield, which holds “{value}”. For a dollar sign, type {name}.",
                code=code,
                value=value[:40],
                name=DOLLAR,
            )
    return ""


def _data_field(old: Field, new: Field) -> Field:
    """What was odd in the field may stay so. Nothing odd may be added."""
    if new.text != old.text and not new.text.strip():
        new = new._replace(text="")
    odd = [
        each
        for each in (new.ind1, new.ind2)
        if each not in (" ", old.ind1, old.ind2) and not _CODE.match(each)
    ]
    if odd or new.text not in ("", old.text):
        raise InputError(
            _("After the tag come two indicators (# is a blank), and then $ and a subfield code.")
        )
    known = {code for code, _value in old.subfields}
    for code, _value in new.subfields:
        if code not in known and not _CODE.fullmatch(code):
            raise InputError(
                _(
                    "“{code}” is no subfield code: that is a small letter or a digit. "
                    "For a dollar sign, type {name}.",
                    code=code,
                    name=DOLLAR,
                )
            )
    if not any(value.strip() for _code, value in new.subfields):
        raise InputError(_("The field needs a subfield with a value, such as $aText."))
    return new if new.tag == "010" else _trimmed(new, old)


def _trimmed(new: Field, old: Field) -> Field:
    """Spaces round a delimiter only set it apart, unless the subfield is one whose values are padded."""
    padded = {code for code, value in old.subfields if value != value.strip(" ")}
    return new.with_subfields(
        (code, value if code in padded else value.strip(" ")) for code, value in new.subfields
    )
