"""The faults that a scheme's reader finds, as findings with their fixes."""

from collections.abc import Callable, Iterator, Sequence

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.headings import SERIES_TAGS, stated_numbers, years_of
from marcedit_cn.marc.record import Record
from marcedit_cn.rules.families.number_rules import (
    EDITION_IN_NUMBER,
    IMPOSSIBLE_DATE,
    MALFORMED,
    SHELVING_SCHEME,
    WRONG_SCHEME,
)
from marcedit_cn.rules.machinery import slips
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.field_rules import FieldRules
from marcedit_cn.rules.machinery.mending import Edit, Mending, difference, offered
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import HINT, RULES, Finding, Fix
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.keyboard import SWAPPED, slip_between
from marcedit_cn.schemes.reading import BOUNDARY, Fault, display, pattern
from marcedit_cn.schemes.scheme import LONGEST_NUMBER, PREFIXED, Scheme, is_classed

Ranking = Callable[[list[Mending]], list[Mending]]
# These say only that the reader stumbled, so a slip that explains why gives the finding its name.
_VAGUE = (MALFORMED.id, "unknown-class", "dewey-digits")
_SLIP_RULES = {name for slip in slips.OF_THE_EYE for name in slip.cures.split()} - set(_VAGUE)
# These hold whatever else is wrong. Other graded faults are guesses in a number that cannot be mended.
_PLAIN = ("unbalanced-brackets", "letter-for-digit", "book-mark", EDITION_IN_NUMBER.id)
_RECORDINGS_AND_FILMS = ("g", "i", "j")  # in Leader/06
_OTHER_SCHEME = "8"  # in the first indicator of 852
_OWN_WORDS = pattern(r"[^\W\d]{2,}(?:[-\s¦]+[^\W\d]+\.?)+(?:GAP+[a-z]+\.? ?\d+)*$")  # NF LASS, GN BAT v.2


def check_form(number: FieldNumber, context: Context, hints: bool, rank: Ranking) -> Iterator[Finding]:
    """`rank` brings in the evidence from outside the field."""
    if _is_a_shelf_mark(number, context.record) or _is_sound_in_brackets(number):
        return
    if len(number.text) > LONGEST_NUMBER:  # no slip explains it, and the search for one would take seconds
        yield _unmended(number, MALFORMED.id, number.reading.faults[0])
        return
    faults = [fault for fault in number.reading.faults if not _is_a_volume(number, fault, context.record)]
    # What the profile takes lightly is mended apart, so that no other fix brings it along.
    lesser = number.field_rules.lesser
    if graver := [fault for fault in faults if not (fault.why.grade and fault.why.rule in lesser)]:
        yield from _diagnosed(number, context, graver, hints, rank)
    for name, fault in {each.why.rule: each for each in reversed(faults)}.items():
        if fault not in graver and hints:
            best = offered(number.mendings(lesser - {name}, mistyped_keys=False))
            if found := next((each for each in _mended(number, best) if each.rule == name), None):
                yield found
            elif not graver:
                yield _unmended(number, name, fault)


def _is_a_shelf_mark(number: FieldNumber, record: Record) -> bool:
    """Whether it is no class number at all, where none need be."""
    if number.usage.role not in ("location", "item"):
        # LC shelves recordings and films by their label and its number.
        is_media = number.scheme.id == "lc" and record.leader[6:7] in _RECORDINGS_AND_FILMS
        return is_media and "class" not in number.last and any(map(str.isalpha, number.text))
    readings = (scheme.read(number.text) for scheme in SCHEMES.values())
    return (
        number.reading.faults[0].why is PREFIXED
        or bool(_OWN_WORDS.match(number.text))
        or any(not is_classed(each) and not each.faults for each in readings)
    )


def _is_sound_in_brackets(number: FieldNumber) -> bool:
    """LC's cards gave in brackets a number that the book is not shelved by."""
    text = number.text
    return text[0] + text[-1] == "[]" and number.scheme.read(text[1:-1], number.usage.style).well_formed


def _is_a_volume(number: FieldNumber, fault: Fault, record: Record) -> bool:
    """Whether the record shows that what was taken for a faulty year is a volume with no caption."""
    if fault.why.rule != IMPOSSIBLE_DATE.id:
        return False
    digits = pattern(r"\d+").findall(number.text, fault.start)[0]
    if any(digits in pattern(r"\d+").findall(text) for _tag, text in stated_numbers(record)):
        return True
    years = years_of(record) if record.positions(SERIES_TAGS) else ()
    return bool(years) and not any(slip_between(digits, year) for year in years)


def _worded(fault: Fault, text: str) -> str:
    """`text` is the one in which the fault was found."""
    return _(fault.why.reason, text=display(text[fault.start : fault.end]))


