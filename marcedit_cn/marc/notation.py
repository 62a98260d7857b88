"""One field as one line of text: `070 0#$aSF485$b.R63 1921`, and the notations of other programs.

A notation is data: how a line opens, its delimiter and its spacing. One reader and one writer serve them all.
"""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from marcedit_cn.marc import mnemonics
from marcedit_cn.marc.field import Field, Subfield

DOLLAR = "{dollar}"  # a dollar sign that is no delimiter
LEADER = "LDR"  # the tag that a leader's line is read with
_PRICE = re.compile(r"(\$[a-z] ?)\$(?=\d+[.,]\d\d\b)")  # as in $c$22.95
_DELIMITERS = ("\x1f", "ǂ", "‡", "$$", "$", "|")
_BLANKS = "#\\_"
_UNSTORABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_PICTURES = {point: 0x2400 + point for point in range(0x20)}


def _pattern(text: str) -> re.Pattern[str]:
    """IND is an indicator, SEEN is one that is not written as a space, and MARK is a delimiter."""
    for name, meaning in (("IND", r"[0-9#\\_ ]"), ("SEEN", r"[0-9#\\_]"), ("MARK", r"[\x1fǂ‡$|]")):
        text = text.replace(name, meaning)
    return re.compile(text)


# What may stand between the tag and the data, the likeliest first, each under an example that a test reads.
# The groups are a gap, an indicator, a gap, an indicator and a gap.
OPENINGS = {
    "050 _ 4 ‡aQA76": _pattern(r"( )([\w#\\ ])( )([\w#\\ ])( )(?=MARK)"),
    "050 #4$aQA76": _pattern(r"([ \t])(IND)()(IND)()(?=MARK)"),
    "050  4 QA76": _pattern(r"([ \t])(IND)()(IND)(\s+)"),
    "050 4QA76": _pattern(r"(?! \d[#\\_]?[$|‡])()([\d ])()([\d ])()(?!\s)"),
    "050  #4$aQA76": _pattern(r"([ \t]{2,3})(IND)()(IND)(\s+|(?=MARK))"),
    "050\t\t4\tQA76": _pattern(r"(\t)(IND?)(\t)(IND?)(\t)"),
    "050#4 $aQA76": _pattern(r"()(SEEN)()(IND)(\s*)"),
    "050 # 4$aQA76": _pattern(r"([ \t])(SEEN)( )(SEEN)(\s*)(?=MARK)"),
    # A web page drops the space of a blank indicator, and it could have been either.
    "070 0 $aSF485": _pattern(r"([ \t])(SEEN)()()(\s+|(?=MARK))"),
    "050 4 $aQA76": _pattern(r"([ \t])()()(SEEN)(\s+|(?=MARK))"),
    "099 $aFIC": _pattern(r"()()()()(\s*)(?=MARK)"),
    "050 ?4$aQA76": _pattern(r"([ \t]+)([^\s$ǂ‡])()([^\s$ǂ‡])(\s*)(?=MARK+ ?[a\d])"),
}
_TAG = _pattern(r"\s*(=?)([0-9]{3}(?!\.)|(?!LDR)[A-Z]{3}(?=[ \t].*MARK))")
_CONTROL = _pattern(r"\s*(=?)(LDR|LEADER|00[0-9])\s+(.*)")
_WHOLE_FIELD = _pattern(
    r"\s*(?:=(?:LDR|\d{3})\s"
    r"|\d{3}(?:\s*[\d#\\_ \t]{0,4}MARK+ ?[a368]|[ \t]+SEENIND(?:\s+\S|MARK)|(?: {3,}|\t)\S.*MARK)"
    r"|\d{3} IND IND ‡|\d{3}\tIND?\tIND?\t\S"  # Koha's, and a table's
    r"|\d{3}[\d ]{2}[^ǂ]*ǂ|0[5-9]\d\d[\d ]\S.*MARK"  # Connexion's
    r"|0(?:[5-9]\d(?:\d[\d ]| [ 0149])|55 \d)(?![\d-]+X?\s*\Z)\S"  # one subfield, and no barcode
    r"|(?:0[5-9]\d|6[78]\d|852) {2,}\S"  # with blank indicators
    r"|0(?:8[23][017][04 ]|9\d [\d ])\d{2,3}\s*\Z)"  # with a whole Dewey class alone
)


