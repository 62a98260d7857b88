"""Subfields whose values are codes, or have a syntax of their own."""

import re
from collections.abc import Iterator
from datetime import date

from marcedit_cn.bundled import code_table
from marcedit_cn.i18n import _, later
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.profile import SubfieldDefinition
from marcedit_cn.rules.registry import ERROR, HINT, WARNING, Finding, Fix, rule
from marcedit_cn.schemes.dewey import LAST_ABRIDGED_EDITION, LAST_FULL_EDITION

SYNTAX = rule(
    "subfield-syntax",
    WARNING,
    "Value has the wrong form",
    "Control subfields and editions follow a fixed pattern so that programs can act on them. "
    "The message shows an example of the pattern.",
    unfinished=True,
)
UNDEFINED_CODE = rule(
    "undefined-code",
    ERROR,
    "Code is not defined",
    "The subfield takes one of a few codes, which the message lists.",
    unfinished=True,
)
UNKNOWN_CODE = rule(
    "unknown-code",
    WARNING,
    "Code is not in the list",
    "Source and language codes come from published lists. The lists grow, and libraries name schemes of "
    "their own, so a source that is like none in the list gives only a hint.",
    unfinished=True,
)
DEWEY_EDITION = rule(
    "dewey-edition",
    WARNING,
    "No such Dewey edition",
    "Full editions of Dewey run from 1 to 23, and abridged ones from 1 to 15. "
    "An abridged number taken from the online schedules may cite 22 or 23, which gives only a hint.",
)

_BNF_EDITION = 99  # in UNIMARC, the BnF gives this for its own short numbers
_URI = r"[A-Za-z][\w+.-]*:[^\s]+"
_ORGANIZATION = r"[A-Za-z][A-Za-z0-9:/-]{0,15}"
_SCRIPT = r"(?:[()][3BNS2Q4]|\$1|[A-Z][a-z]{3}|\d{3})"
_SYNTAXES = {
    name: (re.compile(text, re.ASCII), example)
    for name, (text, example) in {
        "control-number": (r"\([^()\s]+\) ?\S.*|https?://\S+", "(DLC)n  79058331, https://…"),
        "uri": (_URI, "https://…"),
        "organization": (_ORGANIZATION, "DLC, CaOON"),
        "organization-and-copy": (_ORGANIZATION + "(?:[ ,].*)?", "DLC, CaOON"),
        "linkage": (rf"\d{{3}}-\d{{2,3}}(?:/{_SCRIPT}?)?(?:/r)?", "880-01, 880-02/(N"),
        "provenance": (r"(?:\((?:dp[a-z0-9]+|bcp47)(?:/dpsf[a-z0-9])?\))?[^(].*", "(dpeaa)DLC"),
        "field-link": (r"\d+(?:\.\d+)?(?:\\[acprux])?", "1, 1.2, 1.2\\p"),
        "sequence-number": (r"\d+(?:\.\d+)?", "1"),
        "dewey-edition": (
            # The German National Library writes 23sdnb for its subject groups, and once wrote DDC22ger.
            r"DDC2[23]ger|(?P<edition>\d{1,2}|(?:19|20)\d\d)"
            r"(?:sdnb|/(?P<language>[a-z]{3})(?:/(?P<day>\d{8}))?)?",
            "23, 22/ger, 23/eng/20230717",
        ),
        "unimarc-dewey-edition": (r"(?P<edition>\d{1,2})(?P<abridged>a)?", "21, 13a"),
        "unimarc-edition": (r"\d+a?", "4, 13a"),
    }.items()
}
_LIST_MESSAGES = {
    "classification-sources": later("“{value}” is not a known classification source code."),
    "unimarc-systems": later("“{value}” is not a known UNIMARC system code."),
    "languages": later("“{value}” is not a language code. These have three letters, such as fre."),
}
_OTHER_FORMATS_CODE = {"usnlm": "nlm", "nlm": "usnlm", "nal": "usnal", "lc": "lcc"}


