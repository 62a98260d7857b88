import json
from string import Formatter

from marcedit_cn import i18n
from marcedit_cn.bundled import RESOURCES
from tests.messages import all_messages
from tests.records import cli, iso

PARTS = [json.loads(path.read_bytes()) for path in (RESOURCES / "translations" / "fr").glob("*.json")]
FRENCH = {text: french for part in PARTS for text, french in part.items()}


def placeholders(text):
    return {part[1:] for part in Formatter().parse(text) if part[1]}


def test_every_message_is_translated_and_none_is_left_over():
    messages = set(all_messages())
    assert (messages - FRENCH.keys(), FRENCH.keys() - messages) == (set(), set())
    assert all(FRENCH.values())


def test_no_message_is_translated_twice():
    assert [text for text in FRENCH if sum(text in part for part in PARTS) > 1] == []


def test_translations_keep_their_placeholders():
    assert [text for text, french in FRENCH.items() if placeholders(text) != placeholders(french)] == []


def test_the_official_terms_are_used():
    assert FRENCH["National Agricultural Library Call Number"] == "Cote de la National Agricultural Library"
    assert FRENCH["Item number"] == "Numéro du document"
    assert FRENCH["Volumes/dates to which call number applies"] == "Volumes/dates auxquels s'applique la cote"


def test_french_counts():
    i18n.set_language("fr")
    assert [i18n.counted("{n} error", "{n} errors", count) for count in (0, 1, 1200)] == [
        "0 erreur",
        "1 erreur",
        "1 200 erreurs",
    ]


def test_the_commands_follow_the_system_unless_told(make_file, monkeypatch):
    path = make_file(iso("070 5#$aSF1"))
    monkeypatch.setenv("LANGUAGE", "fr_CA")
    assert "L'indicateur 1" in cli("check", path).stdout
    assert "Indicator 1" in cli("check", path, "--lang=en").stdout
