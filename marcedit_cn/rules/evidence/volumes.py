"""A number's volume against the series statement and the report numbers."""

from collections.abc import Iterator

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.headings import SERIES_TAGS, stated_numbers
from marcedit_cn.marc.record import Record
from marcedit_cn.rules.evidence.clues import Clues, Testimony, caveat, clue, testimony
from marcedit_cn.rules.evidence.numbering import (
    captions_agree,
    forms_of,
    is_same,
    is_within,
    may_agree,
    numbers_in,
    romans_in,
)
from marcedit_cn.rules.evidence.witness import Bond, Contradiction, Witness
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import WARNING, rule
from marcedit_cn.schemes.customs import Custom
from marcedit_cn.schemes.portions import Portion, fold, split_volume
from marcedit_cn.schemes.reading import Part, pattern

VOLUME = rule(
    "volume-mismatch",
    WARNING,
    "Volume differs from the series statement",
    "A number that is classed with its series ends in the volume given in 490 or 8XX $v, and often in 086 or "
    "088. Nothing is reported if the two differ only by Roman numerals, a century or the start of a report "
    "number, if the title or a note gives the volume, or if the number stands for a run of volumes. A "
    "numbering of another kind is taken to belong to another series.",
    unfinished=True,
)
_IN_SERIES = later("The volume is {mine} here, but {theirs} in the series statement.")
_IN_REPORT = later("The volume is {mine} here, but the record's {tag} has {theirs}.")
_FEW_DIGITS, _THREE_DIGITS, _MANY_DIGITS = "1 or 2 digits", "3 digits", "4 or more digits"


def _by_size(name: str, witness: str, start: float) -> dict[str, Testimony]:
    """The more digits a numbering has, the less likely it is to be near the volume by chance."""
    starts = {_FEW_DIGITS: start, _THREE_DIGITS: start * 2, _MANY_DIGITS: start * 4}
    return {size: testimony(f"{name}, {size}", witness, starts[size]) for size in starts}


_SERIES_STATEMENT, _REPORT_NUMBER = later("the series statement"), later("the record's {tag}")
_SERIES = _by_size("the series' numbering", _SERIES_STATEMENT, 5)
_END_OF_SERIES = _by_size("the end of the series' numbering", _SERIES_STATEMENT, 1.5)
_REPORT = _by_size("a report number", _REPORT_NUMBER, 4)
_END_OF_REPORT = _by_size("the end of a report number", _REPORT_NUMBER, 1.5)
_IN_SUDOC = testimony("a numbering, in a SuDoc number", later("the numbering that GPO classes it by"), 4)
_OTHER_CAPTION = caveat(
    "a numbering, though with another caption",
    later("That numbering has another caption, so it may count something else."),
    0.1,
)
_OTHER_VOLUME = clue(
    "contradiction: the volume", later("The series statement has quite another volume."), 500
)
_MAY_COUNT_OTHERWISE = clue(
    "contradiction: the volume, where it may count something else",
    later("A serial, a record with several series, or a library's own volumes may be numbered otherwise."),
    0.055,
)
_NUMBERING_TAGS = frozenset(("245", "246", "362", "500", "515", "773", "200"))
_NUMBERED = pattern(r"(?i)\b(?:no|volume|vol|v|number|pt|part)\.? ?")
_OF_A_COPY = pattern(r"(?i)(?:c|cop|copy|ex)\b")
_AFTER_THE_NUMBER = pattern(r"/(?:9\d\d|(?:19|20)\d\d|[A-Za-z].*|)$")  # a SuDoc number's year or part
_LEFT_OPEN = pattern(r": ?\d+/$")
_BOOK_NUMBER = pattern(r"[A-Za-z]{1,3} \d{1,2}(?:/|$)|\D*$")  # made from a word of the title, as H 19 is


def _volume(number: FieldNumber) -> Part | None:
    """The last that may be a series' own."""
    if "volume" not in number.last and "item" not in number.last:
        return None
    parts = (part for part in reversed(number.reading.parts) if part.name in ("volume", "item"))
    part = next((part for part in parts if part.name == "item" or not _OF_A_COPY.match(part.text)), None)
    return None if Custom.OWN_VOLUMES in number.scheme.customs(number.reading) else part


def _statements(number: FieldNumber, record: Record) -> list[tuple[str, str]]:
    """Each numbering that the record gives, with its tag. A SuDoc number is not held to another."""
    stated = stated_numbers(record)
    return [(tag, text) for tag, text in stated if tag != "086" or not number.scheme.is_from_gpo]


def _forms(tag: str, text: str) -> Iterator[tuple[str, bool]]:
    return forms_of(_AFTER_THE_NUMBER.sub("", text.rpartition(":")[2].strip()) if tag == "086" else text)


def _is_stated(volume: str, statement: str) -> bool:
    """Whether one simply ends in the other, as it mostly does, but for a qualifier in parentheses."""
    last_word = statement.partition(" (")[0].rpartition(" ")[2]
    shorter, longer = sorted((volume, last_word), key=len)
    return longer.endswith(shorter) and not longer.removesuffix(shorter)[-1:].isdigit()


