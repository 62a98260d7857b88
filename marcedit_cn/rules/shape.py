"""Whether a field's numbers are numbers of their scheme, and if not, what they are."""

from collections.abc import Callable, Iterator
from functools import partial

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import Number, numbers_in
from marcedit_cn.profiles.profile import FieldDefinition, Usage
from marcedit_cn.rules import slips
from marcedit_cn.rules.characters import STRAY_SPACE
from marcedit_cn.rules.place import NumberPlace
from marcedit_cn.rules.registry import HINT, WARNING, Finding, Fix, rule
from marcedit_cn.schemes import SCHEMES, dewey, lc, nal, nlm
from marcedit_cn.schemes.scheme import BOUNDARY, display, pattern

A_FOR_B = rule(
    "a-for-b",
    WARNING,
    "$a typed for $b",
    "A second $a holds an alternative class. This one holds a Cutter or a date, which belongs in $b.",
)
UNKNOWN_CLASS = rule(
    "unknown-class",
    WARNING,
    "Unknown class letters",
    "The letters are not a subclass of the scheme. Any class beginning with K is accepted, as the law "
    "schedules grow.",
)
CLASS_RANGE = rule(
    "class-range",
    WARNING,
    "Class number out of range",
    "The class number is far above the last one in its schedule, which usually means a lost decimal point. "
    "The limits used are generous estimates, not the schedules themselves.",
)
DEWEY_DIGITS = rule(
    "dewey-digits",
    WARNING,
    "Dewey class without three digits",
    "A Dewey number has exactly three digits before its point. Spreadsheets drop leading zeros: 025.4 "
    "becomes 25.4.",
    unfinished=True,
)
EDITION_IN_NUMBER = rule(
    "edition-in-number",
    WARNING,
    "Edition typed into the number",
    "The Dewey edition has a subfield of its own: $2 in MARC 21, $v in UNIMARC.",
)
BOOK_MARK = rule(
    "book-mark",
    WARNING,
    "Book mark in the class number",
    "The subfield holds the Dewey class alone. MARC 21 has $b for the item number; UNIMARC 676 has no place "
    "for one.",
    unfinished=True,
)
BRACKETS = rule(
    "unbalanced-brackets",
    WARNING,
    "Unbalanced bracket",
    "A bracket or quotation mark has no partner. Often the end of the number was cut off.",
    unfinished=True,
)
WRONG_SCHEME = rule(
    "wrong-scheme",
    WARNING,
    "Number of another scheme",
    "The tag, indicator and $2 say which scheme the number follows, and this has the shape of another. "
    "It probably belongs in another field.",
)
SHELVING_SCHEME = rule(
    "shelving-scheme",
    WARNING,
    "Indicator names another scheme",
    "Library systems sort and print a holdings call number by the first indicator of 852, so it must match "
    "the number.",
)
LABEL_MARKS = rule(
    "label-marks",
    HINT,
    "Apostrophes between the parts",
    "Some library systems store a sound LC number with an apostrophe at each break of the spine label, "
    "as in PS'9455'H68. It files correctly here, but other systems may not read it.",
)
MALFORMED = rule(
    "malformed-number",
    WARNING,
    "Not a number of this scheme",
    "The text does not have the shape of the scheme's numbers, and no single slip explains it. "
    "Shelf and accession numbers, such as Microfilm 83/20134 or Fiche S-133, are accepted.",
    unfinished=True,
)

LONGEST_NUMBER = 200
_EXAMPLES = {
    "lc": "SF485 .R63 1921",
    "nal": "aSD11 .A42, 1 Ag84M, Fiche S-133",
    "nlm": "WF 102 N972a 1969",
    "dewey": "636.5/08",
    "udc": "633.13(410)",
    "sudoc": "A 13.150:W 64",
}
_SCHEME_WORDS = {
    "lc": later("This looks like an LC number, which does not belong here."),
    "nal": later("This looks like an old USDA number, which does not belong here."),
    "nlm": later("This looks like an NLM number, which does not belong here."),
    "dewey": later("This looks like a Dewey number, which does not belong here."),
    "sudoc": later("This looks like a SuDoc number, which does not belong here."),
}
_BRACKET = pattern(r'[()\[\]<>"]')
_PARTNERS = {")": "(", "]": "[", ">": "<", '"': '"'}
_CLASS = pattern(r"([A-Z]{1,3}) ?(\d+)(\.\d)?")
_OLD_CLASS = pattern(r"A?()(\d{3,})(\.\d)?(?=[ ¦][A-Z]|$)")
_ITEM = pattern(r"[A-Z]\d+[a-z]*(?P<more> .+)?")
_DEWEY_EXTRA = pattern(
    rf"{dewey.NUMBER},?(?P<space> )(?:(?P<edition>1\d|2[0-3])|(?P<mark>[^\d ¦./][^¦]*))(?=¦|$)"
)
_LABEL_LINES = pattern(r"([A-Z]{1,3})'?([\d.]+)((?:'[^'¦]+)*)")
_SHORT_DEWEY = pattern(r"\d{1,2}(?:/?\.[\d/]+)?(?=¦|$)")


