"""MARC-in-JSON: one record, an array of them, or one on each line."""

import json
import re
from collections.abc import Iterator
from typing import Any

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, later
from marcedit_cn.marc import encodings
from marcedit_cn.marc.field import Field, Subfield
from marcedit_cn.marc.format import MAX_NESTING, Format, Span, check_fields, stray_text_losses
from marcedit_cn.marc.leader import check_leader
from marcedit_cn.marc.record import Decoded, Record, Revision, Unreadable

_decode = json.JSONDecoder(strict=False).raw_decode
_RECORD_START = re.compile(r'\{\s*"(?:leader|fields)"\s*:')
_PUNCTUATION = re.compile(r"[\s,:]*")
_SURROGATE = re.compile("[\ud800-\udfff]")


class MarcJson(Format):
    name = "MARC-in-JSON"
    extensions: tuple[str, ...] = (".json", ".mij")
    header, separator, footer = b"[\n", b",\n", b"\n]\n"
    is_unicode = True

    def split(self, data: bytes, final: bool) -> tuple[list[Span], int]:
        text = data.decode("latin-1")  # so that offsets are byte offsets
        spans: list[Span] = []
        at = depth = 0
        while (start := text.find("{", at)) >= 0:
            try:
                value, at = _decode(text, start)
            except (ValueError, RecursionError):
                following = _RECORD_START.search(text, start + 1)
                if not following and not final and depth < MAX_NESTING and text.count('"fields"', start) < 2:
                    return spans, start
                if _RECORD_START.match(text, start):
                    at = following.start() if following else len(text)
                    spans.append((start, start + len(text[start:at].rstrip(", \t\r\n"))))
                    continue
            else:
                if "fields" in value or "leader" in value:
                    spans.append((start, at))
                    depth = 0
                    continue
                if '"fields"' not in text[start:at]:
                    continue
            # A wrapper, such as {"records": [...]}: look inside it.
            at, depth = start + 1, depth + 1
            if depth > MAX_NESTING:
                raise InputError(_("It is nested more than {limit} levels deep.", limit=MAX_NESTING))
        return spans, len(data)

    def read(self, raw: bytes, encoding: str = "") -> Record:
        try:
            return JsonRecord(raw, encoding)
        except json.JSONDecodeError as error:
            cause = cause_of_json_error(error)
            return Unreadable(
                raw, _("Its JSON is broken at its line {line}: {cause}.", line=error.lineno, cause=cause)
            )
        except RecursionError:
            return Unreadable(raw, _("It is nested more than {limit} levels deep.", limit=MAX_NESTING))
        except InputError as error:
            return Unreadable(raw, str(error))
        except (ValueError, TypeError, AttributeError):
            return Unreadable(raw, _("It is JSON, but does not have the shape of a MARC record."))

    def write(self, record: Record, encoding: str) -> bytes:
        value = {"leader": record.leader, "fields": [_to_json(field) for field in record.fields()]}
        return json.dumps(value, ensure_ascii=False).encode()

    def losses(self, record: Record) -> list[str]:
        return stray_text_losses(record)


class MarcJsonLines(MarcJson):
    name = "MARC-in-JSON Lines"
    extensions = (".jsonl", ".ndjson")
    header, separator, footer = b"", b"\n", b"\n"


DOUBLE_THE_BACKSLASH = later(
    r"a backslash must be typed twice, as in C:\\exports\\nal.mrc; in a path, C:/exports/nal.mrc will do too"
)


def cause_of_json_error(error: json.JSONDecodeError) -> str:
    """Name what a word processor or a hand edit has left there, in place of what the parser wanted."""
    found = error.doc[error.pos : error.pos + 2]
    if found.startswith(tuple("“”„‘’«»")):
        return _("a curly quotation mark stands for a straight one")
    if found[:1].isspace():
        return _("there is a no-break space")
    if found.startswith(("//", "/*", "#")):
        return _("JSON has no comments")
    if found.startswith(("}", "]")) and error.doc[: error.pos].rstrip().endswith(","):
        return _("there is a comma after the last item")
    if found and not error.doc[: error.pos].strip():
        return _("there is text before the opening brace")
    if error.msg.startswith("Invalid \\"):
        return _(DOUBLE_THE_BACKSLASH)
    return error.msg


