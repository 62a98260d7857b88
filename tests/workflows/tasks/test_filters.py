import json

import pytest

from marcedit_cn.workflows.record_list.facets import Facet, Topic
from marcedit_cn.workflows.record_list.query import Query
from marcedit_cn.workflows.tasks import filters
from tests.records import cli, iso, notations, read_all


@pytest.mark.parametrize(
    "query",
    [
        Query("hens", has_tag="650", lacks_tag="090", scheme="nal"),
        Query(facet=Facet(Topic.PROBLEMS, frozenset({"050", "070"}), "070", "stray-space")),
        Query(facet=Facet(Topic.UNNUMBERED, frozenset({"070"}))),
    ],
)
def test_a_filter_comes_back_as_it_was_stored(query):
    assert filters.query_of(filters.filter_of(query)) == query


def run(make_file, tmp_path, step):
    path = make_file(iso("050 00$aSF1 ", "070 0#$aSF1 "), iso("050 00$aSF2", number="r2"))
    task, out = tmp_path / "task.json", tmp_path / "out.mrc"
    task.write_text(json.dumps({"format": "marcedit-cn task", "version": 2, "steps": [step]}), "utf-8")
    return cli("run", task, path, "-o", out), out


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ({"do": "fix", "tags": ["070"]}, [["050 00$aSF1 ", "070 0#$aSF1"], ["050 00$aSF2"]]),
        (
            {"do": "delete-field", "tag": "050", "only": {"count": "problems"}},
            [["070 0#$aSF1 "], ["050 00$aSF2"]],
        ),
        (
            {"do": "delete-field", "tag": "050", "only": {"lacks": "070"}},
            [["050 00$aSF1 ", "070 0#$aSF1 "], []],
        ),
        (
            {"do": "delete-field", "tag": "050", "only": {"has": "999"}},
            [["050 00$aSF1 ", "070 0#$aSF1 "], ["050 00$aSF2"]],
        ),
    ],
)
def test_the_command_keeps_to_it(make_file, tmp_path, step, expected):
    _result, out = run(make_file, tmp_path, step)
    assert [notations(each, "050", "070") for each in read_all(out)] == expected


@pytest.mark.parametrize(
    "only",
    [
        {"serach": "x"},
        {"search": "?"},
        {"has": ""},
        {"count": "edited"},
        {"rule": "stray-space"},
        {"scheme": "x"},
    ],
)
def test_a_mistake_is_refused_and_does_not_mean_all(make_file, tmp_path, only):
    result, out = run(make_file, tmp_path, {"do": "delete-field", "tag": "050", "only": only})
    assert (result.returncode, "step 1" in result.stderr, out.exists()) == (2, True, False)
