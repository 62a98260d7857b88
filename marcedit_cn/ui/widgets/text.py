"""Showing record text as text: never as markup, and with nothing hidden."""

import html
import re
import unicodedata

from marcedit_cn.marc.notation import is_invisible

_ODD_SPACES = re.compile(r"^ +| +$|  +")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
ISOLATE, END_ISOLATE = "\u2068", "\u2069"


def _shown(char: str) -> str:
    return f"‹{ord(char):04X}›" if is_invisible(char) or (char.isspace() and char != " ") else char


def visible(text: str) -> str:
    """Spell out invisible characters and odd spaces."""
    return text if text.isprintable() else "".join(map(_shown, text))


def visible_value(text: str) -> list[str]:
    """What to show for each character of a value, in which stray plain spaces matter too."""
    return list(map(_shown, _ODD_SPACES.sub(lambda run: "␣" * len(run[0]), text)))


def readable(text: str) -> str:
    """For titles and messages: one line, with accents composed, as fonts draw them best."""
    if text.isascii() and text.isprintable():
        return text
    return isolated(
        unicodedata.normalize(
            "NFC", "".join(char for char in " ".join(text.split()) if not is_invisible(char))
        )
    )


def isolated(text: str) -> str:
    """Keep right-to-left text from reordering what stands round it."""
    return f"{ISOLATE}{text}{END_ISOLATE}" if _RIGHT_TO_LEFT.search(text) else text


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, so make it so."""
    return f"<p style='white-space: pre-wrap'>{html.escape(text[:2000])}</p>" if text else ""


def menu_text(text: str, longest: int = 110) -> str:
    text = visible(text)
    return (text if len(text) <= longest else text[: longest - 1] + "…").replace("&", "&&")


def qt_length(text: str) -> int:
    """Qt counts UTF-16 units where Python counts characters."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


def python_length(text: str, units: int) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")[: 2 * units].decode("utf-16-le", "replace"))
