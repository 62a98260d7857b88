"""Any field of a record, or its leader, as a line of text that may be changed: `245 10$aPoultry keeping`."""

import re
import unicodedata
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field, Subfield
from marcedit_cn.marc.field_line import FieldLine
from marcedit_cn.marc.format import Format
from marcedit_cn.marc.linkage import partners, replace_field, replace_fields
from marcedit_cn.marc.notation import storable
from marcedit_cn.marc.record import Record
from marcedit_cn.rules.registry import LEADER_TAG

LEADER = -1  # its position, before the first field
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
        self._form, self._encoding, self._delimiter = form, encoding, delimiter
        self.field = None if position is None else field_at(record, position)
        text = f"{self.field.tag} {FieldLine(self.field, delimiter).text}" if self.field else ""
        # A text box would turn these into spaces and line breaks, or hide them.
        self._unseen = {char: f"{{U+{ord(char):04X}}}" for char in text if not char.isprintable()}
        self.text = text.translate({ord(char): name for char, name in self._unseen.items()})

    def changed_to(self, text: str) -> Outcome:
        """Raises InputError, which says why the text cannot be this line."""
        if self.record.locked:
            raise InputError(self.record.locked)
        if text == self.text and self.position is not None:
            return Outcome(self.record, self.position)
        text = storable(text)
        for char, name in self._unseen.items():
            text = text.replace(name, char)
        outcome = self._with_leader(text) if self.position == LEADER else self._with_field(self._field(text))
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

    def _with_leader(self, text: str) -> Outcome:
        tag, _space, leader = text.partition(" ")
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
            return Outcome(record.inserted(at, field), at)
        remark = ""
        if field.tag == old.tag and field.tag in ("006", "007", "008") and len(field.text) != len(old.text):
            remark = _(
                "It had {old} characters and now has {new}, so its codes may have moved.",
                old=len(old.text),
                new=len(field.text),
            )
        return Outcome(replace_field(record, self.position, field), self.position, remark)

    def _field(self, text: str) -> Field:
        old, (tag, _space, rest) = self.field, text.partition(" ")
        if not (old and tag == old.tag):
            if not re.fullmatch("(?!000)[0-9]{3}", tag):
                raise InputError(_("Start with a tag of three digits and a space, as in 500 ##$aA note."))
            same_kind = old and old.is_control == (tag < "010")
            old = old._replace(tag=tag) if old and same_kind else Field(tag)
            old = old if same_kind or tag < "010" else Field(tag, " ", " ")
        new = FieldLine(old, self._delimiter, rest).field
        if not new.is_control:
            return _data_field(old, new)
        if not new.text.strip():
            raise InputError(_("Type the data of the {tag}.", tag=tag))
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


def _plain(field: Field) -> str:
    """danMARC's third indicator is added on writing, and MARC-8 takes accents apart."""
    return unicodedata.normalize("NFD", field._replace(text=field.text.rstrip(" ")).content())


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
                    "“{code}” is no subfield code. Use a small letter or a digit; {name} is a dollar sign.",
                    code=code,
                    name="{dollar}",
                )
            )
    if not any(value.strip() for _code, value in new.subfields):
        raise InputError(_("The field needs a subfield with a value, such as $aText."))
    return new.with_subfields(_trimmed(pair, old) for pair in new.subfields)


def _trimmed(pair: Subfield, old: Field) -> Subfield:
    """Spaces round a delimiter only set it apart, unless the field is one whose values are padded."""
    padded = any(value != value.strip(" ") for value in old.values(pair.code))
    return pair if padded or old.tag == "010" else pair._replace(value=pair.value.strip(" "))
