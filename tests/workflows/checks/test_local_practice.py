import json

import pytest

from marcedit_cn.errors import InputError
from marcedit_cn.profiles.loader import local_folder
from marcedit_cn.rules.checker import Checker, Practice, load_profile
from marcedit_cn.rules.habits import kind_of
from marcedit_cn.workflows.checks.local_practice import accept, accepted, take_back
from tests.records import cli, decoded, iso

ACCESSION = decoded("050 #4$a5490")


def problems(profiles, record, forced=""):
    load_profile.cache_clear()
    return Checker(Practice(tuple(profiles), forced)).check(record, hints=False)


def accept_first(profiles, record, forced="", away=()):
    kind, practice = kind_of(problems(profiles, record, forced)[0]), Practice(tuple(profiles), forced)
    return accept([kind], Checker(practice).profile_for(record), practice, [*profiles, *away])


def users_own(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    rules = [{"class": "extends", "profile": "oclc-bib"}, {"class": "prefix", "prefixes": ["Ours"]}]
    path.write_text(json.dumps({"rules": rules, "fields": {"050": {"required": True}}}))
    return path


def test_only_that_tag_rule_and_shape_are_accepted(make_file):
    profiles = accept_first([], ACCESSION).profiles
    assert not problems(profiles, decoded("050 #4$a77"))
    assert problems(profiles, decoded("051 ##$a5490$cCopy 2.")) and problems(profiles, decoded("050 #4$a?!"))
    path = make_file(iso("050 #4$a5490"))
    assert cli("check", path).stdout and not cli("check", path, "--profile", *profiles).stdout


def test_a_second_habit_joins_the_first_and_each_can_be_taken_back():
    spaced = decoded("090 ##$aSF485 $b.R63")
    profiles = accept_first([], ACCESSION).profiles
    assert accept_first(profiles, spaced).profiles == profiles
    assert not problems(profiles, ACCESSION) and not problems(profiles, spaced)
    first, second = accepted(Practice(tuple(profiles)))
    take_back(first.kind, Practice(tuple(profiles)))
    assert accepted(Practice(tuple(profiles))) == [second]
    assert problems(profiles, ACCESSION) and not problems(profiles, spaced)


@pytest.mark.parametrize("name", ["ours.json", "marc21-bib-accepted.json"])
def test_a_profile_that_the_user_wrote_is_extended_and_never_written_to(name):
    path = users_own(local_folder() / name)
    written = path.read_bytes()
    profiles = accept_first([str(path)], ACCESSION).profiles
    assert not problems(profiles, ACCESSION) and not problems(profiles, decoded("050 #4$aOurs SF485$b.R63"))
    assert [each.rule for each in problems(profiles, decoded())] == ["missing-field"]
    accept_first([], ACCESSION)
    assert path.read_bytes() == written


def test_what_the_user_adds_to_our_profile_is_kept_and_a_mistake_there_stops_us():
    (name,) = accept_first([], ACCESSION).profiles
    path = local_folder() / name
    data = json.loads(path.read_bytes())
    data["rules"].append({"class": "prefix", "prefixes": ["Ours"]})
    path.write_text(json.dumps(data))
    accept_first([name], decoded("051 ##$a5490$cCopy 2."))
    assert not problems([name], decoded("050 #4$aOurs SF485$b.R63"))
    path.write_text("{half")
    with pytest.raises(InputError, match="line 1"):
        accept([("060", "stray-space", "")], load_profile(name), Practice((name,)), [name])
    assert path.read_text() == "{half"


def test_a_habit_of_an_item_field_extends_the_layout():
    record = decoded("050 #4$a5490", "999 ##$aSF485  .R63$wLC$i1")
    profiles = accept_first(["symphony", "oclc-bib"], record).profiles
    profiles = accept_first(profiles, record).profiles
    assert [load_profile(name).kind for name in profiles] == ["layout", "marc21-bib"]
    assert not problems(profiles, record)
    assert problems(profiles, decoded("999 ##$aSF4l5 .R63$wLC$i1"))


def test_a_profile_chosen_for_one_file_does_not_become_the_usual_one():
    profiles, successors = accept_first([], ACCESSION, forced="oclc-bib")
    assert not problems(profiles, ACCESSION, successors["oclc-bib"]) and not problems(profiles, ACCESSION)
    assert Checker(Practice(tuple(profiles))).profile_for(ACCESSION).id == successors["marc21-bib"]


def test_a_profile_that_is_away_today_counts_again_when_it_is_back(tmp_path):
    path = tmp_path / "drive" / "ours.json"
    profiles = accept_first([], ACCESSION, away=[str(path)]).profiles
    users_own(path)
    assert Checker(Practice(tuple(profiles))).profile_for(ACCESSION).id == str(path)
