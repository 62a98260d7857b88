"""Finding a class by its words, in LC's outline or among the decimal captions."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from marcedit_cn.i18n import language
from marcedit_cn.schemes import SCHEMES, decimal_captions, outline
from marcedit_cn.schemes.cutter import filing_form

_CLASS = re.compile(r"a?([A-Z]{1,3}) ?(\d{1,4}(?:\.\d+)?)?|([A-Za-z]{1,3}) ?(\d{1,4}(?:\.\d+)?)", re.ASCII)
_CUTTERS = re.compile(r"(?<=\d) ?\.[A-Za-z].*")  # the outline does not go so far


class Topic(NamedTuple):
    first: str  # the class that the range opens with
    classes: str  # the whole range
    path: str  # the captions, from the widest in
    own_words: str  # in filing form, with a space at each end
    words: str  # the same, of the whole path


def _words(text: str) -> str:
    return f" {filing_form(text)} "


def _in_subclass(letters: str) -> Iterator[tuple[outline.Range, Topic]]:
    above: list[tuple[outline.Range, Topic]] = []
    broad = _words(outline.caption(letters))  # the only caption that is translated
    for each in sorted(outline.ranges(letters), key=lambda each: (each.first, -each.last)):
        while above and not above[-1][0].holds(each.last):
            above.pop()
        first = letters + (f"{each.first:.10g}" if each.first else "")
        classes, own = (
            f"{first}-{each.last:.10g}" if 0 < each.first < each.last else first,
            _words(each.caption),
        )
        if above:
            wider = above[-1][1]
            topic = Topic(first, classes, f"{wider.path} > {each.caption}", own, wider.words + own)
        else:
            topic = Topic(first, classes, each.caption, own + broad * (each.first <= 1), own + broad)
        above.append((each, topic))
        yield each, topic


@cache
def _lc_topics(language: str) -> list[Topic]:
    return [topic for letters in outline.subclasses() for _range, topic in _in_subclass(letters)]


def _decimal_topic(caption: decimal_captions.Caption) -> Topic:
    wider = decimal_captions.path(caption.first)
    path = " > ".join(each.text for each in wider[: wider.index(caption) + 1])
    own = _words(f"{caption.text} {caption.other_words}")
    classes = caption.first if caption.first == caption.last else f"{caption.first}-{caption.last}"
    return Topic(caption.first, classes, path, own, _words(path) + own)


@cache
def _decimal_topics() -> list[Topic]:
    return [*map(_decimal_topic, decimal_captions.captions())]


def _of_class(text: str, is_decimal: bool) -> list[Topic] | None:
    """The ranges that hold a class, the narrowest first; or all that its opening may lead to."""
    if is_decimal:
        if re.fullmatch(r"\d{1,2}", text):
            return [each for each in _decimal_topics() if each.first.startswith(text)]
        is_class = re.fullmatch(r"\d{3}(?:\.\d*)?", text)
        return [*map(_decimal_topic, reversed(decimal_captions.path(text)))] if is_class else None
    typed = _CLASS.fullmatch(text)
    if not typed or not outline.ranges(letters := (typed[1] or typed[3]).upper()):
        return None
    found, number = [*_in_subclass(letters)], typed[2] or typed[4]
    if number:
        return [topic for each, topic in reversed(found) if each.holds(float(number))]
    return [topic for _range, topic in found]


def search(text: str, scheme: str) -> list[Topic]:
    """The ranges that have every word in their path, the closest first; or those of a class that is typed."""
    is_decimal = SCHEMES[scheme].is_decimal
    if (typed := _of_class(_CUTTERS.sub("", text.strip()), is_decimal)) is not None:
        return typed
    # A plural finds the singular too, since a word is matched by its start.
    words = [f" {word.removesuffix('s') if word[3:] else word}" for word in _words(text).split()]
    topics = [] if not words else _decimal_topics() if is_decimal else _lc_topics(language())
    for word in words:
        topics = [each for each in topics if word in each.words]

    def distance(topic: Topic) -> tuple[int, ...]:
        own = topic.own_words
        whole = sum(f"{word} " in own or f"{word}s " in own for word in words)
        caption = topic.path.rpartition(" > ")[2]
        return -sum(word in own for word in words), -whole, topic.path.count(">"), len(caption)

    return sorted(topics, key=distance)
