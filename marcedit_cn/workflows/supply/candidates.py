"""Finding the few records that could agree with ours, among thousands that share an identifier with it."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from itertools import chain, islice

from marcedit_cn.workflows.supply.description import Description
from marcedit_cn.workflows.supply.identifiers import ISBN, ISSN, LCCN, OCLC, Identifier, Key

MOST_COMPARED = 30
_MOST_OTHERS = 4  # shown where none could agree
Traits = Sequence[Collection[Hashable]]  # the values that a record has for each trait, if any


def _firm_traits(it: Description, keys: Collection[Key]) -> Traits:
    """Records that agree share a value of each of these that both have."""
    return [
        {it.title, it.full_title, it.title + it.subtitle, it.full_title + it.subtitle},
        {it.subtitle} - {""},
        {(it.part, it.edition or "1")},
        it.imprint_years | {it.year} if it.year.isdigit() else it.imprint_years,
        {number for _series, number in it.series},
        it.volumes,
        () if it.continuing else {it.extent.pages} - {""},
        *({key for key in keys if key[0] == kind} for kind in (OCLC, LCCN, ISBN, ISSN)),
    ]


def _spelled_traits(it: Description, keys: Collection[Key]) -> Traits:
    """Records that agree may spell these differently, so they are a last resort."""
    return [[value] if value else () for value in (*it, frozenset(keys))]


class Candidates:
    """The records under one identifier, known by their places in the order that they were given."""

    def __init__(self, shared: Key, members: Iterable[tuple[Description, Iterable[Identifier]]]) -> None:
        self._shared = shared
        self._traits = [list(chain(*self._traits_of(*member))) for member in members]
        # For each trait, the places of those with each value, and under None of those that have none.
        self._places: list[dict[Hashable, list[int]]] = [{} for _trait in self._traits[0]]
        for place, traits in enumerate(self._traits):
            for places, values in zip(self._places, traits, strict=True):
                for value in values or (None,):
                    places.setdefault(value, []).append(place)

    def _traits_of(
        self, description: Description, identifiers: Iterable[Identifier]
    ) -> tuple[Traits, Traits]:
        keys = {each.key for each in identifiers} - {self._shared}
        return _firm_traits(description, keys), _spelled_traits(description, keys)

    def _sharing(self, ours: Traits) -> Iterator[int]:
        """It goes through only those that have the rarest of our traits."""
        stated = {at: set(values) for at, values in enumerate(ours) if values}
        lists = (
            [self._places[at].get(each, []) for each in (*sorted(values, key=repr), None)]
            for at, values in stated.items()
        )
        seen = set()
        for place in chain(*min(lists, key=lambda each: sum(map(len, each)))):
            theirs = self._traits[place]
            if place not in seen and not any(
                theirs[at] and values.isdisjoint(theirs[at]) for at, values in stated.items()
            ):
                seen.add(place)
                yield place

    def likely(self, description: Description, identifiers: Iterable[Identifier]) -> list[int]:
        """More than MOST_COMPARED only if others may have been left out. Never none."""
        firm, spelled = self._traits_of(description, identifiers)
        places = list(islice(self._sharing(firm), MOST_COMPARED + 1))
        if len(places) > MOST_COMPARED:
            places = list(islice(self._sharing([*firm, *spelled]), MOST_COMPARED + 1)) or places
        return places or list(islice(self._sharing(firm[:1]), _MOST_OTHERS)) or [0]
