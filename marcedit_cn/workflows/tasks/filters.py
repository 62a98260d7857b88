"""The filter that a step was done on, as a task stores it."""

from collections.abc import Collection, Mapping

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.rules import RULES
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.workflows.record_list.facets import OF_FINDINGS, OF_THE_SITTING, Facet, Topic
from marcedit_cn.workflows.record_list.query import Query
from marcedit_cn.workflows.record_list.search import terms_of

_KEYS = ("count", "fields", "tag", "rule", "search", "has", "lacks", "scheme")


def one_of(value: object, choices: Collection[object]) -> None:
    if value not in choices:
        raise InputError(
            _("“{value}” is not one of: {choices}", value=value, choices=", ".join(map(str, choices)))
        )


def filter_of(query: Query) -> dict[str, str] | None:
    """None if it could not be used on another file."""
    facet = query.facet
    if facet.topic in OF_THE_SITTING or (query.text and not terms_of(query.text)):
        return None
    counted = (
        (facet.topic.value, " ".join(sorted(facet.fields))) if facet.topic is not Topic.ALL else ("", "")
    )
    values = (*counted, facet.tag, facet.rule, query.text, query.has_tag, query.lacks_tag, query.scheme)
    return {key: value for key, value in zip(_KEYS, values, strict=True) if value}


def query_of(only: Mapping[str, str]) -> Query:
    """Raises InputError. A mistake must not widen a step to records that were not meant."""
    for key, value in only.items():
        one_of(key, _KEYS)
        if not (terms_of(value) if key == "search" else value.strip()):
            raise InputError(_("“{key}” is empty.", key=key))
    count, fields, tag, rule, search, has, lacks, scheme = (only.get(key, "") for key in _KEYS)
    for key, needed in (("fields", "count"), ("rule", "count"), ("tag", "rule")):
        if key in only and needed not in only:
            raise InputError(_("“{key}” is missing.", key=needed))
    for value, choices in (
        (count, OF_FINDINGS if rule else (*OF_FINDINGS, Topic.UNNUMBERED)),
        (rule, RULES),
        (scheme, SCHEMES),
    ):
        if value:
            one_of(value, choices)
    return Query(
        search, Facet(Topic(count or Topic.ALL), frozenset(fields.split()), tag, rule), has, lacks, scheme
    )


def in_words(query: Query) -> str:
    words = [query.facet.full_name] * (query.facet.topic is not Topic.ALL) + query.marks_in_words()
    return "; ".join([*words, *[f"{_('Search')} “{query.text}”"] * bool(query.text)])
