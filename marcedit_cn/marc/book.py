"""What shelflisting asks of a bibliographic record: who wrote the book, what it is, and what it is about."""

import re
from functools import cached_property
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.headings import filing_title, main_entry
from marcedit_cn.marc.record import Record

_LONGEST = 100  # characters of a heading: enough to tell two apart
_SUBJECT_TAGS = {
    "marc21-bib": frozenset(("600", "610", "611", "630", "650", "651")),
    "unimarc-bib": frozenset(("600", "601", "605", "606", "607")),
}
_ENTRY_KINDS = {
    "marc21-bib": {"100": "person", "110": "body", "111": "meeting"},
    "unimarc-bib": {"700": "person", "710": "body"},
}
_LITERARY_FORM = re.compile(r"(?i)\b(?:fiction|poetry|drama|novels?|stories|romans?)\b")


def tidy(heading: str) -> str:
    """Without the punctuation that leads to the next subfield."""
    return heading[:_LONGEST].strip().rstrip(" ,.:;/=")


class Subject(NamedTuple):
    """One subject heading. A part that it lacks is empty."""

    name: str = ""  # the topic, person, body or place that it opens with
    is_person: bool = False
    work: str = ""  # the title of a work by that person
    topics: str = ""
    place: str = ""
    forms: str = ""  # all its subdivisions that may name a form, such as Correspondence

    @property
    def topic(self) -> str:
        """What it opens with, unless that is a person or a place."""
        return "" if self.is_person or self.name == self.place else self.name


def _marc21_subject(field: Field) -> Subject:
    name = tidy(" ".join(field.values("ab" if field.tag == "610" else "a")))
    place = name if field.tag == "651" else tidy(field.get("z"))
    topics, forms = " ".join(field.values("x")), " ".join(field.values("vx"))
    return Subject(name, field.tag == "600", tidy(field.get("t")), topics, place, forms)


def _unimarc_subject(field: Field) -> Subject:
    name = ", ".join(map(tidy, field.values("ab")))
    place = name if field.tag == "607" else tidy(field.get("y"))
    topics, forms = " ".join(field.values("x")), " ".join(field.values("jx"))
    return Subject(name, field.tag == "600", "", topics, place, forms)


class Book:
    """Each fact is read when it is first needed."""

    def __init__(self, record: Record, kind: str) -> None:
        self.record, self.kind = record, kind
        self.is_marc21 = kind == "marc21-bib"

    @cached_property
    def entry_field(self) -> Field | None:
        return next(filter(None, map(self.record.first, _ENTRY_KINDS.get(self.kind, ()))), None)

    @property
    def entry_kind(self) -> str:
        """One of person, body, meeting and title."""
        return _ENTRY_KINDS[self.kind][self.entry_field.tag] if self.entry_field else "title"

    @cached_property
    def entry(self) -> str:
        """The main entry. A body's subunits do not count, but for a government's first (G 220)."""
        field = self.entry_field
        if not field or not field.get("a"):
            return tidy(main_entry(self.record, self.kind))
        if field.tag == "700":
            return ", ".join(map(tidy, field.values("ab")))
        units = field.values("b") if field.tag == "110" and field.ind1 == "1" else []
        # Hearings are arranged by committee, so a legislature's name goes on to that.
        last = next((at for at, unit in enumerate(units) if "Committee" in unit), 0)
        return tidy(" ".join([field.get("a"), *units[: last + 1]]))

    @cached_property
    def title(self) -> str:
        return tidy(filing_title(self.record, self.kind))

    @cached_property
    def uniform_title(self) -> Field | None:
        first = self.record.first
        return first("240") or first("130") or first("243") if self.is_marc21 else first("500")

    @cached_property
    def original_title(self) -> str:
        """That of the work, which its editions and translations share."""
        if not (field := self.uniform_title) or not field.get("a"):
            return self.title
        skipped = {"130": field.ind1, "500": ""}.get(field.tag, field.ind2)
        return tidy(field.get("a")[int(skipped) if skipped.isdecimal() else 0 :]) or self.title

    @cached_property
    def language(self) -> str:
        """That of a translation, by name; empty for an original. Of two, the first is the translation's."""
        named = self.uniform_title.get("l" if self.is_marc21 else "m") if self.uniform_title else ""
        return tidy(re.split(" & | and ", named)[0])

    @cached_property
    def analytic_language(self) -> str:
        """The same, where only an analytical entry for the author's own work shows it."""
        for field in self.record.fields(("700", "730")) if self.is_marc21 else ():
            if field.ind2 == "2" and field.get("l") and tidy(field.get("a")) == self.entry:
                return tidy(field.get("l"))
        return ""

    def _subject_fields(self) -> list[int]:
        """LC's own headings, if the record has any."""
        record = self.record
        positions = record.positions(_SUBJECT_TAGS.get(self.kind, frozenset()))
        if positions and self.is_marc21 and record.indicator(positions[0], 2) != "0":
            return [at for at in positions if record.indicator(at, 2) == "0"] or positions
        return positions

    def _subject_at(self, position: int) -> Subject:
        return (_marc21_subject if self.is_marc21 else _unimarc_subject)(self.record.field(position))

    @cached_property
    def subject(self) -> Subject:
        """The first, which the class goes by."""
        return next(map(self._subject_at, self._subject_fields()), Subject())

    @cached_property
    def subjects(self) -> list[Subject]:
        return [self._subject_at(at) for at in self._subject_fields()]

    @property
    def person(self) -> str:
        """Whom the book is about."""
        return self.subject.name if self.subject.is_person else ""

    @property
    def is_monograph(self) -> bool:
        return self.record.leader[7:8] not in ("s", "i", "b")

    def _coded(self, position: int) -> str:
        """A code of a book's 008."""
        is_book = self.is_marc21 and self.record.leader[6:7] in ("a", "t") and self.is_monograph
        return self.record.control("008")[position : position + 1] if is_book else ""

    @property
    def is_juvenile(self) -> bool:
        return self._coded(22) in ("a", "b", "c", "j") or "Juvenile" in self.subject.forms

    @property
    def is_fiction(self) -> bool:
        return self._coded(33) in ("1", "f", "j") or "fiction" in self.subject.forms.lower()

    @property
    def is_literary(self) -> bool:
        """Whether it is itself fiction, poetry or drama."""
        return self._coded(33) in ("1", "f", "j", "d", "p") or bool(_LITERARY_FORM.search(self.subject.forms))

    @property
    def is_coded_as_biography(self) -> bool:
        return self._coded(34) in ("a", "b")

    @property
    def is_biography(self) -> bool:
        """Of one person."""
        is_coded = self.is_coded_as_biography
        is_plain = not self.subject.forms or "Biography" in self.subject.forms
        return bool(self.person) and not self.is_literary and not self.subject.work and (is_coded or is_plain)