class Notation(NamedTuple):
    """How a program writes a field."""

    name: str  # of the program, if it is known
    opening: str  # a template of the tag and indicators; empty if they are left out
    blank: str  # for a blank indicator
    delimiter: str
    before: str = ""  # a delimiter
    after: str = ""  # a subfield's code
    implies_a: bool = False  # whether a first $a is left unwritten
    example: str = ""  # the key of its opening in OPENINGS

    def write(self, field: Field) -> str:
        if field.is_control:
            if self == MARCEDIT:
                return f"={field.tag}  " + self._escaped(field.text).replace(" ", "\\")
            return field.tag + ("  " if self == CONNEXION else " ") + field.text
        ind1, ind2 = (value.strip() or self.blank for value in (field.ind1, field.ind2))
        pieces = [
            self.delimiter + code + self.after + self._escaped(value) for code, value in field.subfields
        ]
        if field.text:
            pieces.insert(0, self._escaped(field.text))
        elif self.implies_a and pieces and field.subfields[0].code == "a" and field.subfields[0].value:
            pieces[0] = self._escaped(field.subfields[0].value)
        return self.opening.format(tag=field.tag, ind1=ind1, ind2=ind2) + self.before.join(pieces)

    def _escaped(self, value: str) -> str:
        if self == MARCEDIT:
            return mnemonics.encode(value, as_marc8=False)
        return value.replace("$", DOLLAR) if self.delimiter == "$" else value

    def read(self, line: str) -> Field | None:
        """Read a line that stands among others of this notation. One in another is read as it is alone."""
        if control := control_field(line):
            return control
        own = read_as(line, self.example, self.delimiter) if self.example else None
        if own and (own.notation.delimiter == self.delimiter or not own.is_odd):
            return own.field
        return found.field if (found := likeliest(readings(line))) else None


OURS = Notation("marcedit-cn", "{tag} {ind1}{ind2}", "#", "$", example="050 #4$aQA76")
CONNEXION = Notation("Connexion", "{tag}{ind1}{ind2}", " ", "ǂ", " ", " ", True, "050 4QA76")
KOHA = Notation("Koha", "{tag} {ind1} {ind2} ", "_", "‡", example="050 _ 4 ‡aQA76")
MARCEDIT = Notation("MarcEdit", "={tag}  {ind1}{ind2}", "\\", "$", example="050  #4$aQA76")
ALMA = Notation("Alma", "", "#", "$$", " ", " ")  # its editor takes subfields, into a field that is there
NOTATIONS = {"connexion": CONNEXION, "koha": KOHA, "alma": ALMA, "marcedit": MARCEDIT, "ours": OURS}


class LineReading(NamedTuple):
    """One way to read a line."""

    field: Field
    notation: Notation
    is_odd: bool  # whether the indicators seem to have been taken for the number, or the reverse


def to_notation(field: Field, delimiter: str = "$") -> str:
    if field.is_control:
        return f"{field.tag} {field.text}"
    indicators = ((field.ind1 or " ") + (field.ind2 or " ")).replace(" ", "#")
    pieces = (field.text, *map("".join, field.subfields))
    return f"{field.tag} {indicators}" + delimiter.join(piece.replace("$", DOLLAR) for piece in pieces)


def storable(text: str) -> str:
    """Drop the characters that would break a record's structure; line breaks become spaces."""
    return _UNSTORABLE.sub("", re.sub(r"[\t\r\n]+", " ", text.strip("\r\n")))


def delimiter_in(text: str) -> str:
    """The first that is followed by a code; empty if there is none."""
    found = [
        (match.start(), mark) for mark in _DELIMITERS if (match := re.search(re.escape(mark) + r" ?\w", text))
    ]
    return min(found, key=lambda hit: hit[0])[1] if found else ""


def split_subfields(text: str, delimiter: str = "") -> tuple[str, list[Subfield]]:
    """Split delimited text into what precedes the first delimiter, and subfields."""
    text = _PRICE.sub(rf"\1{DOLLAR}", text)
    if not (delimiter := delimiter or delimiter_in(text)):
        return text, []
    lead, *pieces = re.split(re.escape(delimiter) + r" ?(?=[^\Wǂ])", text)  # to Unicode, ǂ is a letter
    subfields = [Subfield(piece[0], storable(piece[1:]).strip(" ").replace(DOLLAR, "$")) for piece in pieces]
    return lead, subfields


def control_field(line: str) -> Field | None:
    if not (match := _CONTROL.fullmatch(line)):
        return None
    tag = LEADER if match[2] in ("LEADER", "000") else match[2]
    text = re.sub(r"[#\\^_\xa0]", " ", match[3]) if tag in (LEADER, "006", "007", "008") else match[3]
    return Field(tag, text=storable(mnemonics.decode(text.replace("\\", " "), False) if match[1] else text))


def spacing_of(data: str, delimiter: str) -> Notation:
    """The notation of subfields that stand without a tag."""
    mark = re.escape(delimiter)
    after = not re.search(mark + r"\w[^ ]", data)
    before = bool(re.search(rf"\S {mark}", data)) or (after and not re.search(rf"\S{mark}", data))
    name, blank = ("Alma" if delimiter == "$$" else ""), "#"
    return Notation(name, "", blank, delimiter, " " * before, " " * after, not data.startswith(delimiter))


