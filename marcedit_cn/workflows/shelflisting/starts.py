"""What our number can start from: our own field, the book's series, or a number that came with the copy."""

import re
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum
from typing import NamedTuple

from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.headings import numbering_of
from marcedit_cn.profiles.entries import Entry, entries
from marcedit_cn.profiles.house_rules import HouseRules
from marcedit_cn.profiles.numbering import less_copy_marks
from marcedit_cn.profiles.numbers import ShelfNumber, numbers_in
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.schemes import SCHEMES, lc, nal
from marcedit_cn.schemes.reading import Reading, display
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.workflows.shelf_list.books import ShelvedBook
from marcedit_cn.workflows.shelflisting.class_suggestions import class_in, is_of_a_series
from marcedit_cn.workflows.shelflisting.neighbours import Neighbours
from marcedit_cn.workflows.shelflisting.parts import Part, Parts, parts_in, text_of
from marcedit_cn.workflows.shelflisting.readiness import stops_at_class
from marcedit_cn.workflows.shelflisting.series import Series
from marcedit_cn.workflows.shelflisting.targets import Target

# These faults go when the number is put together again from its parts.
OF_SPACING = ("cutter-period", "second-cutter-period", "class-space", "caption-case")
_OLD_FICTION = ("PZ1", "PZ3", "PZ4")


class Ground(Enum):
    OURS = "ours"
    SERIES = "series"
    COPY = "copy"
    CHOSEN = "chosen"  # a class that the cataloger has typed or picked


class Start(NamedTuple):
    ground: Ground
    name: str  # such as "070 aHV696.F6"
    parts: Parts
    is_whole: bool  # or else it stops at the class
    entry: Entry | None = None
    spelling: str = ""  # of a series' number, with its subfields as its other volumes have them
    question: str = ""  # that has to be settled before it is taken


class UnusableError(Exception):
    """A number cannot be started from. The message says why."""


def _lc_reading(number: ShelfNumber) -> Reading:
    reading = SCHEMES[number.scheme].read(number.text.strip())
    if number.scheme == "nal" and nal.is_usda(reading):
        raise UnusableError(_("It is in the old USDA scheme, which has no LC equivalent."))
    whys = (fault.why for fault in reading.faults)
    if not all(why.grade == "safe" or (why.grade and why.rule in OF_SPACING) for why in whys):
        raise UnusableError(_("It is not a sound LC-style number. Correct it first."))
    if not is_classed(reading) or "class" not in reading.last:
        raise UnusableError(_("It is a shelf or accession number, not a class number."))
    return reading


def _labelled(parts: Parts, label: str, reason: str) -> Parts:
    """The reason is given once, for the class."""
    return tuple(
        part._replace(label=_("class"), reason=reason) if part.kind == "class" else part._replace(label=label)
        for part in parts
    )


def _parts_of(number: ShelfNumber, keeps_prefix: bool) -> Parts:
    if SCHEMES[number.scheme].is_decimal:
        if not (text := class_in(number.text, number.scheme)):
            raise UnusableError(_("It is not a sound class of the book's own."))
        return (Part("class", text),)
    parts = parts_in(_lc_reading(number))
    return tuple(
        part._replace(text=part.text.upper()) if part.kind == "class" else part
        for part in parts
        if keeps_prefix or part.kind != "prefix"
    )


def _quotes(numbering: str, reading: Reading) -> bool:
    """Whether a number ends with the book's volume in its series, with a caption or without."""
    last = reading.parts[-1]
    is_bare = last.name == "other" and re.findall(r"\d+", last.text) == re.findall(r"\d+", numbering) != []
    return bool(numbering) and (is_bare or is_of_a_series(reading))


def _about_copy_marks(text: str) -> str:
    if (plain := less_copy_marks(text)) == text:
        return ""
    marks = text.removeprefix(plain).strip(", ")
    return _("Does “{text}” belong in the number? It marks the other library's copy.", text=marks)


def name_of(entry: Entry) -> str:
    return f"{entry.field.tag} {display(entry.number.text)}"


