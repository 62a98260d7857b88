"""Characters that do not belong in a value, whatever its scheme."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.notation import is_invisible, split_subfields
from marcedit_cn.rules.registry import WARNING, Finding, Fix, rule

EMPTY = rule(
    "empty-subfield",
    WARNING,
    "Empty subfield",
    "A subfield with no value says nothing, and some systems reject the record. Fill it in or remove it.",
    unfinished=True,
)
INVISIBLE = rule(
    "invisible-character",
    WARNING,
    "Invisible character or odd space",
    "Text pasted from a web page or a word processor can bring direction marks and no-break spaces. "
    "They cannot be seen, but they spoil searching and sorting. Removing them is safe.",
)
STRAY_SPACE = rule(
    "stray-space",
    WARNING,
    "Stray space",
    "A space at either end of a value, a doubled space, or one inside a class or Cutter keeps the number "
    "from matching its neighbours. The fix is safe when the number files in the same place without it.",
    unfinished=True,
)
LOOK_ALIKE = rule(
    "look-alike-character",
    WARNING,
    "Look-alike from another script",
    "A Cyrillic or Greek letter, a full-width character or a typographic dash can look just like the plain "
    "one, and files somewhere else entirely.",
)
TYPED_DELIMITER = rule(
    "typed-delimiter",
    WARNING,
    "Delimiter typed as text",
    "Signs such as $b and ǂb only stand for a delimiter in print. When they are typed into a value, they "
    "become part of the number. The fix makes a real subfield.",
)

# Values of plain printable ASCII, with single inner spaces and no delimiter sign, need no closer look.
is_plain = re.compile(r"[!-#%-{}~]++(?: [!-#%-{}~]++)*+").fullmatch
_LOOK_ALIKES = dict(
    zip(
        "АВЕКМНОРСТХУЅІЈаеорсхуѕіјЗΑΒΕΖΗΙΚΜΝΟΡΤΥΧον‐‑‒–—−․·。∕⁄",
        "ABEKMHOPCTXYSIJaeopcxysij3ABEZHIKMNOPTYXov------...//",
        strict=True,
    )
)
_DELIMITER = re.compile(r"[ǂ‡]|\$\$?(?= ?[a-z0-9]|$)|\|(?= ?[a-z0-9])")
_STRAY_SPACE = re.compile(r"^ +| +$|(?<= ) +")
_ENCODED_TWICE = re.compile("[\xc2-\xef][\x80-\x9f]")  # its control characters are halves of letters
_FOREIGN_RUN = re.compile(r"[^\x00-\x7f]+")


@lru_cache(maxsize=8)  # several rules ask about one value in turn
def tidied(value: str) -> tuple[str, Sequence[int]]:
    """The value without invisible characters and stray spaces, and where each character came from."""
    kept: list[tuple[str, int]] = []
    for at, char in enumerate(value):
        if char.isspace():
            if kept and kept[-1][0] != " ":
                kept.append((" ", at))
        elif not is_invisible(char):
            kept.append((char, at))
    if kept and kept[-1][0] == " ":
        kept.pop()
    return "".join(char for char, _at in kept), [at for _char, at in kept]


def _name(char: str) -> str:
    return f"U+{ord(char):04X} {unicodedata.name(char, '')}".strip()


def hidden_character(char: str) -> str:
    return _("There is a hidden character here ({name}). Remove it.", name=_name(char))


def _plain(char: str) -> str:
    if "\uff01" <= char <= "\uff5e":
        return unicodedata.normalize("NFKC", char)
    return str(unicodedata.decimal(char)) if char.isdecimal() else _LOOK_ALIKES.get(char, "")


def check_empty(field: Field, at: int, mandatory: bool) -> Finding:
    code = field.subfields[at].code
    if not any(value.strip() for _code, value in field.subfields) and not field.text:
        return EMPTY.found(
            _("${code} is empty. Fill it in, or delete the field.", code=code), at, None, Fix(None)
        )
    if mandatory and not any(value.strip() for value in field.values(code)):
        return EMPTY.found(
            _("${code} is empty, but the field must have it. Fill it in.", code=code), at, severity="error"
        )
    return EMPTY.found(
        _("${code} is empty. Fill it in or remove it.", code=code),
        at,
        None,
        Fix(field.spliced(at, at + 1), True),
    )


def check_spacing(field: Field, at: int, inner_spaces_count: bool) -> Iterator[Finding]:
    value = field.subfields[at].value
    clean = tidied(value)[0]
    if inner_spaces_count:
        clean = "".join(
            " " if char.isspace() else char for char in value if char.isspace() or not is_invisible(char)
        ).strip()
    if clean == value or _ENCODED_TWICE.search(value):
        return
    fix = Fix(field.with_value(at, clean), safe=True)
    for place, char in enumerate(value):
        if char != " " and (char.isspace() or is_invisible(char)):
            yield INVISIBLE.found(hidden_character(char), at, (place, place + 1), fix)
            return
    if space := _STRAY_SPACE.search(value):
        yield STRAY_SPACE.found(
            _("There is a stray space. It should read “{right}”.", right=clean), at, space.span(), fix
        )


def check_delimiter(field: Field, at: int) -> Iterator[Finding]:
    code, value = field.subfields[at]
    if sign := _DELIMITER.search(value):
        lead, typed = split_subfields(value)
        if not typed:
            lead = _DELIMITER.sub("", value)
        fixed = field.spliced(
            at, at + 1, *([(code, lead.strip())] if lead.strip() or not typed else []), *typed
        )
        message = _("“{sign}” is typed as text, in place of a real subfield delimiter.", sign=sign[0])
        yield TYPED_DELIMITER.found(message, at, (sign.start(), min(sign.end() + 1, len(value))), Fix(fixed))


def check_look_alikes(field: Field, at: int) -> Iterator[Finding]:
    value = field.subfields[at].value
    # A word really written in another script has letters that look like no Latin one.
    runs = [
        run
        for run in _FOREIGN_RUN.finditer(value)
        if all(_plain(char) or not char.isalpha() for char in run[0])
    ]
    places = [place for run in runs for place in range(*run.span()) if _plain(value[place])]
    if places:
        chosen, char = set(places), value[places[0]]
        fixed = "".join(_plain(each) if place in chosen else each for place, each in enumerate(value))
        message = _(
            "“{char}” is {name}. It should be a plain {plain}.",
            char=char,
            name=_name(char),
            plain=_plain(char),
        )
        yield LOOK_ALIKE.found(message, at, (places[0], places[0] + 1), Fix(field.with_value(at, fixed)))
