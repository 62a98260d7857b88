"""From the records that match to the fields that are offered, and whether they can be had unasked."""

from collections.abc import Iterable, Sequence
from enum import Enum
from itertools import zip_longest
from typing import NamedTuple

from marcedit_cn.document.changes import Change, applied
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.encodings import name_of
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.numbering import less_copy_marks
from marcedit_cn.profiles.numbers import is_status, shelved
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.workflows.batch.operations import BatchRecord
from marcedit_cn.workflows.supply.matching import Copy, Match

_LC_TAGS = ("050", "090")
# The second indicator says who assigned the number: the national library, nobody knows, or another.
_ASSIGNED = {"050", "060", "082"}
_RANKS = {"0": 0, "4": 2}
_UNKNOWN, _LOCAL, _UNCLASSED = 1, 3, 4
_LINKS = "68"  # they point to other fields of the record that they are in
_CONTRARY = {"0": "1", "1": "0"}
_MOST_OFFERS = 8
_SURELY_FITS = 80_000


class Outcome(Enum):
    SUPPLIED = "supplied"
    DOUBTFUL = "doubtful"
    NOT_FOUND = "not found"
    FAILED = "failed"
    STOPPED = "stopped"  # the search was cancelled before it was done with the record
    SAME = "same"  # the record has the source's number already
    DIFFERENT = "different"  # it has another


class Offer(NamedTuple):
    """What one record of a source would give."""

    copy: Copy
    fields: tuple[Field, ...]
    changes: tuple[Change, ...]  # none if it cannot be taken, or is there already
    doubt: str


class Answer(NamedTuple):
    """What was found for one tag of one record."""

    record: int
    title: str
    tag: str
    outcome: Outcome
    present: tuple[Field, ...] = ()
    offers: tuple[Offer, ...] = ()  # the best first


def source_tags(tag: str) -> tuple[str, ...]:
    return _LC_TAGS if tag in _LC_TAGS else (tag,)


def _of_the_edition(field: Field) -> Field:
    """Without what is true only of the source's own copy."""
    kept = []
    for code, value in field.subfields:
        plain = less_copy_marks(value) if code in ("a", "b") else value
        if plain == value or plain.strip():
            kept.append((code, value if plain == value else plain.strip()))
    return field.with_subfields(kept)


def _as_tag(field: Field, tag: str) -> Field:
    """The indicators speak of the national library, so they are as true in our record as in the source's."""
    if field.tag == tag:
        return field.without(_LINKS)
    numbers = [pair for pair in field.subfields if pair.code in ("a", "b")]
    if tag == "050":
        return Field(tag, " ", "4", tuple(numbers))
    alternative = next((at for at, pair in enumerate(numbers) if at and pair.code == "a"), len(numbers))
    return Field(tag, " ", " ", tuple(numbers[:alternative]))


def _rank(field: Field, tag: str, target: BatchRecord) -> int:
    if tag in _LC_TAGS:
        text = shelved(_as_tag(field, tag), target.profile.fields[tag]).text
        if not is_classed(SCHEMES["lc"].read(text)):
            return _UNCLASSED
    return _LOCAL if field.tag == "090" else _RANKS.get(field.ind2, _UNKNOWN) * (field.tag in _ASSIGNED)


def _number(field: Field) -> str:
    """What two fields must share to agree: not their indicators, spacing, copy, or where $b begins."""
    return "".join("".join(_of_the_edition(field).without(_LINKS + "0125q").values("abcdefz3")).split())


def _best_fields(copy: Copy, tag: str, target: BatchRecord) -> tuple[int, tuple[Field, ...]]:
    ranked = [
        (_rank(field, tag, target), _as_tag(field, tag))
        for field in map(_of_the_edition, copy.record.fields(source_tags(tag)))
        if _number(field) and not is_status(field.get("a").strip())
    ]
    best = min((rank for rank, _field in ranked), default=0)
    return best, tuple(dict.fromkeys(field for rank, field in ranked if rank == best))


def _changes(record: Record, tag: str, fields: Sequence[Field]) -> tuple[Change, ...]:
    """A field that agrees with the source stays as it is, and none is deleted."""
    ours = {at: record.field(at) for at in record.positions((tag,))}
    news = [field for field in fields if _number(field) not in map(_number, ours.values())]
    olds = [at for at, field in ours.items() if _number(field) not in map(_number, fields)]
    changes = []
    for at, new in zip_longest(olds[: len(news)], news):
        links = [pair for pair in ours[at].subfields if pair.code in tuple(_LINKS)] if at is not None else []
        changes.append(Change(at, ours.get(at), new.spliced(0, 0, *links)))
    return tuple(changes)