def _delimiter_of(data: str, expected: str) -> str:
    """In text that opens with a value, a dollar sign or a bar may be only that."""
    if opening := next((mark for mark in _DELIMITERS if data.startswith(mark)), ""):
        return opening
    if sure := next((mark for mark in _DELIMITERS[:3] if mark in data), expected):
        return sure
    return delimiter_in(data) if re.search(r"[$|](?:[a-z]|\d )|\s[$|]{1,2} ?\w", data) else "ǂ"


def _notation_of(sign: str, opening: re.Match[str], example: str, data: str, delimiter: str) -> Notation:
    """One that has a name; or else the line's own, so that its field can be given back as it came."""
    gaps, indicators = opening.group(1, 3, 5), opening[2] + opening[4]
    template = sign + "{tag}" + gaps[0] + "{ind1}" + gaps[1] + "{ind2}" + gaps[2]
    own = spacing_of(data, delimiter)
    for known in NOTATIONS.values():
        is_spaced_alike = known in (KOHA, CONNEXION) or not own.after
        if (known.opening, known.delimiter) == (template, delimiter) and is_spaced_alike:
            return known
    if len(indicators) < 2 and "\t" not in gaps[1]:
        template = "{tag} {ind1}{ind2} "  # with room for both
    usual = " " if own.implies_a or not gaps[0] else "#"
    blank = next((char for char in indicators if char in _BLANKS + " "), usual)
    return own._replace(opening=template, blank=blank, example=example)


def _exact_subfields(data: str, notation: Notation) -> list[Subfield]:
    """Koha and MarcEdit keep the spaces round a value, so there they are faults to be found."""
    if notation == KOHA:
        return [Subfield(piece[0], storable(piece[1:])) for piece in re.split(r"‡(?=\w)", data)[1:]]
    pieces = (mnemonics.decode(piece, False) for piece in data.split("$")[1:])
    return [Subfield(piece[:1], storable(piece[1:])) for piece in pieces]


def read_as(line: str, example: str, delimiter: str = "") -> LineReading | None:
    """Read a data field that opens as `example` does. `delimiter` is the one expected."""
    line = line[:12].replace("\xa0", " ") + line[12:]  # as a web page has its blanks
    tag = _TAG.match(line)
    opening = tag and tag[2] >= "010" and OPENINGS[example].match(line, tag.end())
    if not tag or not opening or not (data := line[opening.end() :]).strip():
        return None
    if tag[1] and line.startswith("  ", tag.end()) and opening[1] != "  ":
        return None  # MarcEdit's two spaces are no indicators
    notation = _notation_of(tag[1], opening, example, data, _delimiter_of(data, delimiter))
    lead, subfields = split_subfields(data, notation.delimiter)
    if implied := storable(lead).strip(" ").replace(DOLLAR, "$"):
        subfields.insert(0, Subfield("a", implied))
    elif notation in (KOHA, MARCEDIT):
        subfields = _exact_subfields(data, notation)
    if not subfields:
        return None
    ind1, ind2 = (" " if value in _BLANKS else storable(value) or " " for value in opening.group(2, 4))
    lacks_a = subfields[0].code == "b" and tag[2] < "800"  # a location may well open with $b
    is_odd = lacks_a or bool(re.match(r"0\d |[\d#\\_]{1,2} ?[$|‡]+ ?a", data))
    return LineReading(Field(tag[2], ind1, ind2, tuple(subfields)), notation, is_odd)


def readings(line: str) -> list[LineReading]:
    """Every way to read a line as a data field, in the order of OPENINGS."""
    if not _TAG.match(line):
        return []
    return [found for example in OPENINGS if (found := read_as(line, example))]


def likeliest(found: Iterable[LineReading]) -> LineReading | None:
    return min(found, key=lambda reading: reading.is_odd, default=None)


def from_notation(line: str) -> Field | None:
    """Read a data field in our notation or that of another cataloging tool. It need have no indicators."""
    line = line.rstrip("\r\n")
    if "\n" in line:
        return None
    found = likeliest(readings(line) or readings(re.sub(r"(?<=\d{3})\s+", " ## ", line, count=1)))
    return found.field if found else None


def is_whole_field(text: str) -> bool:
    """Tells a pasted field from a value that merely opens with three digits, such as 407 $bG29B."""
    return bool(_WHOLE_FIELD.match(text.replace("\xa0", " ")))


def is_invisible(char: str) -> bool:
    return unicodedata.category(char) in ("Cc", "Cf") or char in "\u034f\ufe0e\ufe0f"


def one_line(text: str) -> str:
    """Show control characters as pictures, so that record text cannot drive a terminal."""
    return text if text.isprintable() else re.sub("[\x7f-\x9f]", "\ufffd", text.translate(_PICTURES))