def _unmended(number: FieldNumber, name: str, fault: Fault) -> Finding:
    fixes = _edition_moved(number, fault) if name == EDITION_IN_NUMBER.id else []
    message = _worded(fault, number.text)
    finding = number.found(RULES[name], message, fault.start, fault.end, *fixes, fault=fault)
    if fault.why.grade:
        return finding
    # Libraries keep shelf marks of their own under a scheme's name, so a warning would too often be wrong.
    if number.usage.role in ("location", "item") and not is_classed(number.reading):
        finding = finding._replace(severity=HINT)
    return finding._replace(unlike=number.scheme.name)


def _diagnosed(
    number: FieldNumber, context: Context, faults: list[Fault], hints: bool, rank: Ranking
) -> Iterator[Finding]:
    tolerated = number.field_rules.lesser
    unsure = min(
        (fault for fault in faults if not fault.why.grade),
        key=lambda fault: fault.why.rule != MALFORMED.id and fault.why.rule in tolerated,
        default=None,
    )
    # What can give only an unwanted hint is searched no further than for a slip that has a rule of its own.
    if not hints and faults == [unsure] and number.usage.role != "location":
        names = {faults[0].why.rule, MALFORMED.id, WRONG_SCHEME.id}
        if names <= tolerated and not number.mendings(tolerated, mistyped_keys=False):
            return
    if unsure and (foreign := _copied(number, context) or _foreign(number)) and not _is_plain_slip(number):
        yield foreign
        return
    found = number.mendings(tolerated, mistyped_keys=bool(unsure))
    if best := offered(rank(found) if unsure else found):
        yield from _mended(number, best)
    else:
        for fault in faults:
            if fault.why.rule in _PLAIN or fault is (unsure or faults[0]):
                yield _unmended(
                    number, fault.why.rule if fault.why.rule in _PLAIN or unsure else MALFORMED.id, fault
                )


def _is_plain_slip(number: FieldNumber) -> bool:
    """Whether one very common slip of the eye explains it, however much it looks like another scheme's."""
    best = offered(number.mendings(number.field_rules.lesser, mistyped_keys=False))
    return len(best) == 1 and len(best[0].edits) == 1 and best[0].edits[0].slip.odds >= slips.CASE.odds


def _mistyped(edit: Edit) -> str:
    """Which key was mistyped, and how."""
    typed, meant = (
        text[slice(*difference(text, other))]
        for text, other in ((edit.before, edit.after), (edit.after, edit.before))
    )
    if not typed:
        return _("“{meant}” seems to have been left out.", meant=meant)
    if not meant:
        return _("There seems to be one “{typed}” too many.", typed=typed)
    if slip_between(typed, meant) == SWAPPED:
        return _("The two characters of “{typed}” seem to be swapped.", typed=typed)
    return _("“{typed}” seems to have been typed for “{meant}”.", typed=typed, meant=meant)


def _named(edit: Edit, is_the_only_fix: bool) -> tuple[str, str]:
    """The rule and the reason of a slip that was undone."""
    slip, why = edit.slip, edit.fault.why
    name, reason = (
        slips.CASE_RULES.get(edit.part, ("", ""))
        if slip is slips.CASE
        else (slip.cures.partition(" ")[0], slip.reason)
    )
    is_misnamed = why.rule in _SLIP_RULES and why.rule not in slip.cures  # the reader blamed something else
    if reason and (why.rule in _VAGUE or is_misnamed or ("*" in slip.cures and name != why.rule)):
        return name, _(reason)
    if is_misnamed or (is_the_only_fix and why.rule == MALFORMED.id and slip not in slips.OF_THE_EYE):
        return MALFORMED.id, _mistyped(edit)
    return why.rule, _worded(edit.fault, edit.before)


def _as_shown(number: FieldNumber, text: str) -> str:
    """A text for the number. If it differs only in its subfields, their codes are shown."""
    shown = display(text.replace(BOUNDARY + ".", " ."))
    if shown not in (display(number.text), number.text.replace(BOUNDARY, " ")):
        return shown
    codes = [number.field.subfields[at].code for at in number.subfields] + [number.usage.item]
    return " ".join(f"${code} {value}" for code, value in zip(codes, text.split(BOUNDARY), strict=False))


def should_read(number: FieldNumber, texts: Sequence[str], is_sure: bool = True) -> str:
    quoted = [_("“{text}”", text=_as_shown(number, text)) for text in texts]
    if len(texts) == 1 and not is_sure:
        return _("It is probably meant to be {right}.", right=quoted[0])
    if len(texts) == 1:
        return _("It should read {right}.", right=quoted[0])
    return _("It may be meant to be {these} or {last}.", these=", ".join(quoted[:-1]), last=quoted[-1])


