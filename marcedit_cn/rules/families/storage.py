"""How a record is stored. The readers find these faults; here they become findings."""

from collections.abc import Container, Iterator

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.format import check_tags
from marcedit_cn.marc.record import Damage, Record
from marcedit_cn.rules.registry import ERROR, HINT, LEADER_TAG, RULES, WARNING, Finding, Fix, rule

rule(
    "unreadable-record",
    ERROR,
    "Record cannot be read whole",
    "The record is cut short, or its structure is too damaged to follow. Whatever can be read is shown. "
    "It is read-only, and its bytes are saved as they came. Ask the supplier for a fresh copy.",
)
rule(
    "oversize-record",
    WARNING,
    "Record too long for ISO 2709",
    "ISO 2709 cannot state a length above 99,999 bytes, so other programs may refuse the record. "
    "It is read-only here, and is saved as it came. MARCXML has no such limit.",
)
rule(
    "record-framing",
    WARNING,
    "Wrong length or terminator",
    "A length, position or terminator is wrong, often because the text was converted without recounting it. "
    "Every field could be read. Editing the record writes it with correct framing.",
)
rule(
    "leader-length",
    WARNING,
    "Leader of the wrong length",
    "A leader has 24 characters. When one is missing or extra, the codes after it are out of place.",
)
rule(
    "leader-character",
    WARNING,
    "Character that is not a code in the leader",
    "A leader holds only ASCII. Anything else was left by a conversion or a word processor, and other "
    "programs may misread every code after it. The rest of the record is read as usual.",
)
rule(
    "field-damage",
    WARNING,
    "Damaged field",
    "A data field opens with two indicators and then a subfield. This one does not. It is shown and kept as "
    "it is.",
)
rule(
    "wrapped-line",
    WARNING,
    "Field wrapped over several lines",
    "A mail program or a word processor has broken the long lines of this MarcEdit text. They are read as "
    "one, with a space at each break, so look at the text there. The lines are saved as they came.",
)
rule(
    "stray-line",
    WARNING,
    "Line that belongs to no field",
    "This line has no tag and does not continue the field above it, so it is left out of the record. It is "
    "often the signature of a mail message. It is saved as it came. Begin it with # to make it a comment.",
)
rule(
    "alphabetic-tag",
    HINT,
    "Tag that is not a number",
    "Some library systems export fields of their own, such as FMT or CAT. They are kept.",
)
rule(
    "mislabelled-encoding",
    WARNING,
    "Encoding is mislabelled",
    "The record's bytes are in another encoding than it declares. They are shown correctly here, but a "
    "system that trusts the label will garble them. For text in UTF-8 or MARC-8, the fix changes Leader/09 "
    "and nothing else. Any other encoding has no code there, so the file must be converted: choose File > "
    "Export Records and tick Convert to UTF-8.",
)
rule(
    "guessed-encoding",
    WARNING,
    "Encoding is not stated",
    "A text file that is not in UTF-8 does not say what it is in, and some records fit two encodings. If "
    "accented letters look wrong, choose another encoding in Record > Format and Encoding. Exporting as "
    "UTF-8 settles it.",
)
rule(
    "undeclared-charset",
    HINT,
    "Field 100 names another character set",
    "UNIMARC declares its character sets in 100 $a, and exports often leave an old code there. "
    "The text is read by its bytes. Exporting as UTF-8 sets the code.",
)
rule(
    "undecodable-text",
    WARNING,
    "Text that cannot be decoded",
    "Some bytes, or an XML entity, stand for no character that can be shown. "
    "They are saved as they came unless you edit the value that holds them.",
)


def _damage_in(record: Record, known_tags: Container[str]) -> Iterator[Damage]:
    """A tag such as ITM is no oddity once a layout reads it."""
    for damage in record.damage:
        if damage.kind == "alphabetic-tag":
            yield from check_tags(tag for tag in record.tags if tag not in known_tags)
        else:
            yield damage


def check_storage(record: Record, known_tags: Container[str]) -> Iterator[Finding]:
    for damage in _damage_in(record, known_tags):
        fixes = [Fix(Field(LEADER_TAG, text=damage.leader))] if damage.leader and not record.locked else []
        yield RULES[damage.kind].found(damage.message, None, None, *fixes)
