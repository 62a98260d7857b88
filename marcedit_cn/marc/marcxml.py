"""MARCXML and MarcXchange, alone or inside any envelope.

Records are cut out of the stream and parsed one by one, without the document's DTD. So no entity
can be expanded or fetched, and one broken record cannot hide the next.
"""

import codecs
import re
from string import ascii_letters, ascii_lowercase, digits, punctuation
from xml.parsers import expat

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc import encodings
from marcedit_cn.marc.field import Field, Subfield
from marcedit_cn.marc.format import MAX_NESTING, Format, Span, check_fields, stray_text_losses
from marcedit_cn.marc.kinds import is_unimarc
from marcedit_cn.marc.leader import check_leader, framed, framing_losses
from marcedit_cn.marc.record import Damage, Decoded, Record, Revision, Unreadable

_PREFIX = rb"(?:[\w.-]{1,40}:)?"
_TOKEN = re.compile(
    rb"<(?:!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)|(/?)" + _PREFIX + rb"record(?:\s[^<>]*+)?>)", re.DOTALL
)
_MARC_CHILD = re.compile(rb"<" + _PREFIX + rb"(?:leader|controlfield|datafield)[\s/>]")
_DECLARED = re.compile(rb"<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_TAG = re.compile(rb"""<(?:[^>"']|"[^"]*"|'[^']*')*+>""")
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_FORBIDDEN_BYTES = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_CURLY_ATTRIBUTE = re.compile(r"<[^<>]{1,80}=\s*[“”„‘’«»]")
# Some Java programs write a character beyond U+FFFF as references to its two surrogates.
_SURROGATE_REFERENCES = re.compile(rb"&#(x[dD][89abAB]\w\w|5[56]\d{3});&#(x[dD][c-fC-F]\w\w|5[67]\d{3});")
# What MARC21slim.xsd allows.
_SCHEMA_LEADER = re.compile(r"[\d ]{5}[\dA-Za-z ][\dA-Za-z][\dA-Za-z ]{3}22[\d ]{5}[\dA-Za-z ]{3}", re.ASCII)
_SCHEMA_CONTROL_TAG = re.compile("00[1-9A-Za-z]")
_SCHEMA_TAG = re.compile("(?!00)([0-9A-Z]{3}|[0-9a-z]{3})")
_SCHEMA_INDICATORS = frozenset(("", *digits, *ascii_lowercase, " "))
_SCHEMA_CODES = frozenset(digits + ascii_letters + punctuation) - {"@", "|"}
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})


class MarcXml(Format):
    name = "MARCXML"
    extensions = (".xml", ".marcxml")
    header = b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n'
    separator = b"\n"
    footer = b"\n</collection>\n"
    is_unicode = True

    def __init__(self, head: bytes = b"") -> None:
        """`head` is the start of the file, which may declare an encoding."""
        declared = _DECLARED.search(head[:200])
        name = declared[1].decode() if declared else "utf-8"
        try:
            encoding = codecs.lookup(name).name
            ascii_based = b"<a>".decode(encoding, "replace") == "<a>"
        except (LookupError, UnicodeError):
            encoding, ascii_based = "utf-8", True
        # UTF-16 reaches a format already transcoded.
        self._encoding = encoding if ascii_based else "utf-8"

    def split(self, data: bytes, final: bool) -> tuple[list[Span], int]:
        spans: list[Span] = []
        start, done = -1, 0
        for token in _TOKEN.finditer(data):
            if token[1] is None:
                continue
            # An envelope's own <record> holds no MARC elements before the next record tag.
            if start >= 0 and _MARC_CHILD.search(data, start, token.start()):
                done = token.end() if token[1] else token.start()
                spans.append((start, done))
            start = -1 if token[1] or token[0].endswith(b"/>") else token.start()
            done = token.end() if start < 0 else start
        if final and start >= 0 and _MARC_CHILD.search(data, start):
            spans.append((start, len(data)))
        return spans, len(data) if final else done

    def read(self, raw: bytes, encoding: str = "") -> Record:
        if encoding not in self.encodings:
            wrongly_declared = self._encoding == "utf-8" or (not raw.isascii() and encodings.is_utf8(raw))
            encoding = encodings.text_encoding(raw) if wrongly_declared else self._encoding
        try:
            record = XmlRecord(raw, encoding)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if _CURLY_ATTRIBUTE.search(encodings.decode(raw, encoding)):
                cause = _("a curly quotation mark stands for a straight one")
            return Unreadable(
                raw, _("Its XML is broken at its line {line}: {cause}.", line=error.lineno, cause=cause)
            )
        except InputError as error:
            return Unreadable(raw, str(error))
        if encoding != self._encoding and not raw.isascii():
            claimed, found = encodings.name_of(self._encoding), encodings.name_of(encoding)
            message = _("The file says {claimed}, but the text is {found}.", claimed=claimed, found=found)
            record.damage += (Damage("mislabelled-encoding", message),)
        return record

    def write(self, record: Record, encoding: str) -> bytes:
        lines = [f"<leader>{_escape(_leader(record))}</leader>"]
        lines += (_element(field, "", "\n  ", "\n    ") for field in record.fields())
        return ("<record>\n  " + "\n  ".join(lines) + "\n</record>").encode("utf-8", "replace")

    def losses(self, record: Record) -> list[str]:
        odd = (field for field in record.fields() if _FORBIDDEN.search(field.content().replace("\x1f", "")))
        lost = stray_text_losses(record) + [_("control characters in {tag}", tag=each.tag) for each in odd]
        return lost + framing_losses(record) if len(record.leader) == 24 else lost

    def faults(self, record: Record) -> list[str]:
        if is_unimarc(record):
            return []  # the schema is MARC 21's, and no UNIMARC leader passes it
        leader, fields = _leader(record), record.fields()
        faults = [] if len(leader) == 24 and _SCHEMA_LEADER.match(leader) else [_("the leader")]
        first_data = next((at for at, field in enumerate(fields) if not field.is_control), len(fields))
        return faults + [each.tag for at, each in enumerate(fields) if not _is_valid(each, at < first_data)]


def _leader(record: Record) -> str:
    """In a leader of the wrong length, the framing codes cannot be found."""
    return framed(record) if len(record.leader) in (0, 24) else record.leader


def _is_valid(field: Field, among_controls: bool) -> bool:
    if field.is_control:
        return among_controls and bool(_SCHEMA_CONTROL_TAG.fullmatch(field.tag))
    return (
        bool(field.subfields and _SCHEMA_TAG.fullmatch(field.tag))
        and {field.ind1, field.ind2} <= _SCHEMA_INDICATORS
        and all(code in _SCHEMA_CODES for code, _value in field.subfields)
    )


def _one_reference(pair: re.Match[bytes]) -> bytes:
    """It is padded to the length of the two, so that every offset stays true."""
    try:
        halves = "".join(chr(int(half.replace(b"x", b"0x"), 0)) for half in pair.groups())
        point = ord(halves.encode("utf-16", "surrogatepass").decode("utf-16"))
    except (ValueError, TypeError):
        return pair[0]
    return b"&#%0*d;" % (len(pair[0]) - 3, point)


def _escape(text: str) -> str:
    return _FORBIDDEN.sub("", text).translate(_ESCAPES)


def _quoted(text: str) -> str:
    return '"' + _escape(text).replace('"', "&quot;").replace("\t", "&#9;").replace("\n", "&#10;") + '"'


def _element(field: Field, prefix: str, indent: str, inner: str, stray: str = "") -> str:
    if field.is_control:
        return f"<{prefix}controlfield tag={_quoted(field.tag)}>{_escape(field.text)}</{prefix}controlfield>"
    subfields = "".join(
        f"{inner}<{prefix}subfield code={_quoted(code)}>{_escape(value)}</{prefix}subfield>"
        for code, value in field.subfields
    )
    attributes = (
        f"tag={_quoted(field.tag)} ind1={_quoted(field.ind1 or ' ')} ind2={_quoted(field.ind2 or ' ')}"
    )
    return f"<{prefix}datafield {attributes}>{_escape(stray)}{subfields}{indent}</{prefix}datafield>"


class _Parser:
    """Collects a record's leader and fields, and where each of their elements lies."""

    def __init__(self, data: bytes) -> None:
        self.leader = ""
        self.leader_span: Span | None = None
        self.fields: list[Field] = []
        self.spans: list[Span] = []
        self.entities: set[str] = set()
        self._data = data
        self._open: list[tuple[dict[str, str], int, list[str]]] = []
        self._subfields: list[Subfield] = []
        self._expat = parser = expat.ParserCreate("utf-8")
        parser.UseForeignDTD(True)  # makes an unknown entity a skipped one, not an error
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.SkippedEntityHandler = self._entity
        try:
            parser.Parse(data, True)
        finally:
            del self._expat  # or the handlers would keep a cycle alive

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self._open) >= MAX_NESTING:
            raise InputError(_("It is nested more than {limit} levels deep.", limit=MAX_NESTING))
        self._open.append((attributes, self._expat.CurrentByteIndex, []))

    def _text(self, text: str) -> None:
        self._open[-1][2].append(text)

    def _entity(self, name: str, is_parameter: bool) -> None:
        self.entities.add(name)
        self._text(f"&{name};")

    def _end(self, name: str) -> None:
        attributes, start, pieces = self._open.pop()
        name, text = name.rpartition(":")[2], "".join(pieces)
        if name == "subfield":
            self._subfields.append(Subfield(attributes.get("code", ""), text))
        elif name == "leader":
            self.leader, self.leader_span = text, self._span(start)
        elif name in ("controlfield", "datafield") and len(self._open) == 1:
            tag, ind1, ind2 = (attributes.get(key, "") for key in ("tag", "ind1", "ind2"))
            stray = text if name == "controlfield" else text.strip()
            self.fields.append(Field(tag, ind1, ind2, tuple(self._subfields), stray))
            self.spans.append(self._span(start))
            self._subfields = []
        elif len(self._open) > 1:
            self._text(text)  # markup inside a value

    def _span(self, start: int) -> Span:
        opening = _TAG.match(self._data, start)
        if opening and opening[0].endswith(b"/>"):
            return start, opening.end()
        return start, self._data.index(b">", self._expat.CurrentByteIndex) + 1


