"""The slips that fingers make in any text."""

from collections.abc import Iterable, Iterator

_ROWS = ("1234567890-", "qwertyuiop", "asdfghjkl", "zxcvbnm,./")
_NEXT_TO = {
    key: row[max(at - 1, 0) : at] + row[at + 1 : at + 2] for row in _ROWS for at, key in enumerate(row)
}
# A letter is taken to keep its case. A key that has none may stand for either.
BESIDE = {key.upper(): near.upper() for key, near in _NEXT_TO.items()} | _NEXT_TO | {",": "mM."}
SWAPPED, DROPPED, DOUBLED, NEXT_KEY = "swapped", "dropped", "doubled", "next key"
WRONG_KEY, EXTRA_KEY = "wrong key", "extra key"  # so loose that only evidence can show them
ORDINARY = (SWAPPED, DROPPED, DOUBLED, NEXT_KEY)


def slip_between(typed: str, meant: str) -> str:
    """The one slip that turns `meant` into `typed`, if there is one."""
    growth = len(typed) - len(meant)
    if not -1 <= growth <= 1 or typed == meant:
        return ""
    at, most = 0, len(typed) - (growth > 0)
    while at < most and typed[at] == meant[at]:
        at += 1
    if growth < 0:
        return DROPPED if typed[at:] == meant[at + 1 :] else ""
    if growth > 0:
        return (
            "" if typed[at + 1 :] != meant[at:] else DOUBLED if typed[at - 1 : at] == typed[at] else EXTRA_KEY
        )
    if typed[at + 1 :] == meant[at + 1 :]:
        return NEXT_KEY if typed[at] in BESIDE.get(meant[at], "") else WRONG_KEY
    swapped = typed[at : at + 2] == meant[at : at + 2][::-1] and typed[at + 2 :] == meant[at + 2 :]
    return SWAPPED if swapped else ""


def undone_in(typed: str, keys: str) -> Iterator[str]:
    """The texts of which `typed` is an ordinary slip. A dropped key is one of `keys`."""
    for at in range(len(typed) + 1):
        head, here, after = typed[:at], typed[at : at + 1], typed[at + 1 :]
        yield from (head + key + here + after for key in keys)
        yield from (head + key + after for key in BESIDE.get(here, ""))
        if after:
            yield head + after if here == after[0] else head + after[0] + here + after[1:]


def is_slip_of(typed: str, words: Iterable[str]) -> bool:
    return any(slip_between(typed, word) in ORDINARY for word in words)
