"""MarcEdit text after Notepad, Word or a mail program."""

import email.message
import io
import quopri
import re
import textwrap
import zipfile

import pytest

from marcedit_cn.errors import InputError
from marcedit_cn.rules.checker import Checker
from tests.records import cli, field, read_all

NOTE = "A long note on the keeping of fowls, with one line too many for a mail program, as bulletin "
NOTE += (
    "#12 of the series says, and several more words to fill a third line and then part of a fourth one. " * 2
)
RECORD = rf"""=LDR  00000nam a2200000 a 4500
=001  r1
=008  990101nuuuuuuuudcu\\\\\\\\\\\000\0\eng\d
=070  0\$aSF485$b.R63 1921
=245  10$aPoultry <and eggs>
=520  \\$a{NOTE}Café.
=900  \\$a<last>
"""
CLEAN = RECORD + "\n" + RECORD.replace("r1", "r2")


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def wrapped(width, end="\n"):
    return each_line(lambda line: end.join(textwrap.wrap(line, width, break_on_hyphens=False)))


quoted = each_line(lambda line: f"> {line}".rstrip())
HARMLESS = {
    "a space at each line's end": each_line(lambda line: line + " "),
    "padded to a column": each_line(lambda line: line.ljust(80)),
    "uneven spaces": each_line(lambda line: line + " " * (len(line) % 4)),
    "tabs at the ends": each_line(lambda line: line + "\t"),
    "no-break spaces at the ends": each_line(lambda line: line + "\xa0"),
    "no-break spaces for blanks": lambda text: (
        text.replace("  ", "\xa0 ").replace("m a22", "m\xa0a22").replace("\\", "\xa0")
    ),
    "indented": each_line(lambda line: "    " + line),
    "quoted": quoted,
    "quoted twice": lambda text: "On Monday she wrote:\n" + quoted(quoted(text)),
    "double spaced": lambda text: text.replace("\n", "\n\n"),
    "a page break": lambda text: text.replace("\n\n", "\n\n\f"),
    "comments": lambda text: (
        "# ours\n" + re.sub("(=070|=245|=900)", r"# =050  see to this\n\1", text) + "#end\n"
    ),
}
WRAPPED = {
    **{f"wrapped at {width}": wrapped(width) for width in range(50, 100, 3)},
    "flowed": wrapped(72, " \n"),
    "folded": each_line(lambda line: "\n".join(textwrap.wrap(line, 70, drop_whitespace=False))),
    "wrapped and padded": lambda text: HARMLESS["padded to a column"](wrapped(72)(text)),
    "wrapped and quoted": lambda text: quoted(wrapped(72)(text)),
    "quoted and wrapped": lambda text: wrapped(72)(quoted(text)),
    "wrapped and double spaced": lambda text: wrapped(72)(text).replace("\n", "\n\n"),
    "cut inside words": each_line(lambda line: "\n".join(re.findall(".{1,76}", line))),
}


def read(text, newline="\r\n"):
    return read_all(text.replace("\n", newline).encode())


@pytest.mark.parametrize("newline", ["\r\n", "\n", "\r"])
@pytest.mark.parametrize("name", [*HARMLESS, *WRAPPED])
def test_it_reads_as_the_clean_file_and_an_edit_touches_one_line(name, newline):
    records = read((HARMLESS | WRAPPED)[name](CLEAN), newline)
    assert [(each.leader, each.fields()) for each in records] == [
        (each.leader, each.fields()) for each in read(CLEAN)
    ]
    for record in records:
        assert [damage.kind for damage in record.damage] == ["wrapped-line"] * (name in WRAPPED)
        edited = record.replaced(2, field("070 0#$aSF486"))
        line = re.search(rb"=070[^\r\n]*", record.raw)[0]
        assert edited.to_bytes() == record.raw.replace(line, b"=070  0\\$aSF486")
        added = record.inserted(3, field("090 ##$aSF1"))
        assert read_all(added.to_bytes())[0].fields() == added.fields()


