"""What a screen reader gets from the real window, through AT-SPI."""

import sys
from contextlib import contextmanager

import pytest

from tests.desktop.screen_reader import needs_atspi, screen_reader
from tests.records import ROOT, iso
from tests.screen import SOUND, needs_screen, virtual_screen

pytestmark = [needs_screen, needs_atspi]
MANY = iso("050 00$aSF485", "060 00$aWB 100", "070 0#$aHCl06$b.U53", "082 04$a636.5$223", "090 ##$aSF485")
NAL = "070 National Agricultural Library Call Number"


@contextmanager
def reading(path, language):
    command = [sys.executable, "-m", "marcedit_cn", path, "--lang", language]
    with virtual_screen() as screen, screen_reader(screen) as reader, screen.running(command, ROOT):
        screen.focus("copy.mrc")
        yield reader, lambda *keys: screen.xdotool("key", "--delay", "150", *keys)


@pytest.fixture
def desk(make_file):
    with reading(make_file(MANY, SOUND), "en") as pair:
        yield pair


def test_a_form_is_read_with_its_names_values_and_finding(desk):
    reader, press = desk
    press("ctrl+l", "Return")
    reader.hears("focused", role="table cell", name="HCl06", description="HC106")
    form = [each for each in reader.tree() if NAL in each["within"]]
    named = [(each["role"], each.get("label"), each["name"]) for each in form if each["name"]]
    assert named == [
        ("label", None, "070"),
        ("label", None, NAL[4:]),
        ("push button", None, "Edit field"),
        ("label", None, "NAL, LC style: class letters HCl, class 06, Cutter .U53"),
        ("label", None, "NAL, LC style"),
        ("label", None, "Spine label: HCl, 06, .U53"),
        (
            "label",
            None,
            "Warning: The letter l or O is typed in place of the digit 1 or 0. It should read “HC106 .U53”.",
        ),
        ("push button", None, "Use HC106.U53"),
        ("push button", None, "It is right"),
        ("push button", None, "More…"),
        ("label", None, "070 First indicator: Existence in NAL collection"),
        ("combo box", "070 First indicator: Existence in NAL collection", "0 – Item is in NAL"),
        ("label", None, "070 Second indicator: Undefined"),
        ("combo box", "070 Second indicator: Undefined", "# – Undefined"),
        ("table", None, NAL),
        ("table cell", None, "070 $a  Classification number"),
        ("table cell", None, "070 $a  Classification number, HCl06"),
        ("table cell", None, "070 $b  Item number"),
        ("table cell", None, "070 $b  Item number, .U53"),
    ]
    assert [each for each in form if "<" in each["description"]] == []


def test_the_focus_is_followed_and_a_new_finding_is_spoken(desk):
    reader, press = desk
    press("ctrl+l")
    assert reader.hears("focused", role="text", name="070 $a", description="HC106")["text"] == "HCl06"
    press("S", "F", "4", "8", "l")
    reader.hears("announcement", said="SF481")
    press("ctrl+z", "shift+Tab", "shift+Tab", "shift+Tab", "alt+Down")
    reader.hears("focused", role="list", name="070 First indicator")
    press("Escape", "7")
    reader.hears("announcement", said="Error: ")
    press("alt+Right")
    reader.hears("focused", label="070 First indicator", name="0 – Item is in NAL")
    assert {each.get("label", "")[:3] for each in reader.passed if "focused" in each["event"]} == {"070"}
    press("ctrl+shift+l")
    assert reader.hears("focused", role="text", name=NAL)["text"] == "0#$aSF485$b.R63"


def test_a_cell_is_read_again_in_the_next_record(desk):
    reader, press = desk
    press("ctrl+l", "Return", "alt+Right")
    reader.hears("focused", role="table cell", name="070 $a  Classification number, SF485")


def test_a_subfield_that_has_just_been_started_is_not_said_to_be_empty(desk):
    reader, press = desk
    press("alt+Right", "ctrl+l", "Tab", "ctrl+d", "8", "1")
    reader.hears("focused", role="text", name="070 $8")
    said = [each["said"] for each in reader.passed if each["said"]]
    assert said == ["Type the subfield's code, or go on with its value."]


def test_it_is_read_in_french(make_file):
    with reading(make_file(MANY), "fr") as (reader, press):
        press("F8")
        reader.hears("focused", name="070 $a  Indice de classification", description="Avertissement")
