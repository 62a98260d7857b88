"""What other libraries' files showed: false alarms, and faults that run through a file."""

import random

import pytest

from tests.records import iso
from tests.workflows.checks.test_whole_file import in_command, rows, volume

RECORDING = "00000njm a2200000 a 4500"


def title(text, *fields, number="$aPN2093$b.C64 1995"):
    return iso(f"050 00{number}", f"245 00$a{text}", *fields)


def test_a_number_that_two_imported_titles_share_is_a_hint(make_file):
    found = in_command(make_file(title("A tale of Chelm"), title("The high school")))
    assert [finding[:3] for finding in found] == [(0, "same-number", "hint"), (1, "same-number", "hint")]


def test_a_number_that_is_taken_on_the_librarys_shelves_is_a_warning(make_file):
    ours = make_file(title("The high school"), name="ours.mrc")
    [finding] = in_command(make_file(title("A tale of Chelm")), [ours])
    assert finding[1:3] == ("same-number", "warning")


@pytest.mark.parametrize(
    "note",
    [
        "501 ##$aWith: The high school.",
        "500 ##$aBound with: The high school.",
        "500 ##$aCopy shelved under Plays.",
    ],
)
def test_titles_that_are_kept_together_may_share_a_number(make_file, note):
    assert in_command(make_file(title("A tale of Chelm", note), title("The high school"))) == []


def test_one_work_entered_twice_is_not_two_titles(make_file):
    assert in_command(make_file(title("American graffiti"), title("American grafitti"))) == []


def on_alsace(letters, cutter, *fields):
    return title(
        f"Book {cutter}", "651 #0$aAlsace (France)", *fields, number=f"$a{letters}801.A57$b{cutter} 1990"
    )


OTHERS = [on_alsace("D", cutter) for cutter in ("B33", "C44", "F55", "G66")]


def test_a_class_is_doubted_by_its_subject_in_a_whole_sentence(make_file):
    [finding] = in_command(make_file(*OTHERS, on_alsace("DD", "H77")))
    assert finding[3] == "4 other books on Alsace (France) are in class D801, not DD801."


@pytest.mark.parametrize("copy", ["852 0#$hDD801.A57$iH77 1990", "952 ##$oDD 801 .A57 H77 1990$p31234"])
def test_a_rarer_class_that_a_copy_repeats_is_right(make_file, copy):
    assert in_command(make_file(*OTHERS, on_alsace("DD", "H77", copy))) == []


def test_a_slip_that_was_copied_to_the_next_volume_is_still_one(make_file):
    series = [volume(number) for number in range(1, 31)]
    found = rows(make_file(*series, *(volume(number, "$aA99.9$bF762U") for number in (31, 32))), "--shelf")
    assert [row["fixes"][0]["field"] for row in found] == [f"070 0#$aA99.9$bF7622U no.{n}" for n in (31, 32)]


def standards(count):
    """Codes of the International Classification for Standards, some of which could pass for slips."""
    chance = random.Random(0)
    groups = ("020", "040", "140", "100", "035", "040.01", "140.60", "080.13")
    return [iso(f"082 04$a{chance.randint(11, 97)}.{chance.choice(groups)}$223") for _each in range(count)]


def test_another_code_is_said_once_with_no_fix(make_file):
    slip = iso("082 04$a63O.5$223")
    found = rows(make_file(*standards(200), slip), "--shelf", "--hints")
    told, other = (row for row in found if row["severity"] != "hint")
    assert "200 of this file's 201 082s are not Dewey numbers" in told["message"]
    assert [row for row in found if row["fixes"] or "should read" in row["message"]] == [other]
    assert other["rule"] == "letter-for-digit"


def test_zeros_that_a_spreadsheet_dropped_are_still_put_back(make_file):
    found = rows(make_file(*(iso(f"082 04$a25.{n}4$223") for n in range(1, 31))), "--shelf")
    assert [row["fixes"][0]["field"] for row in found] == ["082 04$a025.14$223"]


def sound(count):
    return [iso(f"050 #4$aSF{n % 900 + 1}") for n in range(count)]


def test_hundreds_of_fields_are_a_habit_though_they_are_few_of_the_tags(make_file):
    spaced = [iso(f"050 #4$aQA {n + 1}$b.P{n + 22}") for n in range(100)]
    [row] = rows(make_file(*sound(2000), *spaced), "--shelf")
    assert "100 of this file's 2,100 050s have this fault" in row["message"]


def test_sixty_shelf_numbers_among_thousands_of_lc_numbers_are_said_once(make_file):
    [row] = rows(make_file(*sound(3000), *(iso(f"050 00$a{1100 + n}") for n in range(60))), "--shelf")
    assert "60 of this file's 3,060 050s are not LC numbers" in row["message"]


def test_one_fault_in_several_shapes_is_said_once(make_file):
    marks = [f"{n + 1000}{ending}" for n in range(10) for ending in ("", "-4", "/B")]
    [row] = rows(make_file(*(iso(f"050 #4$a{mark}") for mark in marks)), "--shelf")
    assert "30 of this file's 30 050s are not LC numbers" in row["message"]


def test_a_hundred_typing_slips_are_each_reported(make_file):
    fixed = "008 990101s1979    dcu           000 0 eng d"
    slips = [iso(f"050 #4$aQA{n + 1}$b.P68 19799", fixed) for n in range(100)]
    assert len(rows(make_file(*sound(2000), *slips), "--shelf")) == 100


def test_a_recordings_own_number_is_said_once_and_its_labels_number_passes(make_file):
    own = [iso(f"050 00$a{1500 + n}", leader=RECORDING) for n in range(40)]
    [row] = rows(make_file(iso("050 00$aColumbia ML 5060", leader=RECORDING), *own), "--shelf")
    assert (row["record"], "40 of this file's 41 050s" in row["message"]) == (2, True)
