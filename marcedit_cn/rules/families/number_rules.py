"""The rules on a number's form. A scheme's reader or a slip names them by id; number_form.py reports them."""

from marcedit_cn.rules.registry import HINT, WARNING, rule

rule(
    "letter-for-digit",
    WARNING,
    "Letter typed for a digit",
    "The letters l and O look like 1 and 0, and old typewriters had no key for 1. "
    "HCl06 cannot be found or filed as HC106.",
)
DIGIT_FOR_LETTER = rule(
    "digit-for-letter",
    WARNING,
    "Digit typed for a letter",
    "A Cutter opens with a letter, so a 0 or 1 in its place is usually O or I. The same slip occurs in "
    "captions.",
)
rule(
    "class-case",
    WARNING,
    "Class letters in the wrong case",
    "Class letters are written in capitals. Small letters are an error in a Canadian series number. NAL uses "
    "a small a as a prefix, so a fix to the case of a NAL number is never applied unless you ask for it.",
)
PREFIX_CASE = rule(
    "prefix-case",
    WARNING,
    "NAL prefix in the wrong case",
    "NAL marks a USDA publication with a capital A in the old scheme (A99.9) and a small a in LC style "
    "(aSD11).",
)
rule(
    "cutter-case",
    WARNING,
    "Cutter in the wrong case",
    "A Cutter or author mark opens with a capital. In the old USDA scheme its second letter is small, as in "
    "Ag84.",
)
rule(
    "class-space",
    WARNING,
    "Space after the class letters",
    "In LC style no space separates the letters from the class number. In a Canadian series number this is "
    "an error. NLM numbers do have the space.",
)
rule(
    "comma-for-point",
    WARNING,
    "Comma typed for a period",
    "Call numbers use a period as the decimal point, before a Cutter and after a caption, in every language.",
)
rule(
    "misplaced-period",
    WARNING,
    "Doubled or misplaced period",
    "A period marks a decimal, opens the first LC Cutter or ends an abbreviation. The period before a Cutter "
    "goes in the same subfield as that Cutter. An old USDA mark has no period, and a call number does not "
    "end in one.",
    unfinished=True,
)
rule(
    "missing-period",
    WARNING,
    "Missing period",
    "Dewey has a point after its third digit, and captions such as no. and v. end in a period.",
)
rule(
    "cutter-period",
    WARNING,
    "No period before the Cutter",
    "The first Cutter of an LC-style number opens with a period. Canadian libraries leave it out, so this is "
    "no fault in 055, and only a hint where other libraries record their own numbers.",
)
rule(
    "second-cutter-period",
    HINT,
    "Period before a second Cutter",
    "LC gives a period to the first Cutter only, except on maps. The number files the same either way.",
)
RUN_TOGETHER = rule(
    "run-together",
    WARNING,
    "Parts run together",
    "A space comes before a date or a caption, and between an old USDA class and its mark. Without the "
    "space, a date is filed as if it were more digits of the part before it.",
)
rule(
    "caption-case",
    HINT,
    "Capital in a caption",
    "Captions such as no. and v. are usually written in small letters.",
)
rule(
    "unknown-class",
    WARNING,
    "Unknown class letters",
    "The letters are not a subclass of the scheme. Any class beginning with K is accepted, as the law "
    "schedules grow.",
)
rule(
    "class-range",
    WARNING,
    "Class number out of range",
    "The class number is far above the last one that LC's outline gives for its letters, or above 599 in the "
    "old USDA scheme. That usually means a lost decimal point or a doubled digit.",
)
rule(
    "dewey-digits",
    WARNING,
    "Dewey class without three digits",
    "A Dewey number has exactly three digits before its point. Spreadsheets drop leading zeros: 025.4 "
    "becomes 25.4.",
    unfinished=True,
)
EDITION_IN_NUMBER = rule(
    "edition-in-number",
    WARNING,
    "Edition typed into the number",
    "The Dewey edition has a subfield of its own: $2 in MARC 21, $v in UNIMARC.",
)
rule(
    "book-mark",
    WARNING,
    "Book mark or date in the class number",
    "This subfield should hold only the Dewey class. In MARC 21 the book mark goes in $b, and UNIMARC's 676 "
    "has no place for one.",
    unfinished=True,
)
rule(
    "unbalanced-brackets",
    WARNING,
    "Unbalanced bracket",
    "A bracket or quotation mark has no partner. Often the end of the number was cut off.",
    unfinished=True,
)
WRONG_SCHEME = rule(
    "wrong-scheme",
    WARNING,
    "Number of another scheme",
    "The tag, indicator and $2 say which scheme the number follows, and this has the shape of another. "
    "It probably belongs in another field.",
)
SHELVING_SCHEME = rule(
    "shelving-scheme",
    WARNING,
    "Indicator names another scheme",
    "Library systems sort and print a holdings call number by the first indicator of 852, so it must match "
    "the number. If the indicator is 8, for another scheme, and the number is plainly of a scheme that has "
    "its own value, this is a hint.",
)
rule(
    "label-marks",
    HINT,
    "Apostrophes between the parts",
    "Some library systems store a sound LC number with an apostrophe at each break of the spine label, "
    "as in PS'9455'H68. It files correctly here, but other systems may not read it.",
)
IMPOSSIBLE_DATE = rule(
    "impossible-date",
    WARNING,
    "Date that cannot be right",
    "A year has four digits, and cannot be more than two years from now. A number that looks nothing like a "
    "year, or that the series statement also has, is taken for a volume and is not reported.",
    unfinished=True,
)
rule(
    "unknown-caption",
    WARNING,
    "Mistyped caption",
    "The word before the volume is not a caption that we know, and it is one typing slip from no., vol. or "
    "suppl.",
    unfinished=True,
)
MALFORMED = rule(
    "malformed-number",
    WARNING,
    "Not a number of this scheme",
    "The text does not have the shape of the scheme's numbers, and the message says what was expected. Shelf "
    "and accession numbers, such as Microfilm 83/20134 or Fiche S-133, are accepted. In holdings and items, "
    "a shelf mark that is no class number at all gives only a hint.",
    unfinished=True,
)