def _fault_finder(usage: Usage) -> Callable[[str], int | None]:
    if usage.scheme == "lc" and usage.style == "canadian":
        return partial(lc.Lc().fault, canadian=True)
    return SCHEMES[usage.scheme].fault


def _is_plainly_sound(text: str, fault: Callable[[str], int | None]) -> bool:
    """True of most numbers, and much quicker than finding out what is wrong."""
    return (
        len(text) <= LONGEST_NUMBER
        and not slips.SUSPECT.search(text)
        and not _BRACKET.search(text)
        and fault(text) is None
    )


def check_numbers(field: Field, definition: FieldDefinition, usage: Usage) -> Iterator[Finding]:
    fault = _fault_finder(usage)
    numbers = numbers_in(field, usage)
    if len(numbers) == 1 and not definition.prefixes and _is_plainly_sound(numbers[0].text, fault):
        return
    if (
        len(numbers) > 1
        and usage.item
        and _is_item(numbers[0], numbers[1], usage, fault)
        and not field.values(usage.item)
    ):
        second = numbers[1].subfields[0]
        message = _("This is an item number, not another class. It belongs in ${code}.", code=usage.item)
        yield A_FOR_B.found(
            message, second, (0, len(numbers[1].text)), Fix(field.with_code(second, usage.item))
        )
        del numbers[1]
    for number in numbers:
        place = NumberPlace(field, number, usage, definition)
        text = place.text
        if not text:
            continue
        if len(text) > LONGEST_NUMBER:
            yield place.found(MALFORMED, _("This is too long to be a call number."), 0, len(text))
            continue
        if _BRACKET.search(text):
            yield from _brackets(place)
        at = fault(text)
        if at is None:
            style = SCHEMES[usage.scheme].style(text)
            yield from (_slip(place, edit) for edit in slips.certain_slips(text, style))
        else:
            style = ""
            yield from _diagnose(place, at, fault)
        # Local systems put each label line in a $a, so later ones are alternatives only after a real class.
        if style == "shelf" or (at is not None and len(numbers) > 2 and not _CLASS.match(text)):
            return


def _is_item(first: Number, second: Number, usage: Usage, fault: Callable[[str], int | None]) -> bool:
    """Whether what stands as an alternative class is really the first one's item number."""
    if (
        fault(first.text + BOUNDARY + second.text) is not None
        or second.subfields[0] != first.subfields[-1] + 1
    ):
        return False
    if usage.scheme == "dewey":
        return fault(second.text) is not None and second.text.lstrip(".")[:1].isalpha()
    if fault(second.text) is not None:
        # Two capitals and a number are more likely a class with a slip in it, except at NLM.
        faulty_class = usage.scheme != "nlm" and pattern(r"[A-Z]{2}[A-Za-z]? ?\d").match(second.text)
        return usage.scheme != "udc" and not faulty_class
    if usage.scheme == "nlm":
        return bool(
            pattern(r"W\d").fullmatch(first.text) and pattern(r"[A-Z]{2}\d+[A-Z]*").fullmatch(second.text)
        )
    # G53 could be a class; after a Cutter or an old class, or with a date, it is a Cutter.
    item = _ITEM.fullmatch(second.text)
    parsed = SCHEMES[usage.scheme].parse(first.text)
    return bool(
        item
        and (item["more"] or parsed.part("cutter") or (parsed.style == "usda" and not parsed.part("mark")))
    )


