import json

import pytest

from marcedit_cn.errors import InputError
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.workflows.tasks import steps, storage
from marcedit_cn.workflows.tasks.task import Task
from tests.cli.test_tasks import write_task
from tests.records import cli, iso, notations, read_all
from tests.workflows.shelflisting.shelves import SERIAL, book, shelved

POULTRY = "650 #0$aPoultry."
SURE = book("Brown, A.", "Hens", "070 0#$aaSF487.B76", "852 ##$aX")
CLASS_ONLY = book("Mabli, J.", "Diets", "070 0#$aaHV696.F6", "650 #0$aFood stamps.")
OLD = book("Cole, A.", "Ducks", "070 0#$a47$bC67", POULTRY)
READY = shelved("SF505.D35 1988", "Dale, A.")
RECORDS = SURE, CLASS_ONLY, OLD, READY, iso(kind="marc21-authority")


def house_rules(folder, **rules):
    stated = [{"class": "extends", "profile": "marc21-bib"}, {"class": "house-rules", **rules}]
    (folder / "ours.json").write_text(json.dumps({"rules": stated}), encoding="utf-8")
    return folder / "ours.json"


def test_only_the_sure_numbers_are_written_and_the_rest_are_explained(make_file, tmp_path):
    path, out = make_file(*RECORDS), tmp_path / "out.mrc"
    listed = make_file(shelved("SF487.A24 1950", "Abel, A.", "Eggs", POULTRY), name="list.mrc")
    done = cli("shelflist", path, "-o", out, "--against", listed, "--format", "jsonl")
    rows = [json.loads(line) for line in done.stdout.splitlines()]
    assert list(rows[0]) == ["record", "id", "tag", "field", "sure", "reasons", "classes"]
    assert [(row["record"], row["field"], row["sure"], row["classes"]) for row in rows] == [
        (1, "090 ##$aSF487$b.B76 1988", True, []),
        (2, "090 ##$aHV696.F6$bM33 1988", False, []),
        (3, None, False, ["SF487"]),
    ]
    assert all(row["reasons"] for row in rows)
    assert notations(read_all(out)[0], "090", "852") == ["090 ##$aSF487$b.B76 1988", "852 ##$aX"]
    assert out.read_bytes().endswith(b"".join(RECORDS[1:]))
    assert (done.returncode, "Changed 1 record." in done.stderr) == (0, True)


def test_house_rules_come_from_a_profile_and_a_dry_run_writes_nothing(make_file, tmp_path):
    path, profile = make_file(SURE), house_rules(tmp_path, tag="050", add_date=False, local_mark="x")
    done = cli("shelflist", path, "-o", tmp_path / "out.mrc", "--dry-run", "--profile", profile)
    assert done.stdout.splitlines()[1] == "+ 050 #4$aSF487$b.B76x"
    assert not (tmp_path / "out.mrc").exists()


def test_an_author_table_is_found_beside_its_profile(make_file, tmp_path):
    (tmp_path / "authors.csv").write_text("Bro,876\n", encoding="utf-8")
    profile = house_rules(tmp_path, tag="092", book_mark="table", author_table="authors.csv")
    done = cli(
        "shelflist", make_file(book("Brown, A.", "Hens", "082 04$a636.5")), "--dry-run", "--profile", profile
    )
    assert "? 092 ##$a636.5$bB876" in done.stdout


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        ({"tag": "245"}, "/rules/1/tag: “245” is not one of"),
        ({"add_date": "yes"}, "add_date: expected true, false"),
        ({"sources": ["050", 70]}, "sources: “70” is not one of"),
        ({"colour": "red"}, "“colour” is not one of"),
        ({"book_mark": "table"}, "“author_table” is missing"),
        ({"juvenile_prefix": "J 1"}, "one short word"),
    ],
)
def test_a_mistake_in_house_rules_is_refused_with_its_place(tmp_path, rules, said):
    with pytest.raises(InputError, match=said):
        load_profile(str(house_rules(tmp_path, **rules)))


def test_a_list_that_is_missing_is_named_and_nothing_is_written(make_file, tmp_path):
    done = cli("shelflist", make_file(SURE), "-o", tmp_path / "out.mrc", "--against", tmp_path / "gone.mrc")
    assert (done.returncode, "gone.mrc" in done.stderr, (tmp_path / "out.mrc").exists()) == (2, True, False)


def test_the_task_step_writes_what_the_command_does_and_needs_version_3(make_file, tmp_path):
    path, task = make_file(*RECORDS), Task(tmp_path / "ours.json", (steps.Shelflist(copies=True),))
    storage.save(task)
    assert json.loads(task.path.read_bytes())["version"] == 3
    cli("run", task.path, path, "-o", tmp_path / "task.mrc")
    cli("shelflist", path, "--copies", "-o", tmp_path / "command.mrc")
    assert notations(read_all(tmp_path / "task.mrc")[0], "852") == ["852 0#$aX$hSF487$i.B76 1988"]
    assert (tmp_path / "task.mrc").read_bytes() == (tmp_path / "command.mrc").read_bytes()


def test_a_derive_step_does_not_divide_a_number_that_stops_at_its_class(make_file, tmp_path):
    serial = book("", "Food assistance", "070 0#$aaHV696.F6", "650 #0$aFood relief.", leader=SERIAL)
    task = write_task(tmp_path / "derive.json", {"do": "derive", "tag": "090"})
    cli("run", task, make_file(SURE, CLASS_ONLY, serial), "-o", tmp_path / "out.mrc")
    assert [notations(each, "090") for each in read_all(tmp_path / "out.mrc")] == [
        ["090 ##$aSF487$b.B76"],
        ["090 ##$aHV696.F6"],
        ["090 ##$aHV696.F6"],
    ]


def test_a_label_for_an_unfinished_number_has_a_notice(make_file):
    said = cli("labels", make_file(SURE, CLASS_ONLY, READY)).stderr
    assert (said.count("stops at its class"), "aHV696.F6 stops" in said) == (1, True)


def test_a_label_is_made_from_the_field_that_the_house_rules_name(make_file, tmp_path):
    path = make_file(book("Cole, A.", "Ducks", "070 0#$a47$bC67", "090 ##$aSF505$b.C65 1988"))
    tags = [
        json.loads(cli("labels", path, "--format", "jsonl", *more).stdout)["tag"]
        for more in ((), ("--profile", house_rules(tmp_path, tag="090")))
    ]
    assert tags == ["070", "090"]