def is_class(text: str, scheme: str) -> bool:
    """As against words to search for."""
    try:
        return bool(chosen(text, scheme)) and (
            any(map(str.isdigit, text)) or text.strip().upper() in ("B", "E", "F", "FIC")
        )
    except UnusableError:
        return False


def _goes_past_its_class(reading: Reading) -> bool:
    """A class may have one Cutter, and a date before that. A map's has more."""
    names = [part.name for part in reading.parts]
    return "cutter" in names[:-1] and not lc.is_class_of_map(reading)


def chosen(text: str, scheme: str) -> Start:
    """Raises UnusableError."""
    text = text.strip()
    number = ShelfNumber(
        scheme, "", text if SCHEMES[scheme].is_decimal or not text.islower() else text.upper()
    )
    try:
        parts = _parts_of(number, keeps_prefix=False)
    except UnusableError:
        example = "636.5" if SCHEMES[scheme].is_decimal else "SF487"
        raise UnusableError(
            _("“{text}” is not a class, such as {example}.", text=text, example=example)
        ) from None
    is_whole = not SCHEMES[scheme].is_decimal and _goes_past_its_class(SCHEMES[scheme].read(number.text))
    label = _("typed") if is_whole else _("class")
    parts = _labelled(parts, label, _("The record does not give this class."))
    return Start(Ground.CHOSEN, text_of(parts), parts, is_whole)