def _brackets(place: NumberPlace) -> Iterator[Finding]:
    text, waiting = place.text, list[int]()
    for sign in _BRACKET.finditer(text):
        if waiting and text[waiting[-1]] == _PARTNERS.get(sign[0]):
            waiting.pop()
        elif sign[0] in ")]>":
            message = _("“{sign}” closes nothing. Remove it, or add its partner.", sign=sign[0])
            yield place.found(
                BRACKETS,
                message,
                *sign.span(),
                *place.fixes(text[: sign.start()] + text[sign.end() :].lstrip(sign[0])),
            )
            return
        else:
            waiting.append(sign.start())
    if waiting:
        opening = text[waiting[-1]]
        closing = next(sign for sign, partner in _PARTNERS.items() if partner == opening)
        message = _("“{sign}” is never closed with “{closing}”.", sign=opening, closing=closing)
        yield place.found(BRACKETS, message, waiting[-1], len(text), *place.fixes(text + closing))


def _slip(place: NumberPlace, edit: slips.Edit) -> Finding:
    right, scheme = edit.apply(place.text), SCHEMES[place.usage.scheme]
    # NAL's class letters are only "usually" capitals, so the standard does not dictate their case.
    mechanical = edit.slip.rule in (STRAY_SPACE, slips.CLASS_SPACE) or (
        edit.slip.rule is slips.CLASS_CASE and scheme.id != "nal"
    )
    safe = mechanical and scheme.key(right) == scheme.key(place.text)
    field = place.fixed(right)
    message = (
        _(edit.slip.message)
        + " "
        + _("It should read “{right}”.", right=right.replace(BOUNDARY, " ").strip())
    )
    changed = [
        at
        for at, (old, new) in enumerate(zip(place.text[edit.start : edit.end], edit.text, strict=False))
        if old != new
    ]
    same_length = len(edit.text) == edit.end - edit.start
    start, end = (
        (edit.start + changed[0], edit.start + changed[-1] + 1) if same_length else (edit.start, edit.end)
    )
    return place.found(edit.slip.rule, message, start, end, *([Fix(field, safe)] if field else []))


def _other_scheme(text: str) -> str:
    """The scheme whose distinctive shape the text has."""
    if ":" in text and " " in text and SCHEMES["sudoc"].fault(text.replace(BOUNDARY, " ")) is None:
        return "sudoc"
    if pattern(r"\d{3}(?:/?\.\d[\d/]*)?(?:¦|$)").match(text):
        return "dewey"
    if pattern(r"A?\d+(?:\.\d+)?[ ¦][A-Z]|A\d+\.").match(text) and nal.USDA.fullmatch(text):
        return "nal"
    if match := _CLASS.match(text):
        if lc.ceiling(match[1], "nlm") >= 0 and nlm.GRAMMAR.fullmatch(text):
            return "nlm"
        if lc.class_fault(text, 0, canadian=True) is None:
            return "lc"
    return ""


def _diagnose(place: NumberPlace, at: int, fault: Callable[[str], int | None]) -> Iterator[Finding]:
    """Say what is wrong with a number that breaks its grammar at `at`."""
    text, usage = place.text, place.usage
    if usage.role == "location" and lc.SHELF_NUMBER.match(text):
        return
    if usage.scheme == "dewey" and (finding := _dewey(place)):
        yield finding
        return
    if usage.scheme == "lc" and "'" in text and (marked := _LABEL_LINES.fullmatch(text)):
        rest = marked[3].replace("'", " ").strip(". ")
        right = (marked[1] + marked[2] + ("." if rest[:1].isupper() else " ") + rest).strip()
        if fault(right) is None:
            message = _("Apostrophes divide the parts. The usual form is {right}.", right=right)
            yield place.found(LABEL_MARKS, message, 0, len(text), *place.fixes(right))
            return
    other = _other_scheme(text)
    foreign = other and other != usage.scheme and not (other == "lc" and usage.scheme == "nal")
    edits = (
        []
        if foreign and other != "dewey"
        else slips.mending_slips(text, usage.scheme, lambda new: fault(new) is None)
    )
    if not edits and not foreign:
        # No slip explains all of it, but one that is plain to see must not be hidden by the rest.
        certain = slips.certain_slips(text, SCHEMES[usage.scheme].style(text))
        edits = [edit for edit in certain if edit.slip.rule is slips.LETTER_FOR_DIGIT]
    if edits:
        yield from (_slip(place, edit) for edit in edits)
    elif foreign and not (usage.scheme == "nal" and pattern(r"[1-9]\d\d¦[A-Z]").match(text)):
        yield _foreign(place, other)
    elif usage.scheme in ("lc", "nal", "nlm") and (finding := _class(place, fault)):
        yield finding
    else:
        message = _(
            "This does not read as a number of its scheme. Compare {example}.",
            example=_EXAMPLES[usage.scheme],
        )
        # Underline to the end of the word, so that a value still being typed is left in peace.
        word = pattern(r"[ ¦]*[^ ¦]*").match(text, at)
        yield place.found(MALFORMED, message, at, word.end() if word and at else len(text))