def _storage_doubt(target: BatchRecord, changed: Record, fields: Sequence[Field]) -> str:
    """Raises InputError if the record could not be written, or would not read back as it is."""
    if changed.locked:
        raise InputError(changed.locked)
    text = "".join(field.content().replace("\x1f", "") for field in fields)
    if text.isascii() and text.isprintable() and len(changed.original.raw) + 10 * len(text) < _SURELY_FITS:
        return ""
    written, overlay = changed.to_bytes(), target.overlay
    again = overlay.format.read(written, overlay.encoding_of(target.at))
    others = [[each for each in record.fields() if each.tag != fields[0].tag] for record in (changed, again)]
    if others[0] != others[1] or (changed.encoding != again.encoding and not written.isascii()):
        message = _(
            "The record is in {encoding}, and would be misread with this text in it.",
            encoding=name_of(changed.encoding),
        )
        raise InputError(message)
    if written.count(b"&#") > changed.original.raw.count(b"&#"):
        return _(
            "{encoding} lacks a character of this number, which would be stored as a code.",
            encoding=name_of(changed.encoding),
        )
    return ""


def _vetted(target: BatchRecord, tag: str, match: Match, fields: tuple[Field, ...]) -> Offer:
    """The fields are checked where they would stand, so that the rest of the record is evidence."""
    changes = _changes(target.record, tag, fields)
    news = [change.new for change in changes if change.new]
    doubts = [match.doubt]
    if news:
        changed = applied(target.record, changes)
        try:
            doubts.append(_storage_doubt(target, changed, news))
        except InputError as error:
            return Offer(match.copy, fields, (), str(error))
        places = [at for at in changed.positions((tag,)) if changed.field(at) in news]
        findings = target.overlay.checker.check(changed, target.profile, hints=False)
        doubts += [each.message for each in findings if each.position in places and each.is_problem][:1]
    return Offer(match.copy, fields, changes, " ".join(filter(None, doubts)))


def _agreed(fields: Sequence[Field], others: Iterable[Field]) -> tuple[Field, ...]:
    """If records contradict each other on whether the national library has the item, nothing is claimed."""
    claims = {(_number(each), each.ind1) for each in others if each.tag in ("050", "060", "070")}
    return tuple(
        field._replace(ind1=" ") if (_number(field), _CONTRARY.get(field.ind1)) in claims else field
        for field in fields
    )


def answer(target: BatchRecord, title: str, tag: str, matches: Iterable[Match], otherwise: Outcome) -> Answer:
    """`otherwise` is the outcome if no match has a number."""
    present = tuple(target.record.fields((tag,)))
    found = [(*_best_fields(match.copy, tag, target), match) for match in matches]
    found = [each for each in found if each[1]]
    if not found:
        return Answer(target.at, title, tag, otherwise, present)
    sure = sorted((each for each in found if not each[2].doubt), key=lambda each: each[0])
    numbers: dict[frozenset[str], list[tuple[tuple[Field, ...], Match]]] = {}
    for rank, fields, match in sure or found:
        if not sure or rank == sure[0][0]:
            if rank == _UNCLASSED and not match.doubt:
                match = match._replace(doubt=_("It is a shelf or accession number, not a class number."))
            numbers.setdefault(frozenset(map(_number, fields)), []).append((fields, match))
    offers = []
    for (fields, match), *others in list(numbers.values())[:_MOST_OFFERS]:
        if sure:
            fields = _agreed(
                fields,
                (field for its, other in others if other.closeness >= match.closeness for field in its),
            )
        if sure and len(numbers) > 1:
            match = match._replace(doubt=_("The records that match disagree about the number."))
        offers.append(_vetted(target, tag, match, fields))
    if present and sure:
        ours = set(map(_number, present))
        outcome = Outcome.SAME if all(each <= ours for each in numbers) else Outcome.DIFFERENT
    else:
        outcome = Outcome.DOUBTFUL if offers[0].doubt else Outcome.SUPPLIED
    return Answer(target.at, title, tag, outcome, present, tuple(offers))