def may_object(number: FieldNumber, context: Context) -> bool:
    if item := number.last.get("item"):
        volume = "" if _BOOK_NUMBER.match(item) else _AFTER_THE_NUMBER.sub("", item)
    else:
        volume = number.last.get("volume", "").partition(".")[2].lstrip()
    if not volume:
        return False
    stated = _statements(number, context.record)
    # A report number is heard alone only where there is no series.
    heard = [text for tag, text in stated if tag in SERIES_TAGS] or [text for _tag, text in stated]
    return bool(heard) and not any(_is_stated(volume, text) for text in heard)


def _testimony(tag: str, form: str, is_whole: bool) -> Testimony:
    digits = sum(map(str.isdigit, form))
    size = _FEW_DIGITS if digits < 3 else _THREE_DIGITS if digits == 3 else _MANY_DIGITS
    if tag in SERIES_TAGS:
        return (_SERIES if is_whole else _END_OF_SERIES)[size]
    return (_REPORT if is_whole else _END_OF_REPORT)[size]


def _stands_for_a_run(number: FieldNumber, volume: Part) -> bool:
    """As in no. 1021 etc., or a SuDoc number that is left open after its first piece, as 600/ is."""
    return "etc" in number.text[volume.start :] or bool(_LEFT_OPEN.search(number.text))


def witnesses(number: FieldNumber, context: Context) -> Iterator[Witness]:
    part = _volume(number)
    if number.is_legible and (not part or _stands_for_a_run(number, part)):
        return
    typed, is_sudoc = number.portions[Portion.VOLUME], number.scheme.is_from_gpo
    caption = split_volume(part)[0] if part else ""
    for tag, text in _statements(number, context.record):
        says, details = _IN_SERIES if tag in SERIES_TAGS else _IN_REPORT, {"tag": tag, "theirs": text}
        for form, is_whole in _forms(tag, text.upper() if is_sudoc and text.islower() else text):
            form = next((volume for volume in typed if is_same(volume, form)), form)
            if is_whole and typed and (is_within(typed[-1], form) or is_within(form, typed[-1])):
                form = typed[-1]
            worth, is_weak = _testimony(tag, form, is_whole), not is_whole and len(form) < 3
            yield Witness(VOLUME, Bond.RECORD, worth, Portion.VOLUME, form, says, details, is_weak=is_weak)
            if is_sudoc:
                yield Witness(VOLUME, Bond.RECORD, _IN_SUDOC, Portion.VOLUME, form)
            elif caption and not captions_agree(caption, text):
                yield Witness(VOLUME, Bond.RECORD, _OTHER_CAPTION, Portion.VOLUME, form)


def _is_given_elsewhere(record: Record, volume: str) -> bool:
    """Whether the title or a note has the volume."""
    described = " ".join(other.content() for other in record.fields(_NUMBERING_TAGS)).lower()
    after_captions = (described[each.end() :].lstrip("0") for each in _NUMBERED.finditer(described))
    volume = volume.lstrip("0").lower()
    return any(text.startswith(volume) and not text[len(volume) :][:1].isalnum() for text in after_captions)


def contradiction(number: FieldNumber, context: Context) -> Contradiction | None:
    """For a number that this source objects to: its series statement has quite another volume."""
    if "volume" not in number.last or not (part := _volume(number)) or _stands_for_a_run(number, part):
        return None
    record, parts, (caption, volume) = context.record, number.reading.parts, split_volume(part)
    if caption[:1] not in "nNvV" or any(each.name == "date" and each.end < part.end for each in parts):
        return None  # a date before the volume shows a work in several volumes
    statements = [text for tag, text in stated_numbers(record) if tag in SERIES_TAGS]
    listed = [split_volume(each)[1] for each in parts if each.name == "volume"]
    listed += pattern(r"(?<=, )\d+(?:-\d+)?").findall(number.text, part.end)
    if any(may_agree(each, text) for each in listed for text in statements) or _is_given_elsewhere(
        record, volume
    ):
        return None
    alike = [
        (form, text)
        for text in statements
        for form in [form for form, is_whole in forms_of(text) if is_whole] or map(str, romans_in(text))
        if len(numbers_in(form)) == len(numbers_in(volume)) and captions_agree(caption, text)
    ]
    if not alike:
        return None  # numbering of another kind is that of another series
    right, statement = min(
        alike, key=lambda pair: (pair[0] not in pair[1], abs(len(pair[0]) - len(fold(volume))))
    )
    start, text = part.start + len(caption), number.text
    message = _(_IN_SERIES, mine=volume, theirs=statement)
    finding = number.found(
        VOLUME, message, start, part.end, *number.fixes(text[:start] + right + text[part.end :])
    )
    clues: Clues = {_OTHER_VOLUME: {}}
    has_one_numbering = len({tuple(numbers_in(text)[-1:]) for text in statements}) == 1
    if record.leader[7:8] != "m" or not has_one_numbering or volume[-1].islower():
        clues[_MAY_COUNT_OTHERWISE] = {}
    return Contradiction(finding, clues)