def _foreign(place: NumberPlace, other: str) -> Finding:
    text = place.text
    if place.usage.role == "location":
        for usage in place.definition.usages:
            if usage.scheme == other and usage.when.indicator1 and not usage.when.source:
                value = usage.when.indicator1[0]
                message = _(
                    "The number has the shape of {scheme}, for which the first indicator is {value}.",
                    scheme=_(SCHEMES[other].name),
                    value=value,
                )
                fix = Fix(place.field.with_indicator(1, value))
                return SHELVING_SCHEME.found(message, None, None, fix, indicator=1)
    return place.found(WRONG_SCHEME, _(_SCHEME_WORDS[other]), 0, len(text))


def _class(place: NumberPlace, fault: Callable[[str], int | None]) -> Finding | None:
    text, scheme = place.text, place.usage.scheme
    old = _OLD_CLASS.match(text) if scheme == "nal" else None
    match = old or _CLASS.match(text, nal.lc_start(text) if scheme == "nal" else 0)
    if not match:
        return None
    letters, digits = match[1], match[2]
    if not old and not (nlm.is_class(letters) if scheme == "nlm" else lc.ceiling(letters) >= 0):
        if scheme == "nal" and letters == "A":
            return None
        return place.found(
            UNKNOWN_CLASS, _("There is no class {letters} in this scheme.", letters=letters), *match.span(1)
        )
    if len(digits) > 9 or int(digits) <= (599 if old else 9999 if scheme == "nlm" else lc.ceiling(letters)):
        return None
    points = range(match.end(2) - 1, match.start(2), -1)
    mended = [new for new in (f"{text[:at]}.{text[at:]}" for at in points) if fault(new) is None]
    message = _(
        "Class {number} is beyond the schedule. A decimal point may be missing.", number=letters + digits
    )
    return place.found(CLASS_RANGE, message, *match.span(2), *place.fixes(*mended[:3]))


def _dewey(place: NumberPlace) -> Finding | None:
    text, field = place.text, place.field
    if short := _SHORT_DEWEY.match(text):
        padded = "0" * (3 - len(text.replace("/", ".").replace(BOUNDARY, ".").partition(".")[0])) + text
        message = _("A Dewey class has three digits before the point, as in {right}.", right=display(padded))
        return place.found(DEWEY_DIGITS, message, *short.span(), *place.fixes(padded))
    extra = _DEWEY_EXTRA.match(text)
    if not extra:
        return None
    bare = text[: extra.start("space")].rstrip(",")
    rest = text[extra.end() :]
    if extra["mark"]:
        moved = f"{bare}{BOUNDARY}{extra['mark']}{rest.replace(BOUNDARY, ' ')}" if place.usage.item else bare
        message = _("“{mark}” is not part of the class, which is {number}.", mark=extra["mark"], number=bare)
        return place.found(BOOK_MARK, message, *extra.span("mark"), *place.fixes(moved))
    subfields = place.definition.subfields.items()
    code = next((code for code, subfield in subfields if "dewey-edition" in subfield.syntax), "")
    fixed = place.fixed(bare + rest)
    if not code or not fixed or field.get(code) not in ("", extra["edition"]):
        return None
    message = _(
        "{edition} looks like the edition, which belongs in ${code}.", edition=extra["edition"], code=code
    )
    fix = Fix(fixed if field.get(code) else fixed.appended(code, extra["edition"]))
    return place.found(EDITION_IN_NUMBER, message, *extra.span("edition"), fix)
