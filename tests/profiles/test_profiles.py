import json

import pytest

from marcedit_cn.bundled import RESOURCES
from marcedit_cn.errors import InputError
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.profiles.loader import BUNDLED, local_folder
from marcedit_cn.profiles.shape import check_profile
from marcedit_cn.rules import RULES
from marcedit_cn.rules.checker import Checker, Practice, load_profile
from tests.records import decoded, field

EXTENDS = [{"class": "version", "version": 1}, {"class": "extends", "profile": "marc21-bib"}]
TAGS = {
    "marc21-bib": "050 051 055 060 061 070 071 080 082 083 084 085 086 090 092 096 098 099 852",
    "marc21-authority": "050 053 055 060 065 070 080 082 083 086 087 090 646",
    "marc21-holdings": "852",
    "unimarc-bib": "675 676 680 686 852",
    "unimarc-authority": "675 676 680 686",
}


@pytest.fixture
def local(tmp_path):
    def make(rules=(), **members):
        path = tmp_path / "ours.json"
        path.write_text(json.dumps({"rules": [*EXTENDS, *rules], **members}))
        return str(path)

    return make


def findings(profile, *fields, **options):
    return [
        (each.rule, each.severity)
        for each in Checker(Practice((profile,))).check(decoded(*fields, **options))
    ]


@pytest.mark.parametrize("name", BUNDLED)
def test_bundled_profiles_pass_the_check_that_local_ones_get(name):
    check_profile(json.loads((RESOURCES / "profiles" / f"{name}.json").read_bytes()), RULES)
    profile = load_profile(name)
    assert " ".join(profile.fields) == TAGS[profile.kind]
    assert all(
        each.label and each.description and each.url.startswith("https://")
        for each in profile.fields.values()
    )


def test_a_new_field_has_its_mandatory_subfields():
    assert to_notation(load_profile("marc21-authority").fields["055"].new_field("CaOON")) == "055 #4$a$5CaOON"
    assert to_notation(load_profile("marc21-bib").fields["070"].new_field()) == "070 ##$a"


def test_oclc_input_standards_follow_the_encoding_level():
    profile = load_profile("oclc-bib")
    assert [profile.is_full(f"00000nam a2200000{level}a 4500") for level in " I7K"] == [
        True,
        True,
        False,
        False,
    ]
    assert profile.fields["070"].subfields["6"].system_supplied


def test_a_library_can_require_a_field(local):
    profile = local(fields={"090": {"required": True, "repeatable": False}})
    assert findings(profile) == [("missing-field", "error")]
    assert findings(profile, "090 ##$aSF1", "090 ##$aSF485") == [("repeated-field", "error")]


def test_a_library_can_add_a_tag_and_a_prefix(local):
    tag = {
        "label": "Ours",
        "subfields": {"a": {"label": "Number"}},
        "rules": [{"class": "scheme", "scheme": "lc"}],
    }
    profile = local([{"class": "prefix", "prefixes": ["ref"]}], fields={"949": tag})
    assert findings(profile, "949 ##$aref SF485") == []
    assert findings(profile, "949 ##$aref SF48l") == [("letter-for-digit", "warning")]


@pytest.mark.parametrize(("severity", "expected"), [("error", [("letter-for-digit", "error")]), ("off", [])])
def test_a_library_can_change_a_severity(local, severity, expected):
    assert (
        findings(
            local([{"class": "severity", "rule": "letter-for-digit", "severity": severity}]), "070 0#$aHCl06"
        )
        == expected
    )


def test_a_profile_in_the_users_folder_goes_by_its_name():
    local_folder().mkdir(parents=True)
    (local_folder() / "ours.json").write_text(json.dumps({"rules": EXTENDS}), encoding="utf-8-sig")
    assert load_profile("ours").kind == "marc21-bib"