class XmlRecord(Decoded):
    def __init__(self, raw: bytes, encoding: str) -> None:
        self._data = raw if encoding == "utf-8" else encodings.decode(raw, encoding).encode()
        # Stand-ins of the same length keep every offset true.
        legal = _FORBIDDEN_BYTES.sub(b"?", self._data)
        if not encodings.is_utf8(legal):
            legal = legal.decode("utf-8", "surrogateescape").encode("utf-8", "replace")
        self._parsed = parsed = _Parser(_SURROGATE_REFERENCES.sub(_one_reference, legal))
        super().__init__(parsed.leader, parsed.fields)
        self.raw, self.encoding = raw, encoding
        self.damage = check_leader(self.leader) + check_fields(parsed.fields)
        if legal != self._data:
            self.damage += (Damage("undecodable-text", _("Bytes that XML does not allow are shown as “?”.")),)
        if parsed.entities:
            names = ", ".join(sorted(parsed.entities)[:5])
            self.damage += (
                Damage("undecodable-text", _("Entities are not expanded: {names}.", names=names)),
            )
        if not parsed.spans:
            self.locked = _("It has no fields.")
        elif encoding != "utf-8" and encodings.encode(self._data.decode(), encoding, "replace") != raw:
            self.locked = _("Its text cannot be written back unchanged in {encoding}.", encoding=encoding)

    def rewrite(self, revision: Revision) -> bytes:
        data, spans = self._data, self._parsed.spans
        # What stands before a field (indentation, a comment) stays with it, or with its replacement.
        gaps = {at: data[spans[at - 1][1] : spans[at][0]] for at in range(1, len(spans))}
        spare = {at: gap for at, gap in gaps.items() if at not in revision.slots[1:]}
        # A new field is laid out like the one that it replaces, or else like the last.
        replaced = (at for at, old in enumerate(self._fields) if old.subfields and at not in revision.slots)
        head, model = data[: spans[0][0]], data[slice(*spans[next(replaced, -1)])].decode("utf-8", "replace")
        indent = head[len(head.rstrip()) :].decode()
        prefix = model[1 : max(model.find(":", 0, model.find("field")), 0) + 1]
        nested = re.search(r">(\s*)<[^/]", model)
        inner = nested[1] if nested else indent
        if revision.leader != self.leader and self._parsed.leader_span:
            start, end = self._parsed.leader_span
            head = (
                head[:start]
                + head[start:end].replace(self.leader.encode(), revision.leader.encode())
                + head[end:]
            )
        body, last = [], -1  # the position of the last old field that was written or replaced
        for place, slot in enumerate(revision.slots):
            if isinstance(slot, int):
                gap, element, last = gaps.get(slot), data[slice(*spans[slot])], slot
            else:
                element = _element(slot, prefix, indent if inner else "", inner, slot.text).encode()
                gap = spare.pop(last + 1, None) if place else None
                last += last + 1 not in revision.slots
            body += [indent.encode() if gap is None else gap, element] if place else [element]
        body += (gap for gap in spare.values() if gap.strip())
        data = head + b"".join(body) + data[spans[-1][1] :]
        return (
            data
            if self.encoding == "utf-8"
            else encodings.encode(data.decode(), self.encoding, "xmlcharrefreplace")
        )
