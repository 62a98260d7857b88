"""Finding a class in LC's outline by its words, and putting it in a field."""

import re
from functools import cache
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, language
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import local_prefix
from marcedit_cn.profiles.profile import FieldDefinition
from marcedit_cn.schemes import SCHEMES, outline
from marcedit_cn.schemes.cutter import filing_form
from marcedit_cn.schemes.outline import Range

_CLASS = re.compile(r"a?([A-Z]{1,3}) ?(\d{1,4}(?:\.\d+)?)?|([A-Za-z]{1,3}) ?(\d{1,4}(?:\.\d+)?)", re.ASCII)


class Topic(NamedTuple):
    range: Range
    path: str  # the captions, from the widest in
    own_words: str  # in filing form, with a space at each end
    words: str  # the same, of the whole path

    @property
    def first(self) -> str:
        """The class that the range opens with."""
        return self.range.letters + (f"{self.range.first:.10g}" if self.range.first else "")

    @property
    def classes(self) -> str:
        _letters, first, last, _caption = self.range
        return f"{self.first}-{last:.10g}" if 0 < first < last else self.first


def _words(text: str) -> str:
    return f" {filing_form(text.replace('-', ' '))} "


@cache
def _topics(language: str) -> list[Topic]:
    topics = []
    for letters in outline.subclasses():
        above: list[Topic] = []
        broad = _words(outline.caption(letters))  # the only caption that is translated
        for each in sorted(outline.ranges(letters), key=lambda each: (each.first, -each.last)):
            while above and not above[-1].range.holds(each.last):
                above.pop()
            own = _words(each.caption)
            if above:
                above.append(Topic(each, f"{above[-1].path} > {each.caption}", own, above[-1].words + own))
            else:
                above.append(Topic(each, each.caption, own + broad * (each.first <= 1), own + broad))
            topics.append(above[-1])
    return topics


def search(text: str) -> list[Topic]:
    """The ranges that have every word in their path, the closest first; or those of a class that is typed."""
    topics, typed = _topics(language()), _CLASS.fullmatch(text.strip())
    if typed and (letters := (typed[1] or typed[3]).upper()) and outline.ranges(letters):
        number = typed[2] or typed[4]
        found = [each for each in topics if each.range.letters == letters]
        return [each for each in reversed(found) if each.range.holds(float(number))] if number else found
    # A plural finds the singular too, since a word is matched by its start.
    words = [f" {word.removesuffix('s') if word[3:] else word}" for word in _words(text).split()]
    for word in words:
        topics = [each for each in topics if word in each.words]

    def distance(topic: Topic) -> tuple[object, ...]:
        own = topic.own_words
        whole = sum(f"{word} " in own or f"{word}s " in own for word in words)
        return -sum(word in own for word in words), -whole, topic.path.count(">"), len(topic.range.caption)

    return sorted(topics, key=distance) if words else []


def with_class(
    field: Field, definition: FieldDefinition, subfield: int | None, new: str
) -> tuple[Field, int, int]:
    """Change only the class of the number at `subfield`. Also return its subfield, and where it ends there.

    Raises InputError if the field is not for an LC class.
    """
    usage = definition.usage(field)
    if usage.scheme not in ("lc", "nal", "nlm"):
        raise InputError(_("This {tag} is not for an LC class.", tag=field.tag))
    codes = [code for code, _value in field.subfields]
    starts = [at for at, code in enumerate(codes) if code and code in usage.number]
    if not starts:
        at = codes.index(usage.item) if usage.item in codes else len(codes)
        return field.spliced(at, at, (usage.number[0], new)), at, len(new)
    at = max((start for start in starts if start <= (subfield or 0)), default=starts[0])
    value, scheme = field.subfields[at].value, SCHEMES[usage.scheme]
    offset = local_prefix(value, definition)
    offset += scheme.start_of(value[offset:]) if usage.whole else 0
    parts = scheme.read(value[offset:], usage.style).parts
    # The prefix of an old USDA number goes with its class.
    names = ("letters", "class") if any(part.name == "letters" for part in parts) else ("prefix", "class")
    old = [part for part in parts if part.name in names]
    start, end = (offset + old[0].start, offset + old[-1].end) if old else (offset, len(value))
    return field.with_value(at, value[:start] + new + value[end:]), at, start + len(new)
