"""From a start to a whole number, by LC's rules or Dewey's, and then by the library's own."""

import re
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.headings import series_of
from marcedit_cn.profiles.house_rules import HouseRules
from marcedit_cn.schemes import SCHEMES, cutter
from marcedit_cn.schemes.cutter import Arrangement
from marcedit_cn.workflows.shelflisting import cutter_rules, dates, dewey_marks
from marcedit_cn.workflows.shelflisting.neighbours import Neighbours
from marcedit_cn.workflows.shelflisting.parts import Part, Parts, cutters_in, text_of
from marcedit_cn.workflows.shelflisting.placing import Placing, less_translation
from marcedit_cn.workflows.shelflisting.starts import Ground, Start
from marcedit_cn.workflows.shelflisting.translations import unstated_translation

# What a Cutter may stand for, beside the ids of the rules. BY_RULE is whichever of those is called for.
AS_IT_CAME, TYPED, BY_RULE = "copy", "typed", "by rule"
_PLAIN_CUTTER = re.compile(r"([A-Z]\d+)[a-z]*")  # one such as B887FS follows no table of ours
_VOLUME = re.compile(r"([A-Za-z]+\.) ?(.*)")


class Choice(NamedTuple):
    """Something that the Cutter could stand for."""

    id: str
    label: str
    heading: str


class Built(NamedTuple):
    parts: Parts
    stands_for: str  # the id of a Choice


def _first(parts: Parts, kind: str) -> int | None:
    return next((at for at, part in enumerate(parts) if part.kind == kind), None)


def _last(parts: Parts, kind: str) -> int | None:
    return next((at for at in reversed(range(len(parts))) if parts[at].kind == kind), None)


def _changed(parts: Parts, at: int, text: str, reason: str, question: str = "") -> Parts:
    old = parts[at]
    new = old._replace(text=text, reason=f"{old.reason} {reason}".strip(), question=old.question or question)
    return *parts[:at], new, *parts[at + 1 :]