def check_value(field: Field, at: int, subfield: SubfieldDefinition) -> Iterator[Finding]:
    code, value = field.subfields[at]
    whole = (0, len(value))
    if subfield.pattern and not re.search(subfield.pattern, value):
        yield SYNTAX.found(
            _("“{value}” does not match {pattern}.", value=value, pattern=subfield.pattern), at, whole
        )
    if isinstance(subfield.codes, str):
        # A source code may be followed by a slash and an edition.
        yield from _listed(field, at, (0, len(value.partition("/")[0])), subfield.codes)
    elif subfield.codes and value not in subfield.codes:
        message = _(
            "“{value}” is not a code of ${code}, which takes: {choices}.",
            value=value,
            code=code,
            choices=", ".join(subfield.codes),
        )
        fixes = (
            [Fix(field.with_value(at, value.lower()), safe=True)] if value.lower() in subfield.codes else []
        )
        # That 082 $m has only two codes is not confirmed by a source, so it is no error.
        yield UNDEFINED_CODE.found(message, at, whole, *fixes, severity="" if subfield.required else WARNING)
    if subfield.syntax:
        pattern, example = _SYNTAXES[subfield.syntax]
        match = pattern.fullmatch(value)
        if not match:
            yield SYNTAX.found(
                _(
                    "“{value}” is not of the form that ${code} takes, such as {example}.",
                    value=value,
                    code=code,
                    example=example,
                ),
                at,
                whole,
            )
        elif match.lastgroup:
            yield from _edition(field, at, match)


def _listed(field: Field, at: int, span: tuple[int, int], name: str) -> Iterator[Finding]:
    table, value = code_table(name), field.subfields[at].value
    code = value[slice(*span)]
    if code in table or value in table:
        return
    from difflib import get_close_matches

    folded = code.lower()
    likely = [known for known, row in table.items() if folded and folded in map(str.lower, (known, *row))]
    likely += [other] if (other := _OTHER_FORMATS_CODE.get(folded, "")) in table else []
    # Two letters may be like a code by chance, as en is like zen.
    likely = likely or (get_close_matches(folded, table, 2, 0.8) if 2 < len(folded) < 16 else [])
    fixes = [Fix(field.with_value(at, value[: span[0]] + known + value[span[1] :])) for known in likely[:3]]
    # Libraries name schemes of their own, so only a near miss of a listed one is likely to be wrong.
    severity = WARNING if (likely and len(code) > 2) or name == "languages" else HINT
    message = _(_LIST_MESSAGES[name], value=code)
    yield UNKNOWN_CODE.found(message, at, span, *fixes, severity=severity, shape=code)


def _edition(field: Field, at: int, match: re.Match[str]) -> Iterator[Finding]:
    parts = match.groupdict()
    edition, span = int(parts["edition"]), match.span("edition")
    if parts.get("language"):
        yield from _listed(field, at, match.span("language"), "languages")
    if parts.get("day"):
        try:
            date.fromisoformat(parts["day"])
        except ValueError:
            yield SYNTAX.found(
                _("{value} is no real date, written yyyymmdd.", value=parts["day"]), at, match.span("day")
            )
    is_local = "abridged" in parts and edition == _BNF_EDITION
    if field.ind1 == "7" or edition >= 1900 or is_local:
        return
    if not 1 <= edition <= LAST_FULL_EDITION:
        yield DEWEY_EDITION.found(
            _("Dewey has no edition {edition}. The last is 23.", edition=edition), at, span
        )
    elif (parts.get("abridged") or field.ind1 == "1") and edition > LAST_ABRIDGED_EDITION:
        message = _("Dewey has no abridged edition {edition}. The last is 15.", edition=edition)
        full = (
            field.with_value(at, parts["edition"]) if parts.get("abridged") else field.with_indicator(1, "0")
        )
        yield DEWEY_EDITION.found(message, at, span, Fix(full), severity=HINT if edition >= 22 else "")
