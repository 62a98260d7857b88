"""Hypothesis strategies for call numbers, fields and damage."""

from hypothesis import strategies as st

from marcedit_cn.marc.field import Field

NUMBERS = [
    *(
        "SF485",
        ".R63 1921",
        "aSD11",
        ".A42 no.140",
        "1",
        "Ag84M no.1017",
        "A280.39",
        "Fiche",
        "S-133 (I 19:2)",
    ),
    *(
        "636.5/08",
        "WF 102",
        "N972a 1969",
        "633.13(410)",
        "A 13.150:W 64",
        "G4362.L522C55 1997",
        "RS114",
        "O5",
        "23",
    ),
]
PIECES = [*"aAlO01.,:/()$ '-bRJ9", "  ", "\u200b", "\u00a0", "\u0421", "ǂb", "no.", "\u0663", "ß", "İ", "²"]


@st.composite
def mistyped(draw):
    text = draw(st.sampled_from(NUMBERS))
    for _slip in range(draw(st.integers(0, 2))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(st.sampled_from(["", *PIECES])) + text[at + draw(st.integers(0, 1)) :]
    return text.lower() if draw(st.integers(0, 9)) == 0 else text


any_text = st.one_of(
    mistyped(), st.lists(st.sampled_from(PIECES + NUMBERS), max_size=6).map("".join), st.text(max_size=12)
)


def fields(tags, values=any_text, codes="aaabbbhid2v5"):
    pairs = st.lists(st.tuples(st.sampled_from(codes), values), min_size=1, max_size=3)
    indicators = st.sampled_from(" 0147")
    return st.builds(
        lambda tag, ind1, ind2, subfields: Field(tag, ind1, ind2).with_subfields(subfields),
        st.sampled_from(tags),
        indicators,
        indicators,
        pairs,
    )


@st.composite
def damaged(draw, data):
    for _blow in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        junk = st.sampled_from(
            [b"", b"\x1d", b"\x1e", b"\x1f", b"\n", b"\x1b", b"\xff", b"9", b"<", b'"', b"}", b"$", b"&"]
        )
        data = (
            data[:at]
            + draw(junk | st.binary(max_size=3))
            + data[at + draw(st.sampled_from([0, 1, 1, 2, 40, 9999])) :]
        )
    return data


_SOUND = {
    "lc": r"(QA|SF|E)[1-8][0-9]{0,2}(\.[1-9]{1,2})?"
    r"(\.[A-C][2-9]{1,3}( [A-C][2-9]{1,2})?( 19[0-9]{2}| no\.[1-9][0-9]?)?)?",
    "nlm": r"(WF|QS) [1-9][0-9]{0,2}(\.[1-9]{1,2})?( [A-C][2-9]{1,3}[a-c]?( 19[0-9]{2})?)?",
    "dewey": r"[0-9]{3}(\.[0-9]{0,2}[1-9])?(\x1f[A-C][2-9]{1,3})?",
    "codoc": r"(CA1|CA2ON|UN9) (AG|NR)([1-9][0-9]{0,2})? ([6-9][0-9]|200[0-9]\.)?[A-C][1-9]{2}",
    "udc": r"[1-9]{1,3}(\.[1-9]{1,2})?(\([1-9]{1,3}\)|:[1-9]{2})?",
    "sudoc": r"(A|EP) [1-9][0-9]?\.[1-9][0-9]?:([1-9][0-9]{0,3}|[A-C] [1-9]{1,2}(/99[0-9]|/[1-9])?)?",
}
_SOUND["nal"] = (
    rf"a?{_SOUND['lc']}|A?[1-5][0-9]{{0,2}}(\.[1-9]{{1,2}})? (Ag|F)[2-9]{{1,3}}M?( no\.[1-9][0-9]?)?"
)


def sound_numbers(scheme):
    return st.from_regex(_SOUND[scheme], fullmatch=True)
