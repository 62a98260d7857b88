"""Where a number's lines break: as its scheme has it, or where the library chooses.

A number is cut into pieces at every joint where a line could start. A choice names the scheme and the joint:
`lc-class` keeps an LC class on the line of its letters, and `none+2` breaks other numbers at a second space.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.profiles.numbering import words_of
from marcedit_cn.profiles.shelf_marks import scheme_by_shape
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import display

NO_SCHEME = "none"
LINE_MARK = " / "  # between the lines of a label that is typed on one
_CHOICE = re.compile(rf"({'|'.join([*SCHEMES, NO_SCHEME])})([+-])([a-z]*\d*)")
_DECIMAL = re.compile(r"([A-Za-z]{0,3} ?\d+)(\.\d.*)")


class Piece(NamedTuple):
    joint: str  # the name of the joint before it
    gap: str  # what stands there if no line starts
    text: str
    starts_line: bool


def _scheme_pieces(scheme_id: str, text: str) -> Iterator[Piece]:
    scheme = SCHEMES[scheme_id]
    parts, cutters = scheme.read(text).parts, 0
    for at, part in enumerate(parts):
        first, *others = scheme.lines_of(part)
        cutters += part.name == "cutter"
        joint = "cutter2" if part.name == "cutter" and cutters > 1 else part.name
        decimal = _DECIMAL.fullmatch(first) if part.name == "class" else None
        # The text up to here, as a catalog shows it, says whether a space comes first.
        is_spaced = display(text[: part.start + 1])[-2:-1] == " "
        is_joined = at > 0 and scheme.joins(parts[at - 1], part)
        yield Piece(
            joint, " " * (is_spaced and not is_joined), decimal[1] if decimal else first, not is_joined
        )
        if decimal:
            yield Piece("decimal", "", decimal[2], False)
        yield from (Piece("slash", "", line, True) for line in others)


@lru_cache(maxsize=64)
def _chosen(choices: tuple[str, ...], scheme: str) -> dict[str, bool]:
    found = filter(None, map(_CHOICE.fullmatch, choices))
    own = {choice[3]: choice[2] == "+" for choice in found if choice[1] == scheme}
    model = SCHEMES[scheme].breaks_like if scheme in SCHEMES else ""
    return _chosen(choices, model) | own if model else own


def pieces_of(scheme: str, text: str, choices: tuple[str, ...] = ()) -> list[Piece]:
    if scheme in SCHEMES:
        pieces = [piece for piece in _scheme_pieces(scheme, text) if piece.text]
    else:
        pieces = [Piece(str(at), " ", word, True) for at, word in enumerate(words_of(text))]
    chosen = _chosen(choices, scheme)
    return [piece._replace(starts_line=chosen.get(piece.joint, piece.starts_line)) for piece in pieces]


def joined(pieces: Iterable[Piece]) -> list[str]:
    lines: list[str] = []
    for piece in pieces:
        lines.append(piece.text if piece.starts_line or not lines else lines.pop() + piece.gap + piece.text)
    return lines


def number_lines(scheme: str, text: str, choices: tuple[str, ...]) -> list[str]:
    if scheme == NO_SCHEME:
        scheme, start = scheme_by_shape(text)
        if start:
            return [*words_of(text[:start]), *number_lines(scheme, text[start:], choices)]
    if _chosen(choices, scheme):
        return joined(pieces_of(scheme, text, choices))
    return SCHEMES[scheme].label_lines(text) if scheme in SCHEMES else words_of(text)


def volume_runs_on(scheme: str, text: str, choices: tuple[str, ...]) -> bool:
    """Whether the library keeps a volume on the line before, which holds for an item's own volume too."""
    return not _chosen(choices, scheme_by_shape(text)[0] if scheme == NO_SCHEME else scheme).get(
        "volume", True
    )


def with_choice(choices: Sequence[str], scheme: str, joint: str, starts_line: bool) -> tuple[str, ...]:
    others = (each for each in choices if each not in (f"{scheme}+{joint}", f"{scheme}-{joint}"))
    return (*others, f"{scheme}{'+' if starts_line else '-'}{joint}")


def without_scheme(choices: Sequence[str], scheme: str) -> tuple[str, ...]:
    return tuple(each for each in choices if not each.startswith((f"{scheme}+", f"{scheme}-")))


def at_every_decimal() -> tuple[str, ...]:
    return tuple(f"{scheme}+decimal" for scheme in SCHEMES)


def read_choices(text: str) -> tuple[str, ...]:
    for word in (words := text.replace(",", " ").split()):
        if not _CHOICE.fullmatch(word):
            raise InputError(_("“{value}” is not a line break such as lc-class or dewey+decimal", value=word))
    return tuple(words)


def choices_from_example(example: str) -> tuple[str, ...]:
    """What gives the lines of an example such as `E179.5 / .G76`, which may open with a scheme: `nlm=`."""
    named, _equals, rest = example.partition("=")
    scheme, example = (named, rest) if named in (*SCHEMES, NO_SCHEME) else ("", example)
    lines = [line.strip() for line in example.strip().split(LINE_MARK)]
    # A line that opens with a decimal point, or follows a slash or a colon, was never set off by a space.
    text = re.sub(r"\n(?=\.\d)|(?<=[/:])\n", "", "\n".join(lines)).replace("\n", " ")
    shape, start = scheme_by_shape(text)
    scheme = scheme or (NO_SCHEME if start else shape)
    pieces = pieces_of(scheme, text)
    joints, wanted = (
        list(accumulate(len(each.replace(" ", "")) for each in texts))[:-1]
        for texts in ([piece.text for piece in pieces], lines)
    )
    if not pieces or not set(wanted) <= set(joints):
        raise InputError(
            _(
                "“{example}” cannot be followed. Its lines can start at these places: {places}",
                example=example,
                places=LINE_MARK.join(piece.text for piece in pieces),
            )
        )
    choices: tuple[str, ...] = ()
    for piece, joint in zip(pieces[1:], joints, strict=True):
        choices = with_choice(choices, scheme, piece.joint, joint in wanted)
    return choices
