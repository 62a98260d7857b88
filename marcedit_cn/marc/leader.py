"""The leader: what is wrong with one, and the form that a new file gives it."""

import re

from marcedit_cn.i18n import _
from marcedit_cn.marc.kinds import is_unimarc
from marcedit_cn.marc.record import Damage, Record

# The positions that describe ISO 2709's framing, and so say nothing of the record.
_FRAMING = "00000?????2200000???4500"


def check_leader(leader: str) -> tuple[Damage, ...]:
    if len(leader) != 24:
        return (Damage("leader-length", _("The leader has {count} characters, not 24.", count=len(leader))),)
    if leader.isascii():
        return ()
    odd = [at for at, char in enumerate(leader) if not char.isascii()]
    places = ", ".join(f"Leader/{at:02} (U+{ord(leader[at]):04X})" for at in odd)
    mended = "".join(
        char if char.isascii() else " " if char.isspace() else _FRAMING[at] for at, char in enumerate(leader)
    )
    known = all(mended[at] != "?" for at in odd)
    return (Damage("leader-character", _("Not a code: {places}.", places=places), mended if known else ""),)


def framed(record: Record) -> str:
    """The leader with sound framing codes, which text formats often leave blank. No other is invented."""
    leader = record.leader.ljust(24)[:24]
    length, base = (
        each if re.fullmatch("[0-9 ]+", each) else "00000" for each in (leader[:5], leader[12:17])
    )
    end = leader[22:] if leader[22:] != "00" and is_unimarc(record) else "00"
    return re.sub("[^ -~]", " ", f"{length}{leader[5:10]}22{base}{leader[17:20]}45{end}")


def framing_losses(record: Record) -> list[str]:
    """What `framed` leaves out."""
    lost = [f"Leader/{at:02}" for at, char in enumerate(record.leader[:24]) if _is_lost(at, char)]
    return [*lost, _("the end of its overlong leader")] if record.leader[24:].strip() else lost


def _is_lost(at: int, char: str) -> bool:
    return not " " <= char <= "~" and not char.isspace() and _FRAMING[at] == "?"
