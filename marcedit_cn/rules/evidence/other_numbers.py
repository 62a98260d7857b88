"""A number against the record's other call numbers."""

from collections.abc import Iterator

from marcedit_cn.i18n import later
from marcedit_cn.rules.evidence.clues import testimony
from marcedit_cn.rules.evidence.witness import Bond, Witness
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.file_facts import Kin
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import WARNING, rule
from marcedit_cn.schemes import lc
from marcedit_cn.schemes.keyboard import slip_between
from marcedit_cn.schemes.portions import Portion, fold
from marcedit_cn.schemes.reading import BOUNDARY, display, pattern
from marcedit_cn.schemes.scheme import is_classed

OTHER_NUMBER = rule(
    "number-mismatch",
    WARNING,
    "One slip from another of the record's numbers",
    "This number is the same as another call number in the record, or as its copy in an 852 or an item, "
    "except for one typing slip. Each library has its own shelf list, so a different Cutter or a different "
    "last digit in another library's number is not reported.",
    unfinished=True,
)
_SAYS = later("The record's {tag} has {theirs}.")
_COPIED = later("The record's {tag} has {right}.")
_THE_FIELD = later("the record's {tag}")
# The portions that are compared, each with its starting weight.
_COMPARED = {
    Portion.WHOLE: 5,
    Portion.CORE: 10,
    Portion.CLASS: 3,
    Portion.LETTERS: 2,
    Portion.CUTTER: 2,
    Portion.VOLUME: 2,
    Portion.DATE: 3,
}
_OF_A_COPY, _OF_ANOTHER = (
    {
        portion: testimony(f"{whose} number's {portion.name.lower()}", _THE_FIELD, start)
        for portion, start in _COMPARED.items()
    }
    for whose in ("the library's own", "another")
)
_SHELF_MARK = testimony("a shelf mark", _THE_FIELD, 10)
_ORIGINAL = testimony("the number of the original", _THE_FIELD, 20)


def _may_speak(number: FieldNumber, other: FieldNumber) -> bool:
    """Two copies may well stand side by side, and so may two Dewey or SuDoc numbers."""
    is_copy = number.usage.role in ("item", "location")
    if other.position == number.position or (is_copy and other.usage.role == "location"):
        return False
    if number.tag == other.tag and _are_of_two_branches(number, other):
        return False
    if other.last.get("class") == "0":
        return False  # as in KKH0, it stands in for a class number that was never given
    if other.scheme is number.scheme and (is_copy or (number.is_own and other.usage.role == "location")):
        return True
    if not (number.scheme.follows_record and other.scheme.follows_record):
        return False
    return other.scheme is number.scheme or not number.is_legible or _in_one_schedule(number, other)


def _in_one_schedule(number: FieldNumber, other: FieldNumber) -> bool:
    """NLM has classes of its own beside LC's, and its W1 is no slip for Q1."""
    letters = (each.last["letters"] for each in (number, other) if "letters" in each.last)
    return len(set(map(lc.is_subclass, letters))) < 2


def _are_of_two_branches(number: FieldNumber, other: FieldNumber) -> bool:
    """Some libraries repeat a field for each branch, with its code, such as TRIN, in the item subfield."""
    (mine, _at, my_code), (theirs, _at, their_code) = (
        each.text.rpartition(BOUNDARY) for each in (number, other)
    )
    is_code = pattern("[A-Z]{4,}").fullmatch
    return mine == theirs and bool(is_code(my_code) and is_code(their_code))


def _is_near(number: FieldNumber, other: FieldNumber) -> bool:
    """Whether their classes are one slip apart, or else what follows a class that they share."""
    mine, theirs = number.last, other.last
    classes = (each.get("letters", "") + each.get("class", "") for each in (mine, theirs))
    if slip_between(*classes):
        return True
    if mine.get("class") != theirs.get("class"):
        return False
    return bool(
        slip_between(number.folded, other.folded)
        or slip_between(number.portions[Portion.CORE][0], other.portions[Portion.CORE][0])
    )


def _shelf_marks(number: FieldNumber, context: Context) -> Iterator[tuple[str, str]]:
    """Those of no known scheme, less any that is plainly a copy of another field."""
    others = {other.folded for other in context.others(number)}
    return ((text, tag) for text, tag in context.unread.items() if text not in others)


def _quoted(number: FieldNumber, context: Context) -> list[FieldNumber]:
    """A fiche is filed by the number of the document that it copies."""
    is_fiche = "other" in number.last and not is_classed(number.reading)
    return [other for other in context.others(number) if not other.scheme.follows_record] if is_fiche else []


def may_object(number: FieldNumber, context: Context) -> bool:
    if context.unread and any(slip_between(number.folded, text) for text in context.unread):
        return True
    if "other" in number.last and any(
        other.folded.rstrip("/") not in number.folded for other in _quoted(number, context)
    ):
        return True
    return any(
        other.text != number.text
        and _may_speak(number, other)
        and other.folded != number.folded
        and _is_near(number, other)
        for other in context.numbers
    )


def _before_the_fix(number: FieldNumber, context: Context) -> set[str]:
    """If the number is a fix that is being tried, what the record has in its place, folded."""
    return {other.folded for other in context.numbers if other.position == number.position} - {number.folded}


def _added_volume(copy: FieldNumber, other: FieldNumber) -> str:
    """The volume and copy number, folded, that a copy adds to the number of its record."""
    volumes = (part.start for part in copy.reading.parts if part.name == "volume")
    return "" if "volume" in other.last else fold(copy.text[next(volumes, len(copy.text)) :])


def witnesses(number: FieldNumber, context: Context) -> Iterator[Witness]:
    # A copy that has yet to follow the user's change is no witness against that change.
    replaced = context.replaced_by(number) if context.is_typed(number) else set()
    # Nor against a fix, if the copy is weighed too and so can take the blame. A shelf mark is not.
    outdated = replaced | _before_the_fix(number, context)
    # Where the copies of one tag differ among themselves, and one has this number, the odd one is no witness.
    divided = {each.tag for each in context.others(number) if each.is_own and each.folded == number.folded}
    for text, tag in _shelf_marks(number, context):
        if text not in replaced and tag not in divided:
            yield Witness(OTHER_NUMBER, Bond.COPY, _SHELF_MARK, Portion.WHOLE, text, _COPIED, {"tag": tag})
    for other in _quoted(number, context):
        details = {"tag": other.tag, "theirs": display(other.text)}
        yield Witness(
            OTHER_NUMBER, Bond.RECORD, _ORIGINAL, Portion.REST, other.folded.rstrip("/"), _SAYS, details
        )
    for other in context.numbers:
        if other.is_own and (
            other.folded in outdated or (other.tag in divided and other.folded != number.folded)
        ):
            continue
        # Nor is a number that its own series speaks against.
        if not _may_speak(number, other) or any(each.kin is Kin.SERIES for each in context.clashes(other)):
            continue
        is_copy, theirs = number.is_own and other.is_own, other.portions
        bond, worths = (Bond.COPY, _OF_A_COPY) if is_copy else (Bond.OTHER_NUMBER, _OF_ANOTHER)
        details = {"tag": other.tag, "theirs": display(other.text)}
        for portion, worth in worths.items():
            is_telling = other.is_cuttered or portion not in (Portion.WHOLE, Portion.CORE) or is_copy
            for text in theirs[portion][-1 if portion is Portion.VOLUME else 0 :] if is_telling else ():
                added = _added_volume(number, other) if is_copy and portion is Portion.WHOLE else ""
                yield Witness(OTHER_NUMBER, bond, worth, portion, text + added, _SAYS, details, other)