def _to_json(field: Field) -> dict[str, Any]:
    if field.is_control:
        return {field.tag: field.text}
    subfields = [{code: value} for code, value in field.subfields]
    return {field.tag: {"ind1": field.ind1 or " ", "ind2": field.ind2 or " ", "subfields": subfields}}


def _string(value: object) -> str:
    if isinstance(value, dict | list):
        raise TypeError(value)
    text = "" if value is None else str(value)
    return text if text.isascii() else _SURROGATE.sub("\ufffd", text)


def _read_fields(items: object) -> Iterator[Field]:
    if not isinstance(items, list):
        raise InputError(_("It is JSON, but has no list of “fields”."))
    for count, item in enumerate(items, 1):
        try:
            yield _from_json(item)
        except (ValueError, TypeError, KeyError, AttributeError):
            raise InputError(
                _("Its field {count} is not one tag with either a text or “subfields”.", count=count)
            ) from None


def _from_json(item: dict[str, Any]) -> Field:
    ((tag, value),) = item.items()
    if not isinstance(value, dict):
        return Field(_string(tag), text=_string(value))
    pairs = (pair for subfield in value["subfields"] for pair in subfield.items())
    subfields = tuple(Subfield(_string(code), _string(text)) for code, text in pairs)
    return Field(_string(tag), _string(value.get("ind1")), _string(value.get("ind2")), subfields)


def _members(text: str, opening: int) -> Iterator[Span]:
    """The spans of an array's items, or of an object's keys and values in turn."""
    at = opening + 1
    while (gap := _PUNCTUATION.match(text, at)) and text[gap.end()] not in "]}":
        at = _decode(text, gap.end())[1]
        yield gap.end(), at


class JsonRecord(Decoded):
    def __init__(self, raw: bytes, encoding: str) -> None:
        encoding, remarks = encodings.choose_for_text(raw, encoding)
        # Numbers stay as written: a class 1.90 must not become 1.9.
        value = json.loads(encodings.decode(raw, encoding), strict=False, parse_float=str, parse_int=str)
        super().__init__(_string(value.get("leader")), _read_fields(value.get("fields")))
        self.raw, self.encoding = raw, encoding
        self.damage = check_leader(self.leader) + check_fields(self._fields) + remarks
        if not self._fields:
            self.locked = _("It has no fields.")

    def rewrite(self, revision: Revision) -> bytes:
        text = self.raw.decode("latin-1")
        members = list(_members(text, 0))
        values = {
            _decode(text, key[0])[0]: span for key, span in zip(members[::2], members[1::2], strict=True)
        }
        spans = list(_members(text, values["fields"][0]))
        gap = text[spans[0][1] : spans[1][0]] if len(spans) > 1 else ","
        items = [
            text[slice(*spans[slot])] if isinstance(slot, int) else self._dump(slot, gap)
            for slot in revision.slots
        ]
        edits = [(spans[0][0], spans[-1][1], gap.join(items))]
        if revision.leader != self.leader and "leader" in values:
            edits.append((*values["leader"], json.dumps(revision.leader)))
        for start, end, replacement in sorted(edits, reverse=True):
            text = text[:start] + replacement + text[end:]
        return text.encode("latin-1")

    @staticmethod
    def _dump(field: Field, gap: str) -> str:
        """Lay a field out like its neighbours."""
        if "\n" in gap:
            return json.dumps(_to_json(field), indent=2).replace("\n", gap[gap.index(",") + 1 :])
        return json.dumps(_to_json(field), separators=(", ", ": ") if " " in gap else (",", ":"))