class Builder:
    def __init__(self, start: Start, shelf: Neighbours, rules: HouseRules, folder: Path) -> None:
        """`folder` is that of the profile."""
        self._start, self._shelf, self._rules, self._folder = start, shelf, rules, folder
        self._book, self._is_decimal = shelf.book, SCHEMES[shelf.scheme].is_decimal
        classed, self._own, self._rest = self._divided()
        self._plain = plain[1] if (plain := _PLAIN_CUTTER.fullmatch(self._own)) else ""
        self.placing = Placing(classed, shelf)

    def _divided(self) -> tuple[Parts, str, Parts]:
        """The class, the book's own Cutter, and what follows that."""
        parts = self._start.parts
        if not self._start.is_whole:
            return parts, "", ()
        head = parts[: _first(parts, "volume")]
        own = _first(head, "mark") if self._is_decimal else _last(head, "cutter")
        if own is None:
            end = (_first(parts, "class") or 0) + 1
            return parts[:end], "", parts[end:]
        end = next(
            (at for at in range(own + 1, len(parts)) if parts[at].kind in ("date", "volume")), len(parts)
        )
        # An author's Cutter belongs to the class, even where it is the only one.
        arrangement = None if self._is_decimal else Placing(parts, self._shelf).arrangement
        if arrangement not in (None, Arrangement.COMMITTEES) and len(cutters_in(head)) == 1:
            return parts[: own + 1], "", parts[end:]
        return parts[:own], parts[own].text, parts[end:]

    def choices(self) -> list[Choice]:
        if self._is_decimal:
            headings = dewey_marks.headings(self._book).items()
            found = [Choice(name, _(dewey_marks.LABELS[name]), heading) for name, heading in headings]
        else:
            rules = ((rule, rule.heading(self.placing)) for rule in reversed(cutter_rules.RULES))
            found = [Choice(rule.id, _(rule.label), heading) for rule, heading in rules if heading]
        as_it_came = Choice(AS_IT_CAME, _("unchanged"), self._own or text_of(self._start.parts))
        return [as_it_came] * self._start.is_whole + found

    def _cuttered(self, placing: Placing, stands_for: str = "", words: str = "") -> Built:
        """The class with its Cutters or its book mark."""
        if stands_for == TYPED and not words.strip():
            raise InputError(_("Type the words that the Cutter is to stand for."))
        if self._is_decimal:
            headings = dewey_marks.headings(self._book) | {TYPED: words}
            stands_for = (
                stands_for if stands_for in headings else dewey_marks.usual_heading(placing, self._rules)
            )
            heading = headings.get(stands_for, "")
            return Built(dewey_marks.marked(placing, heading, self._rules, self._folder).parts, stands_for)
        if stands_for == TYPED:
            return Built(cutter_rules.for_words(placing, words).parts, TYPED)
        possible = [rule for rule in cutter_rules.RULES if rule.heading(placing)]
        if rule := next((rule for rule in possible if rule.id == stands_for), None):
            return Built(rule.apply(placing).parts, rule.id)
        if not possible:
            raise InputError(_("The record has no name or title to make a Cutter from."))
        rule = next((rule for rule in possible if rule.is_called_for(placing)), possible[-1])
        parts, question = rule.apply(placing).parts, cutter_rules.schedule_question(placing, rule)
        if parts[-1].kind == "cutter":
            question = f"{question} {unstated_translation(self._book)}".strip()
        return Built(_changed(parts, len(parts) - 1, parts[-1].text, "", question), rule.id)

    def _by_our_rules(self) -> Built | None:
        """The copy's class with the Cutter that we would give. That is the copy's, if it fits."""
        if not self._plain or self._is_decimal or self._start.ground is not Ground.COPY:
            return None
        following = self._start.parts[len(self.placing.parts) + 1 :]
        if following and following[0].kind in ("volume", "other"):
            return None  # the Cutter is a series'
        original = less_translation(self._plain, self._book.language)
        try:
            built = self._cuttered(replace(self.placing, preferred=original))
        except InputError:
            return None
        has_one_more = len(cutters_in(built.parts)) == len(self.placing.cutters) + 1
        return built if has_one_more else None

    def _is_moved(self, ours: Part) -> bool:
        """An author who has the copy's Cutter on the shelf keeps it, since editions often vary the title."""
        own, author = self._plain, self._shelf.own.with_author
        return (
            ours.is_fitted
            and ours.text != own
            and not any(
                each.cutters[0] == own and author and each.shelved.book.with_author == author
                for each in self._shelf.under(self.placing.text, own[0])
                if self._shelf.is_ours(each.shelved)
            )
        )

    def _as_it_came(self) -> Built:
        """With its Cutter moved if the house rules say so, or if another work has the number."""
        start, built = self._start, self._by_our_rules()
        if not built:
            return Built(start.parts, AS_IT_CAME)
        ours, remark, question = built.parts[-1], "", ""
        if ours.text[0] != self._own[0]:
            # It may be for a topic, or for the series, so it is never moved unasked.
            if self._rules.cutter == "refit" or cutter.fits(self._own, series_of(self._book.record)):
                question = _(
                    "What does {theirs} stand for? “{heading}” would have {cutter}.",
                    theirs=self._own,
                    heading=ours.label,
                    cutter=ours.text,
                )
        elif self._is_moved(ours):
            holder = self._shelf.holder_of(text_of(self._marked(self._dated(start.parts, False), AS_IT_CAME)))
            if self._rules.cutter == "refit" or (holder and self._shelf.is_another_work(holder)):
                return built._replace(parts=built.parts + self._rest)
            remark = _("It is kept, though your shelf would call for {cutter}.", cutter=ours.text)
        return Built(_changed(start.parts, len(self.placing.parts), self._own, remark, question), AS_IT_CAME)

    def _dated(self, parts: Parts, is_made: bool) -> Parts:
        is_wanted = is_made or (self._rules.add_date and self._start.ground is Ground.COPY)
        lacks_date = parts[-1].kind in ("class", "cutter", "mark")
        if self._is_decimal or self.placing.is_map:
            return parts
        if not is_wanted or not lacks_date or not dates.takes_a_date(self._book):
            return parts
        if date := dates.date_of(self._book):
            return *parts, date
        return _changed(parts, len(parts) - 1, parts[-1].text, _("The record gives no year to add."))

    def _restyled(self, parts: Parts) -> Parts:
        style = self._rules.volume if self._start.ground is not Ground.OURS else "copy"
        for at, part in enumerate(parts if style != "copy" else ()):
            if part.kind == "volume" and (split := _VOLUME.fullmatch(part.text)):
                text = split[1] + " " * (style == "spaced") + split[2]
                if text != part.text:
                    parts = _changed(parts, at, text, _("The volume is written in your style."))
        return parts

    def _marked(self, parts: Parts, stands_for: str) -> Parts:
        """The local mark shows that a number is not LC's own, so that it cannot clash with one of theirs."""
        mark, start = self._rules.local_mark, self._start
        copied = start.entry.field if start.entry else None
        # Before 1982 the second indicator was blank, and the first said that LC has the book.
        is_lcs = copied and copied.tag == "050" and (copied.ind2 == "0" or copied.ind1 + copied.ind2 == "0 ")
        if (
            not mark
            or self._is_decimal
            or (stands_for == AS_IT_CAME and (is_lcs or start.ground is not Ground.COPY))
        ):
            return parts
        # Never on an author's Cutter, which all the author's books share.
        own = [
            at for at in range(len(self.placing.parts), len(parts)) if parts[at].kind in ("cutter", "mark")
        ]
        places = [*own[-1:], own_date(parts)][:: -1 if self._rules.local_mark_after == "date" else 1]
        at = next((at for at in places if at is not None), None)
        if at is None or parts[at].text.endswith(mark):
            return parts
        return _changed(parts, at, parts[at].text + mark, _("{mark} marks the number as local.", mark=mark))

    def _freed(self, parts: Parts, stands_for: str) -> Parts:
        """A number that another book has gets a date, or else a work letter after its date."""
        holder = self._shelf.holder_of(text_of(marked := self._marked(parts, stands_for)))
        if not holder or (self._is_decimal and dewey_marks.is_shared(self._rules)):
            return marked
        reason = _("{number} is taken by “{title}”.", number=holder.number.shown, title=holder.number.title)
        if self._start.ground is Ground.OURS and stands_for == AS_IT_CAME:
            # It may be on the spine already, so it is not moved unasked.
            question = f"{reason} " + _("Should this book have another Cutter or date?")
            is_clash = self._shelf.is_another_work(holder)
            return _changed(marked, len(marked) - 1, marked[-1].text, "", question * is_clash)
        if not self._shelf.is_another_work(holder):
            question = _("Is this another copy of that book? If so, it takes the same number.")
        else:  # a body's works share its Cutter, but a number that came whole was meant for one book
            question = _("Which of the two books should have that number?") * (stands_for == AS_IT_CAME)
        at, endings = own_date(parts), dates.work_letters()
        if at is None:
            if not (date := dates.date_of(self._book)):
                raise InputError(reason)
            parts, at, endings = (*parts, date), len(parts), chain([""], endings)
        for letters in endings:
            lettered = _changed(parts, at, parts[at].text[:4] + letters, reason, question)
            if not self._shelf.holder_of(text_of(marked := self._marked(lettered, stands_for))):
                return marked
        raise InputError(reason)

    def build(self, stands_for: str = "", words: str = "", date: str | None = None) -> Built:
        """`date` replaces the one that the rules give. Raises InputError if there can be no number."""
        is_made = not self._start.is_whole or stands_for not in ("", AS_IT_CAME)
        if not is_made:
            built = Built(self._start.parts, AS_IT_CAME) if stands_for else self._as_it_came()
        else:
            built = self._cuttered(self.placing, stands_for, words)
            built = built._replace(parts=built.parts + self._rest)
        parts = self._restyled(self._dated(built.parts, is_made))
        if date is not None:
            parts = _with_date(parts, date)
        return built._replace(parts=self._freed(parts, built.stands_for))


def own_date(parts: Parts) -> int | None:
    """Where the book's date stands. One before a Cutter belongs to the class."""
    at = _last(parts, "date")
    return None if at is None or cutters_in(parts[at:]) else at


def _with_date(parts: Parts, text: str) -> Parts:
    at, text = own_date(parts), text.strip()
    question = (
        "" if re.fullmatch("[0-9]{4}[a-z]{0,2}", text) else _("Is this date whole? A year has four digits.")
    )
    typed = (Part("date", text, _("date"), _("You typed this date."), question=question),) if text else ()
    return parts + typed if at is None else (*parts[:at], *typed, *parts[at + 1 :])
