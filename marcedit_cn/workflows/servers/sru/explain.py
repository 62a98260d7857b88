"""What a server says of itself in its reply to `explain`, and the indexes that follow from that."""

import re
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from marcedit_cn.workflows.servers.protocol import CONTROL, ISBN, ISSN, LCCN, PAGE, SCHEMA, TITLE, Explanation
from marcedit_cn.workflows.servers.sru.replies import not_xml, refuse_declaration

# The names that an index goes by in any context set, the best first. A wider one does no harm,
# since each record that comes is placed by its own identifiers.
_WIDER = ("standardidentifier", "identifier", "anywhere", "serverchoice")
_INDEX_NAMES = {
    ISBN: ("isbn", *_WIDER),
    ISSN: ("issn", *_WIDER),
    LCCN: ("lccn", "lccardnumber", "lccontrolnumber", *_WIDER),
    CONTROL: ("othersystemnumber", "systemcontrolnumber", *_WIDER),
    TITLE: ("title",),
}
_OWN_NUMBERS = "rec."  # its `identifier` is the server's number for a record
_PLAIN_NAME = re.compile(r"[\w.-]{1,80}")
_MARCXML = re.compile(r"marc(?:21)?.?xml|marc21/slim", re.IGNORECASE)


class _Builder(TreeBuilder):
    doctype = staticmethod(refuse_declaration)


def _indexes(root: Element) -> list[str]:
    searched = (index for index in root.iterfind(".//{*}index") if index.get("search") != "false")
    names = (
        ".".join(filter(None, (name.get("set"), (name.text or "").strip())))
        for index in searched
        for name in index.iterfind("{*}map/{*}name")
    )
    return [name for name in names if _PLAIN_NAME.fullmatch(name) and not name.startswith(_OWN_NUMBERS)]


def _called(indexes: list[str], name: str) -> list[str]:
    return [each for each in indexes if re.sub("[_-]", "", each.rpartition(".")[2].lower()) == name]


def _schema(root: Element) -> str:
    names = [
        each.get("name", "")
        for each in root.iterfind(".//{*}schema[@name]")
        if _MARCXML.search(f"{each.get('name')} {each.get('identifier')}")
    ]
    return names[0] if names and SCHEMA not in names else SCHEMA


def read_explanation(body: bytes) -> Explanation:
    """Raises RequestError if it is not XML."""
    parser = XMLParser(target=_Builder())
    try:
        parser.feed(body.lstrip())
        root = parser.close()
    except (ParseError, LookupError, ValueError):
        raise not_xml() from None
    listed, most = _indexes(root), root.findtext(".//{*}setting[@type='maximumRecords']", "").strip()
    return Explanation(
        {
            kind: [each for name in names for each in _called(listed, name)]
            for kind, names in _INDEX_NAMES.items()
        },
        _schema(root),
        min(int(most), PAGE) if re.fullmatch("[1-9][0-9]{0,8}", most) else PAGE,
    )