@pytest.mark.parametrize(
    ("members", "place"),
    [
        ({"rules": [{"class": "magic"}]}, "/rules/2/class"),
        ({"rules": [{"class": "severity", "rule": "no-such", "severity": "off"}]}, "/rules/2/rule"),
        ({"rules": [{"class": "version", "version": 5}]}, "/rules/2/version"),
        ({"fields": {"070": {"required": "yes"}}}, "/fields/070/required"),
        ({"fields": {"070": {"subfields": {"a": {"pattern": "("}}}}}, "/fields/070/subfields/a/pattern"),
        *(
            ({"fields": {"070": {"subfields": {"a": {"pattern": bad}}}}}, "/fields/070/subfields/a/pattern")
            for bad in ("(?a)(?u)x", "x{99999999999}", "(" * 5000)
        ),
        ({"fields": {"70": {}}}, "/fields"),
    ],
)
def test_a_mistake_is_reported_with_file_and_place(local, members, place):
    with pytest.raises(InputError, match=rf"ours\.json, at {place}:"):
        load_profile(local(**members))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{\n"title": }', "line 2, column 10"),
        ('{"rules": [{"class": "extends", "profile": "ours.json"}]}', "extends itself"),
        ("{}", "must name"),
        ("{“title”: “Ours”}", "line 1, column 2: a curly quotation mark"),
        ('{"title": "Ours",\n}', "comma"),
        ("// ours\n{}", "no comments"),
        ('{"rules": [{"class": "version", "version": "1"}]}', "without quotation marks"),
        ('{\n"title": "R\udce9f"}', "line 2: the text is not UTF-8"),
        ('{"fields": {"008": {"positions": {}}}}', "at /fields/008: Avram's “positions” is not supported"),
    ],
)
def test_other_mistakes(tmp_path, text, cause):
    (tmp_path / "ours.json").write_text(text, "utf-8", "surrogateescape")
    with pytest.raises(InputError, match=cause):
        load_profile(str(tmp_path / "ours.json"))


def test_omitted_subfields_are_gone_until_a_later_profile_defines_them(tmp_path):
    assert not {"0", "1"} & load_profile("marc21-authority-1999").fields["070"].subfields.keys()
    rules = [{"class": "extends", "profile": "marc21-authority-1999"}]
    ours = {"rules": rules, "fields": {"070": {"subfields": {"0": {"label": "Ours", "total": 3}}}}}
    (tmp_path / "ours.json").write_text(json.dumps(ours))
    assert {"0", "1"} & load_profile(str(tmp_path / "ours.json")).fields["070"].subfields.keys() == {"0"}


@pytest.mark.parametrize("name", BUNDLED)
def test_bundled_profiles_keep_to_avram(name):
    """The keys are those of its metaschema, which allows null only for an indicator."""
    described = {"label", "description", "url"}
    element = described | {"repeatable", "required", "deprecated", "rules"}
    data = json.loads((RESOURCES / "profiles" / f"{name}.json").read_bytes())
    assert data.keys() <= {"title", "description", "url", "profile", "family", "language", "rules", "fields"}
    for definition in data["fields"].values():
        assert definition.keys() <= element | {"tag", "indicator1", "indicator2", "subfields"}
        indicators = list(filter(None, map(definition.get, ("indicator1", "indicator2"))))
        subfields = list(definition.get("subfields", {}).values())
        assert all(each.keys() <= described | {"codes"} for each in indicators)
        assert all(each.keys() <= element | {"code", "codes", "pattern"} for each in subfields)
        for codes in (each.get("codes", "") for each in indicators + subfields):
            for code in () if isinstance(codes, str) else codes.values():
                assert isinstance(code, str) or code.keys() <= {"label", "description", "deprecated"}


@pytest.mark.parametrize("name", BUNDLED)
def test_every_field_has_conventions_and_sound_examples(name):
    checker = Checker(Practice((name,)))
    for tag, definition in load_profile(name).fields.items():
        assert (tag, bool(definition.conventions), bool(definition.examples)) == (tag, True, True)
        for example in () if definition.deprecated else definition.examples:
            findings = checker.check(decoded(f"{tag} {example}", kind=name))
            assert [(example, each.message) for each in findings if each.is_problem] == []


@pytest.mark.parametrize(
    ("name", "notation", "codes"),
    [
        ("marc21-bib", "070 0#$aSF1", "ab"),
        ("marc21-bib", "086 0#$aA 1.2:", "a"),
        ("marc21-bib", "086 ##$aA 1.2:", "a2"),
        ("marc21-authority", "055 #0$aSF1", "abd"),
        ("marc21-authority", "055 #4$aSF1", "abd5"),
        ("unimarc-bib", "676 ##$a636", "avz"),
        ("unimarc-bib", "686 ##$aW1", "ab2v"),
    ],
)
def test_the_usual_subfields_follow_the_indicators(name, notation, codes):
    assert load_profile(name).fields[notation[:3]].usual_codes(field(notation)) == codes