def test_a_space_that_ends_one_field_is_data_even_when_all_are_padded():
    text = RECORD.replace("1921", "1921 ")
    for (record,) in (read(text), read(HARMLESS["a space at each line's end"](text))):
        assert [each.rule for each in Checker().check(record)] == ["stray-space"]


def test_a_comment_outlives_a_fix_and_the_loss_of_its_neighbours():
    (record,) = read(RECORD.replace("1921\n", "1921 \n# check this\n"), "\n")
    assert Checker().fix(record).to_bytes() == record.raw.replace(b"1921 \n", b"1921\n")
    assert b"\\d\n# check this\n=520" in record.replaced(3, None).replaced(2, None).to_bytes()
    assert b"# check this\n=245" in record.inserted(0, field("005 1")).to_bytes()
    assert record.revised([0]).to_bytes().endswith(b"r1\n# check this")


def test_a_conversion_says_that_comments_are_lost(make_file, tmp_path):
    path = make_file(HARMLESS["comments"](CLEAN).encode(), name="in.mrk")
    assert "would lose its comments" in cli("convert", path, "-o", tmp_path / "out.mrc").stderr


@pytest.mark.parametrize("signature", ["\nThanks,\nJo\n", "-- \nJo\n", "Sent from my phone\n"])
def test_a_signature_is_named_and_joins_no_field(signature):
    (record,) = read("Hello,\n\n" + RECORD + signature)
    assert (record.fields(), [each.kind for each in record.damage]) == (
        read(RECORD)[0].fields(),
        ["stray-line"],
    )


def test_a_line_broken_by_hand_before_a_delimiter_gains_no_space():
    assert read(RECORD.replace("$b.R63", "\n   $b.R63"))[0].fields() == read(RECORD)[0].fields()


def test_a_unimarc_leader_may_have_lost_its_last_blank():
    (record,) = read("=LDR  00000nam0 2200000   450\n=200  1\\$aLes poules\n")
    assert (record.leader[20:], record.damage) == ("450 ", ())


def docx():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr("word/document.xml", CLEAN)
    return data.getvalue()


def attached():
    message = email.message.EmailMessage()
    message.add_attachment(CLEAN.encode(), "application", "octet-stream", filename="copy.mrk")
    return message.as_bytes()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"{\\rtf1\\ansi\n" + CLEAN.encode().replace(b"\n", b"\\par\n") + b"}", "Rich Text Format"),
        (docx(), "word processor"),
        (b"\xd0\xcf\x11\xe0" + bytes(500) + b"\r" + CLEAN.encode(), "word processor"),
        (quopri.encodestring(CLEAN.encode()), "quoted-printable"),
        (attached(), "mail message"),
        (b"<html><p>" + CLEAN.encode(), "web page"),
    ],
    ids=["rtf", "docx", "doc", "quoted-printable", "attachment", "html"],
)
def test_what_cannot_be_read_is_named(data, cause):
    with pytest.raises(InputError, match=f"^test is not a MARC file: .*{cause}"):
        read_all(data)


def test_an_address_wrapped_at_its_equals_sign_opens_no_record():
    text = RECORD + "=856  40$uhttps://example.org/" + "x" * 40 + "?id\n=000123\n"
    assert len(read(text)) == 1


def test_a_field_that_has_lost_its_equals_sign_does_not_join_the_one_above():
    (record,) = read(RECORD.replace("=245", "245"))
    assert (record.first("070").get("b"), [each.kind for each in record.damage]) == (
        ".R63 1921",
        ["stray-line"],
    )


def test_an_address_too_long_for_a_line_gains_no_space():
    text = RECORD + "=856  40$uhttps://example.org/" + "x" * 150 + "\n"
    address = text.splitlines()[-1].removeprefix("=856  ")
    cut = wrapped(72)(RECORD) + "=856\n" + wrapped(72)(address)
    assert read(cut)[0].fields() == read(text)[0].fields()
