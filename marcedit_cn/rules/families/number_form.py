"""The faults that a scheme's reader finds, as findings with their fixes."""

from collections.abc import Callable, Iterator, Sequence

from marcedit_cn.i18n import _
from marcedit_cn.rules.machinery import slips
from marcedit_cn.rules.machinery.mending import Edit, Mending, mendings, offered
from marcedit_cn.rules.machinery.number import NumberPlace
from marcedit_cn.rules.registry import HINT, RULES, WARNING, Finding, Fix, rule
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import BOUNDARY, Fault, display
from marcedit_cn.schemes.scheme import PREFIXED, is_classed

A_FOR_B = rule(
    "a-for-b",
    WARNING,
    "$a typed for $b",
    "A second $a holds an alternative class. This one holds a Cutter or a date, which belongs in $b.",
)
rule(
    "unknown-class",
    WARNING,
    "Unknown class letters",
    "The letters are not a subclass of the scheme. Any class beginning with K is accepted, as the law "
    "schedules grow.",
)
rule(
    "class-range",
    WARNING,
    "Class number out of range",
    "The class number is far above the last one that LC's outline gives for its letters, or above 599 in the "
    "old USDA scheme. That usually means a lost decimal point or a doubled digit.",
)
rule(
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
rule(
    "book-mark",
    WARNING,
    "Book mark in the class number",
    "The subfield holds the Dewey class alone. MARC 21 has $b for the item number; UNIMARC 676 has no place "
    "for one.",
    unfinished=True,
)
rule(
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
rule(
    "label-marks",
    HINT,
    "Apostrophes between the parts",
    "Some library systems store a sound LC number with an apostrophe at each break of the spine label, "
    "as in PS'9455'H68. It files correctly here, but other systems may not read it.",
)
rule(
    "impossible-date",
    WARNING,
    "Date that cannot be right",
    "A year has four digits, and is at most two years ahead. A number in the date's place that is nothing "
    "like a year is taken for a volume.",
    unfinished=True,
)
rule(
    "unknown-caption",
    WARNING,
    "Mistyped caption",
    "The word before the volume is one slip away from no., vol. or suppl., and is no caption that we know.",
    unfinished=True,
)
MALFORMED = rule(
    "malformed-number",
    WARNING,
    "Not a number of this scheme",
    "The text does not have the shape of the scheme's numbers. The message says what is expected. "
    "Shelf and accession numbers, such as Microfilm 83/20134 or Fiche S-133, are accepted.",
    unfinished=True,
)

Ranking = Callable[[list[Mending]], list[Mending]]
# These say only that the reader stumbled, so a slip that explains why gives the finding its name.
_VAGUE = (MALFORMED.id, "unknown-class", "dewey-digits")
_SLIP_RULES = {name for slip in slips.TELLING for name in slip.cures.split()} - set(_VAGUE)
# These hold whatever else is wrong. Other graded faults are guesses in a number that cannot be mended.
_PLAIN = ("unbalanced-brackets", "letter-for-digit", "book-mark", EDITION_IN_NUMBER.id)


def check_second(first: NumberPlace, second: NumberPlace) -> Finding | None:
    """Whether what stands as an alternative class is really the first one's item number."""
    at, scheme, usage = second.subfields[0], first.scheme, first.usage
    if not usage.item or at != first.subfields[-1] + 1:
        return None
    head, alone = first.reading, second.reading
    if alone.well_formed and not (first.plan.lacks_item and scheme.takes_as_item(head, alone)):
        return None
    joined, field = scheme.read(first.text + BOUNDARY + second.text, usage.style), first.field
    item = next((part.name for part in joined.parts if part.start > len(first.text)), "other")
    if not joined.well_formed or (item not in ("cutter", "mark", "date", "volume") and is_classed(head)):
        return None
    fixes = [Fix(field.with_code(at, usage.item))] if first.plan.lacks_item else []
    message = _("This is an item number, not another class. It belongs in ${code}.", code=usage.item)
    return A_FOR_B.found(message, at, (0, len(field.subfields[at].value)), *fixes)


def check_number(place: NumberPlace, hints: bool, rank: Ranking) -> Iterator[Finding]:
    """`rank` brings in the evidence from outside the field."""
    faults = place.reading.faults
    if place.usage.role in ("location", "item") and (
        faults[0].why is PREFIXED or _is_shelf_number(place.text)
    ):
        return
    # What the profile takes lightly is mended apart, so that no other fix brings it along.
    lesser = place.plan.lesser
    if graver := [fault for fault in faults if not (fault.why.grade and fault.why.rule in lesser)]:
        yield from _diagnosed(place, graver, hints, rank)
    for name, fault in {each.why.rule: each for each in reversed(faults)}.items():
        if fault not in graver and hints:
            best = offered(_mendings(place, lesser - {name}, False))
            if found := next((each for each in _mended(place, best) if each.rule == name), None):
                yield found
            elif not graver:
                yield place.found(RULES[name], place.reason(fault), fault.start, fault.end, fault=fault)


def _is_shelf_number(text: str) -> bool:
    return any(
        not is_classed(each) and not each.faults
        for each in (scheme.read(text) for scheme in SCHEMES.values())
    )


def _mendings(place: NumberPlace, allowed: frozenset[str], keyed: bool) -> list[Mending]:
    return mendings(place.scheme, place.usage.style, place.text, allowed, keyed, place.may_split)


def _diagnosed(place: NumberPlace, faults: list[Fault], hints: bool, rank: Ranking) -> Iterator[Finding]:
    allowed = place.plan.lesser
    unsure = min(
        (fault for fault in faults if not fault.why.grade),
        key=lambda fault: fault.why.rule != MALFORMED.id and fault.why.rule in allowed,
        default=None,
    )
    # What can give only an unwanted hint is searched no further than for a slip that has a rule of its own.
    if not hints and faults == [unsure] and place.usage.role != "location":
        names = {faults[0].why.rule, MALFORMED.id, WRONG_SCHEME.id}
        if names <= allowed and not _mendings(place, allowed, False):
            return
    best = offered(rank(_mendings(place, allowed, True)) if unsure else _mendings(place, allowed, False))
    is_telling = best and len(best[0].edits) == 1 and best[0].edits[0].slip.odds >= slips.CASE.odds
    if unsure and not is_telling and (foreign := _foreign(place)):
        yield foreign
    elif best:
        yield from _mended(place, best)
    else:
        for fault in faults:
            if fault.why.rule in _PLAIN or fault is (unsure or faults[0]):
                name = fault.why.rule if fault.why.rule in _PLAIN or unsure else MALFORMED.id
                fixes = _edition_moved(place, fault) if name == EDITION_IN_NUMBER.id else []
                yield place.found(
                    RULES[name], place.reason(fault), fault.start, fault.end, *fixes, fault=fault
                )


def _named(place: NumberPlace, edit: Edit) -> tuple[str, str]:
    """The rule and the reason of a slip that was undone."""
    slip, why = edit.slip, edit.fault.why
    name, reason = (
        slips.CASE_RULES.get(edit.part, ("", ""))
        if slip is slips.CASE
        else (slip.cures.partition(" ")[0], slip.reason)
    )
    if reason and (why.rule in _VAGUE or ("*" in slip.cures and name != why.rule)):
        return name, _(reason)
    if why.rule in _SLIP_RULES and why.rule not in slip.cures:
        return MALFORMED.id, _("A key was mistyped here.")
    return why.rule, place.reason(edit.fault)


def should_read(texts: Sequence[str]) -> str:
    quoted = [_("“{text}”", text=display(text.replace(BOUNDARY + ".", " ."))) for text in texts]
    if len(texts) == 1:
        return _("It should read {right}.", right=quoted[0])
    return _("It may be meant for {these} or {last}.", these=", ".join(quoted[:-1]), last=quoted[-1])


def _mended(place: NumberPlace, best: Sequence[Mending]) -> Iterator[Finding]:
    """A finding for each kind of slip in the likeliest mending. Each has the fixes that mend them all."""
    if not best:
        return
    texts = [each.reading.text for each in best]
    named = [(*_named(place, edit), edit) for edit in best[0].edits]
    safe = all(
        edit.fault.why.grade == "safe" and name == edit.fault.why.rule for name, _reason, edit in named
    )
    fixes, told = place.fixes(*texts, safe=safe), set()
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
            yield place.found(
                RULES[name], f"{reason} {should_read(texts)}", start, end, *fixes, fault=edit.fault
            )


def _foreign(place: NumberPlace) -> Finding | None:
    others = (
        other
        for other in SCHEMES.values()
        if other is not place.scheme and other.claims(other.read(place.text))
    )
    other = min(others, key=lambda each: each.read(place.text).rarity, default=None)
    if not other:
        return None
    for usage in place.plan.definition.usages if place.usage.role == "location" else ():
        if usage.scheme == other.id and usage.when.indicator1 and not usage.when.source:
            value = usage.when.indicator1[0]
            message = _(
                "The number has the shape of {scheme}, for which the first indicator is {value}.",
                scheme=_(other.name),
                value=value,
            )
            return SHELVING_SCHEME.found(
                message, None, None, Fix(place.field.with_indicator(1, value)), indicator=1
            )
    return place.found(WRONG_SCHEME, _(other.stranger), 0, len(place.text))


def _edition_moved(place: NumberPlace, fault: Fault) -> list[Fix]:
    subfields, edition = place.plan.definition.subfields.items(), place.text[fault.end - 2 : fault.end]
    code = next((code for code, subfield in subfields if "edition" in subfield.syntax), "")
    field = place.fixed(place.text[: fault.start].rstrip(", ") + place.text[fault.end :])
    if not code or not field or field.get(code) not in ("", edition):
        return []
    return [Fix(field if field.get(code) else field.appended(code, edition))]