class Starts:
    """Those of one book, the best first, and why its other numbers are of no use."""

    def __init__(
        self, shelf: Neighbours, profile: Profile, target: Target, rules: HouseRules, only_from: str = ""
    ) -> None:
        """With `only_from`, the one start is a field of that tag."""
        self._shelf, self._target, self._rules = shelf, target, rules
        self._is_decimal = SCHEMES[shelf.scheme].is_decimal
        self.refusals: list[str] = []
        self.doubt = ""  # about any start but the series
        sources = (only_from,) if only_from else rules.sources
        found = entries(shelf.book.record, profile)
        own = [*self._usable([each for each in found if each.position == target.position])]
        others = [
            each for each in found if each.position != target.position and each.role in ("call", "class")
        ]
        copy = [*self._usable([each for tag in sources for each in others if each.field.tag == tag])]
        whole = [each for each in copy if each.is_whole]
        ours, theirs = ([], []) if only_from else self._of_series()
        starts = [*ours, *whole, *theirs, *(each for each in copy if not each.is_whole)]
        for entry in others if "050" in sources and not self._is_decimal else ():
            starts += self._alternatives(entry, profile) if entry.field.tag == "050" else ()
        if own and not own[0].is_whole:
            # The class that the library has given stands, but the copy may show how it goes on.
            classed = [part.text for part in own[0].parts]
            own = [
                each
                for each in starts
                if each.is_whole and [part.text for part in each.parts[: len(classed)]] == classed
            ] + own
        self.all = list(dict.fromkeys(own + starts))
        dewey = next((each for each in others if each.number.scheme == "dewey" and each.number.text), None)
        if dewey and not self.all and not self._is_decimal and "092" in profile.fields:
            hint = _("It is a Dewey number. If your library classes in Dewey, make your number in the 092.")
            self.refusals.append(f"{dewey.field.tag} {dewey.number.shown}: {hint}")

    def _usable(self, found: list[Entry]) -> Iterator[Start]:
        for entry in found:
            scheme = entry.number.scheme
            if entry.number.text.strip() and scheme in (("dewey",) if self._is_decimal else ("lc", "nal")):
                try:
                    yield self._from_field(entry)
                except UnusableError as error:
                    self.refusals.append(f"{entry.field.tag} {entry.number.shown}: {error}")

    def _from_field(self, entry: Entry) -> Start:
        book, tag, number = self._shelf.book, entry.field.tag, entry.number
        is_ours, name = entry.position == self._target.position, name_of(entry)
        parts = _parts_of(number, keeps_prefix=is_ours)
        is_whole = not stops_at_class(number, book, entry.field)
        if is_ours:
            if is_whole and self._is_decimal:
                parts = parts_in(SCHEMES[number.scheme].read(number.text))
            reason = _("It is in the {tag} already.", tag=tag)
            return Start(Ground.OURS, name, _labelled(parts, _("ours"), reason), is_whole, entry)
        is_in_series = _quotes(numbering_of(book.record), SCHEMES[number.scheme].read(number.text))
        if self._rules.series == "separately" and is_in_series and not self._is_decimal:
            raise UnusableError(_("It is the number of a series, and ours are classed separately."))
        is_whole = is_whole and not self._is_decimal
        reason = _("It comes from the {tag}.", tag=tag)
        if not is_whole and not self._is_decimal:
            reason = _("The {tag} stops at the class.", tag=tag)
        if number.scheme == "nal" and SCHEMES["nal"].read(number.text).part("prefix"):
            reason += " " + _("NAL's prefix is dropped.")
        question = _about_copy_marks(number.shown) or ("" if is_in_series else self._question_about(parts))
        parts = _labelled(parts, _("from {tag}", tag=tag), reason)
        return Start(Ground.COPY, name, parts, is_whole, entry, question=question)

    def _question_about(self, copied: Parts) -> str:
        if copied[-1].kind == "other" and copied[-2].kind == "cutter":
            return _(
                "Does “{text}” belong in the number? It is not a date or a volume.", text=copied[-1].text
            )
        if "-" in copied[0].text:
            return _("{number} is a span of classes. Which one of them is it?", number=copied[0].text)
        if (classed := copied[0].text) in _OLD_FICTION and not self._shelf.is_in_use(classed):
            return _(
                "Do you use {number}? LC no longer does, and classes fiction with its author.",
                number=classed,
            )
        return ""

    def _alternatives(self, entry: Entry, profile: Profile) -> Iterator[Start]:
        """An 050 may go on to name another class that would suit the book."""
        for other in numbers_in(entry.field, profile.fields[entry.field.tag].usage(entry.field))[1:]:
            with suppress(UnusableError):
                start = self._from_field(entry._replace(number=entry.number._replace(text=other.text)))
                if not start.is_whole:
                    yield start

    def _of_series(self) -> tuple[list[Start], list[Start]]:
        """As our own volumes are numbered; and as the others are in the file's copy."""
        shelf, numbering = self._shelf, numbering_of(self._shelf.book.record)
        if self._rules.series == "separately" or self._is_decimal or not numbering:
            return [], []
        volumes = shelf.sharing("with_series", shelf.own.with_series)
        ours = [each for each in volumes if shelf.is_ours(each)]
        series = Series((each.number for each in ours), shelf.scheme, numbering)
        if not (found := self._volume(series, shelf.scheme)) and series.is_together():
            self.doubt = _(
                "Its series is classed together, but the other volumes do not show how to number it."
            )
        if ours or shelf.scheme != "lc":
            return found, []
        copy: dict[str, list[ShelvedBook]] = {
            "lc": volumes,
            "nal": shelf.sharing("with_series", shelf.own.with_series, "nal"),
        }
        each_scheme = (
            self._volume(Series((each.number for each in rows), scheme, numbering), scheme)
            for scheme, rows in copy.items()
        )
        return [], next(filter(None, each_scheme), [])

    def _volume(self, series: Series, scheme: str) -> list[Start]:
        if not (volume := series.volume()):
            return []
        is_as_written = scheme == self._shelf.scheme
        for text in volume.texts:
            reading = SCHEMES[scheme].read(text)
            if reading.well_formed and (is_as_written or "letters" in reading.last):
                parts = tuple(part for part in parts_in(reading) if is_as_written or part.kind != "prefix")
                reason = counted(
                    "{n} volume of its series is numbered so: {example}.",
                    "{n} volumes of its series are numbered so, such as {example}.",
                    volume.siblings,
                    example=volume.example,
                )
                parts = _labelled(parts, _("series"), reason)
                name = _("its series, {number}", number=text_of(parts))
                return [
                    Start(
                        Ground.SERIES,
                        name,
                        parts,
                        True,
                        spelling=text if scheme == "nal" and is_as_written else "",
                    )
                ]
        return []
