"""A query of the record list as SQL, for the tables of `index_rows`."""

import json
from collections.abc import Collection, Iterable, Sequence
from itertools import chain

from marcedit_cn.workflows.record_list.facets import OF_FINDINGS, OF_THE_SITTING, Facet, Topic
from marcedit_cn.workflows.record_list.index_rows import NO_NUMBER
from marcedit_cn.workflows.record_list.query import Query
from marcedit_cn.workflows.record_list.search import terms_of
from marcedit_cn.workflows.shelf_list.class_ranges import key_ranges

Condition = tuple[str, Sequence[object]]  # SQL, and the values for its question marks
CHOSEN = "n IN (SELECT value FROM json_each(?))"
_SORT_COLUMNS = ("n", "status", "call_number", "title", "id")
_MARKED = "instr(marks, ' ' || ? || ' ')"
_MOST_TERMS = 50  # SQLite refuses a condition with a thousand


def all_of(conditions: Iterable[Condition]) -> Condition:
    clauses, values = zip(*conditions, strict=True)
    return " AND ".join(f"({each})" for each in clauses), list(chain.from_iterable(values))


def findings_condition(facet: Facet) -> Condition:
    """`Facet.counts`, for the table of findings."""
    elsewhere = facet.topic is Topic.ELSEWHERE
    mine = "tag IN (SELECT value FROM json_each(?))" if facet.fields else "?"
    conditions: list[Condition] = [
        ("grade = ?", [Topic.PROBLEMS if elsewhere else facet.topic]),
        (f"NOT {mine}" if elsewhere else mine, [json.dumps(list(facet.fields)) if facet.fields else True]),
    ]
    return all_of([*conditions, *[("tag = ? AND rule = ?", [facet.tag, facet.rule])] * bool(facet.rule)])


def is_descending(query: Query) -> bool:
    """The worst status is the first that a cataloger wants to see."""
    assert query.sort in _SORT_COLUMNS
    return query.descending != (query.sort == "status")


def sort_key(query: Query) -> str:
    """SQL, for a row of the records. Shelf order goes by the number that the list shows."""
    tags = ", ".join(f"'{tag}'" for tag in query.facet.fields if tag.isalnum())
    if query.sort != "call_number" or not tags:
        return f"records.{query.sort}"
    return f"coalesce((SELECT value FROM json_each(records.keys) WHERE key IN ({tags})), call_number)"


def facet_condition(facet: Facet, given: Collection[int]) -> Condition:
    if facet.topic in OF_FINDINGS:
        clause, values = findings_condition(facet)
        return f"n IN (SELECT n FROM findings WHERE {clause})", values
    if facet.topic in OF_THE_SITTING:
        return CHOSEN, [json.dumps(list(given))]
    if facet.topic is Topic.ALL:
        return "1", []
    if facet.topic is Topic.NOT_READY:
        return "NOT ready", []
    if facet.fields:
        return " AND ".join([f"NOT {_MARKED}"] * len(facet.fields)), list(facet.fields)
    return "call_number = ?", [NO_NUMBER]


def query_condition(query: Query, given: Collection[int]) -> Condition:
    conditions = [facet_condition(query.facet, given)]
    marks = ((_MARKED, query.has_tag), (f"NOT {_MARKED}", query.lacks_tag), (_MARKED, query.scheme))
    conditions += ((clause, [value]) for clause, value in marks if value)
    if terms := terms_of(query.text)[:_MOST_TERMS]:
        clause, values = all_of((" OR ".join(["instr(words, ?)"] * len(each)), [*each]) for each in terms)
        ranges = key_ranges(query.text)
        in_range = " OR n IN (SELECT n FROM numbers WHERE key >= ? AND key < ?)" * len(ranges)
        conditions.append(
            (f"n IN (SELECT n FROM words WHERE {clause}){in_range}", [*values, *chain(*ranges)])
        )
    return all_of(conditions)