def _mended(number: FieldNumber, best: Sequence[Mending]) -> Iterator[Finding]:
    """A finding for each kind of slip in the likeliest mending. Each has the fixes that mend them all."""
    if not best:
        return
    texts = [each.reading.text for each in best]
    named = [(*_named(edit, len(best) == 1), edit) for edit in best[0].edits]
    safe = all(
        edit.fault.why.grade == "safe" and name == edit.fault.why.rule for name, _reason, edit in named
    )
    fixes, told = number.fixes(*texts, safe=safe), set()
    advice = should_read(number, texts, best[0].is_of_the_eye)
    for name, reason, edit in named:
        if name not in told:
            told.add(name)
            slip, why = edit.slip, edit.fault.why
            # The very characters are marked if the slip is what is wrong, and otherwise the whole part.
            is_exact = (
                name != why.rule or slip is slips.CASE or (slip.reason and (why.grade or name in slip.cures))
            )
            whole = not is_exact or name == "book-mark"
            start, end = edit.fault[1:] if whole and edit is best[0].edits[0] else (edit.start, edit.end)
            finding = number.found(RULES[name], f"{reason} {advice}", start, end, *fixes, fault=edit.fault)
            yield finding._replace(is_slip=not best[0].is_of_the_eye)


def _copied(number: FieldNumber, context: Context) -> Finding | None:
    """Another scheme's number that the record has in its own field, perhaps less its opening letters."""
    for other in context.others(number):
        opening = other.folded.upper().removesuffix(number.folded.upper())
        if other.scheme is not number.scheme and not number.is_own and (not opening or opening.isalpha()):
            message = _(
                "This is the record's {scheme} number, which is in its {tag} already.",
                scheme=_(other.scheme.name),
                tag=other.tag,
            )
            fixes = [Fix(None)] if len(number.field_rules.numbers) == 1 else []
            return number.found(WRONG_SCHEME, message, 0, len(number.text), *fixes)
    return None


def _indicator_for(scheme: Scheme, field: Field, field_rules: FieldRules) -> Finding | None:
    """The finding that a holdings field's first indicator should name this scheme, if one does."""
    for usage in field_rules.definition.usages:
        if usage.scheme == scheme.id and usage.when.indicator1 and not usage.when.source:
            value = usage.when.indicator1[0]
            message = _(
                "This looks like a number of the {scheme} scheme, so the first indicator should be {value}.",
                scheme=_(scheme.name),
                value=value,
            )
            return SHELVING_SCHEME.found(
                message, None, None, Fix(field.with_indicator(1, value)), indicator=1
            )
    return None


def check_other_scheme(field: Field, field_rules: FieldRules, shelf_mark: str) -> Iterator[Finding]:
    """A hint on a shelf mark that is said to be of some other scheme, and is plainly of one that we know."""
    if field.ind1 != _OTHER_SCHEME or field.get(field_rules.definition.source):
        return
    for scheme in SCHEMES.values():
        is_its_number = scheme.shape and pattern(scheme.shape).match(shelf_mark)
        if is_its_number and scheme.read(shelf_mark).is_legible:
            if finding := _indicator_for(scheme, field, field_rules):
                yield finding._replace(severity=HINT)
            return


def _foreign(number: FieldNumber) -> Finding | None:
    others = (
        other
        for other in SCHEMES.values()
        if other is not number.scheme and other.claims(other.read(number.text))
    )
    other = min(others, key=lambda each: each.read(number.text).rarity, default=None)
    if not other:
        return None
    if number.usage.role == "location" and (
        finding := _indicator_for(other, number.field, number.field_rules)
    ):
        return finding
    return number.found(WRONG_SCHEME, _(other.stranger), 0, len(number.text), *_recoded(number, other)[:1])


def _recoded(number: FieldNumber, scheme: Scheme) -> list[Fix]:
    """An item names its scheme in a subfield, which is left behind when the copy is reclassified."""
    field, definition = number.field, number.field_rules.definition
    names = [name for usage in definition.usages if usage.scheme == scheme.id for name in usage.when.source]
    return [
        Fix(field.with_value(at, name.upper() if value.isupper() else name))
        for at, (code, value) in enumerate(field.subfields)
        if code == definition.source and number.usage.role == "item"
        for name in names
    ]


def _edition_moved(number: FieldNumber, fault: Fault) -> list[Fix]:
    subfields, edition = (
        number.field_rules.definition.subfields.items(),
        number.text[fault.end - 2 : fault.end],
    )
    code = next((code for code, subfield in subfields if "edition" in subfield.syntax), "")
    rest = number.text[: fault.start].rstrip(", ") + number.text[fault.end :]
    is_whole_item = number.text[fault.start] == BOUNDARY and fault.end == len(number.text)
    field = number.field.without(number.usage.item) if is_whole_item else number.fixed(rest)
    if not code or not field or field.get(code) not in ("", edition):
        return []
    return [Fix(field if field.get(code) else field.appended(code, edition))]
