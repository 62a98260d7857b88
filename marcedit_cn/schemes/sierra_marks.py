"""Sierra writes a number's own subfields into its lists and item fields as text: |aQA76.9|b.R63 2001."""

from marcedit_cn.schemes.reading import BOUNDARY, Fault, Reading, Span, pattern


def _pieces(text: str) -> list[Span]:
    """What stands between the marks. Sierra may leave out the opening one, and then only |b is a mark."""
    mark = r" *\|[a-z] *" if text.lstrip().startswith("|") else r" *\|b(?![a-z]) *"
    edges = [0, *(edge for found in pattern(mark).finditer(text) for edge in found.span()), len(text)]
    return [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end]


def unmarked(text: str) -> str:
    """The text as it would be if its marks were real subfield delimiters."""
    return BOUNDARY.join(text[start:end] for start, end in _pieces(text)) if "|" in text else text


def placed_in(text: str, reading: Reading) -> Reading:
    """Turn the reading of the unmarked text into one of the text, so that a fix leaves the marks alone."""
    places = [at for start, end in _pieces(text) for at in range(start, end + 1)] or [len(text)]
    spans = [(places[part.start], places[part.end]) for part in reading.parts]
    placed = Reading(text, [part.name for part in reading.parts], spans, reading.last)
    placed.faults = tuple(Fault(why, places[start], places[end]) for why, start, end in reading.faults)
    placed.rarity, placed.words = reading.rarity, reading.words
    return placed
