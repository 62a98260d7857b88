"""Translation. The English text is the key into the files of resources/translations/LANGUAGE."""

import json
import locale
import os
from collections.abc import Sequence
from itertools import pairwise

from marcedit_cn.bundled import RESOURCES

LANGUAGES = {"en": "English", "fr": "Français"}

_language = "en"
_messages: dict[str, str] = {}


def set_language(code: str) -> None:
    global _language, _messages
    _language = code if code in LANGUAGES else "en"
    paths = () if _language == "en" else (RESOURCES / "translations" / _language).glob("*.json")
    _messages = {text: ours for path in paths for text, ours in json.loads(path.read_bytes()).items()}


def language() -> str:
    return _language


def system_language() -> str:
    names = (os.environ.get(variable) for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    return (next(filter(None, names), None) or locale.getlocale()[0] or "en")[:2].lower()


def language_argument(argv: Sequence[str]) -> str:
    """The value of --lang, which is needed before the arguments' own help can be worded."""
    words = [word for argument in argv for word in argument.split("=", 1)]
    return next((value for option, value in pairwise(words) if option == "--lang"), "")


def _(text: str, /, **values: object) -> str:
    """Translate `text` and fill in its {placeholders}."""
    text = _messages.get(text, text)
    return text.format(**values) if values else text


def later(text: str) -> str:
    """Mark text that is translated where it is shown, once the language is known."""
    return text


def number(count: int) -> str:
    return f"{count:,}".replace(",", " " if _language == "fr" else ",")


def counted(one: str, many: str, count: int, /, **values: object) -> str:
    """Choose the singular or plural message, whose {n} is the count."""
    singular = count == 1 or (count == 0 and _language == "fr")
    return _(one if singular else many, n=number(count), **values)
