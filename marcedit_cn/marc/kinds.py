"""Which MARC format a record is in, and what to call the record."""

import re

from marcedit_cn.marc.record import Record

_CODED_DATA = re.compile(r"\d{8}|[\d |#-]{8}[a-z|].{14}")
_UNIMARC_BIB_100 = 34  # characters, up to the optional script; an authority record has 24
_TITLE_NOISE = dict.fromkeys(map(ord, "\x88\x89\x98\x9c"))  # non-sorting marks


def is_unimarc(record: Record) -> bool:
    if record.find("008") is not None and record.find("200") is None:
        return False
    tags, general = record.tags, record.first("100")
    if general and _CODED_DATA.match(general.get("a")):
        return True
    if "008" in tags or "245" in tags:
        return False
    return "200" in tags or record.leader[20:24] in ("450 ", "45  ")


def kind_of(record: Record) -> str:
    """The id of the record's own format, which is also that of its default profile."""
    record_type = record.leader[6:7] or "a"
    if is_unimarc(record):
        # Some tools write x in Leader/06 of a bibliographic record. The length of its 100 shows what it is.
        is_authority = record_type in "xyz" and len(record.control("100")) < _UNIMARC_BIB_100
        return "unimarc-authority" if is_authority else "unimarc-bib"
    if record_type == "z":
        return "marc21-authority"
    return "marc21-holdings" if record_type in "uvxy" else "marc21-bib"


def title_of(record: Record, kind: str) -> str:
    """The title, the heading, or for holdings the location."""
    if kind.endswith("authority"):
        block = "1" if kind.startswith("marc21") else "2"
        tag, codes = next((tag for tag in record.tags if tag[:1] == block), ""), "abcdfnpqtvxyz"
    elif kind == "marc21-holdings" and "245" not in record.tags:
        tag, codes = "852", "abc"
    else:
        tag, codes = ("200", "aehi") if kind == "unimarc-bib" else ("245", "abknp")
    field = record.first(tag)
    title = " ".join(field.values(codes)).rstrip(" /:;,=").lstrip() if field else ""
    return title if title.isascii() else title.translate(_TITLE_NOISE)
