"""Literary authors (Table P-PZ40), and children's fiction in PZ5 to PZ10.5."""

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.book import tidy
from marcedit_cn.schemes import cutter, outline
from marcedit_cn.schemes.cutter import Arrangement
from marcedit_cn.workflows.shelflisting.kinds_of_work import LABELS, Kind, is_by, is_collection, kind_of
from marcedit_cn.workflows.shelflisting.parts import Part
from marcedit_cn.workflows.shelflisting.placing import Heading, Placing, short, span_of
from marcedit_cn.workflows.shelflisting.translations import translated

_TABLE = "P-PZ40"
_OF_AUTHORS = (Arrangement.AUTHORS, Arrangement.AUTHORS_BY_SECOND_LETTER)


def _captions(placing: Placing) -> str:
    """Those of the outline, in a class of some language's literature. Empty in any other."""
    letters, number = placing.classed
    captions = " ".join(each.caption for each in outline.path(letters, number))
    return (
        captions if letters.startswith("P") and letters not in ("P", "PN") and "iterature" in captions else ""
    )


def _could_be(text: str, name: str) -> bool:
    """Authors' Cutters are crowded, so they stray far from the table."""
    return bool(name) and any(
        cutter.fits(text, words, leeway=3) for words in (name, cutter.after_initial(name))
    )


def author_of(placing: Placing) -> str:
    """The author whose number this is, or would be: the book's own, or the one that it is about."""
    book = placing.book
    writer = book.entry if book.entry_kind == "person" else ""
    names = [name for name in ((writer, book.person) if book.is_literary else (book.person, writer)) if name]
    fitting = [name for name in names if any(_could_be(text, name) for text in placing.cutters[:1])]
    return next(iter(fitting or names), "")


def is_for_an_author(placing: Placing) -> bool:
    book, author = placing.book, author_of(placing)
    if not author or placing.arrangement in _OF_AUTHORS:
        return bool(author)
    is_by_or_about = book.is_literary or bool(book.person) or not book.subjects
    # A Cutter of several digits has been fitted among authors, even if from a given name.
    has_the_cutter = any(_could_be(text, author) or len(text) > 3 for text in placing.cutters[:1])
    is_own_cutter = any(cutter.fits(text, author) for text in placing.cutters[:1])
    is_likely = (is_by_or_about and has_the_cutter) or (
        is_own_cutter and "criticism" not in book.subject.forms
    )
    return is_likely and bool(_captions(placing))


def _is_by_an_earlier_author(placing: Placing) -> bool:
    book, captions = placing.book, _captions(placing)
    if book.entry_kind != "person" or not captions or not book.entry_field:
        return False
    is_own_work = book.is_literary or is_by(book, book.person) or not book.subjects
    if "Individual author" in captions and (book.uniform_title or is_by(book, book.person)):
        return True
    return is_own_work and "1" <= book.entry_field.get("d")[:4] < "1880"


def has_whole_number(placing: Placing) -> bool:
    """An earlier author often has a class number alone, in which the works go by title."""
    return not placing.cutters and _is_by_an_earlier_author(placing)


def editor_of(placing: Placing) -> str:
    """In a class of literature, the first person with an added entry who is not there as an author."""
    book = placing.book
    fields = book.record.fields(("700",)) if book.is_marc21 and _captions(placing) else ()
    names = (tidy(field.get("a")) for field in fields if not field.get("t"))
    return next((name for name in names if not is_by(book, name)), "")


def is_earlier_collection(placing: Placing) -> bool:
    return is_collection(placing.book) and _is_by_an_earlier_author(placing)


def goes_by_editor(placing: Placing) -> bool:
    """The class already says what the book is: an earlier author's collection, or an anonymous classic."""
    book = placing.book
    has_the_cutter = any(cutter.fits(text, book.original_title) for text in placing.cutters[:1])
    is_classic = book.entry_kind == "title" and bool(book.language) and has_the_cutter
    return is_classic or is_earlier_collection(placing)


def for_editor(placing: Placing) -> Placing:
    """The list does not say who edited its books, so the Cutter is only kept clear of theirs."""
    return placing.plus_cutter(Heading((editor_of(placing),), lambda _other: []))


def for_date_alone(placing: Placing) -> Placing:
    reason = f"{placing.parts[-1].reason} {_('Collected works have only a date after the author.')}"
    return placing.with_last(placing.parts[-1]._replace(reason=reason.strip()))


def _with_author(placing: Placing, author: str) -> Placing:
    if placing.cutters:
        return placing
    if placing.arrangement is not Arrangement.AUTHORS_BY_SECOND_LETTER:
        part = placing.cutter_for(placing.by_person(author, "F 632"))
    else:
        heading = placing.by_person(
            author, "F 632", lambda name: cutter.from_table(cutter.after_initial(name))
        )
        part = placing.cutter_for(heading)
        reason = _("The class stands for the initial, so the Cutter opens with the second letter.")
        part = part._replace(reason=f"{reason} {part.reason}")
    question = _("Has LC given this author a number? It would be in the 053 of the authority record.")
    return placing.plus(part._replace(question=question if part.rule == "F 632" else ""))


def _translated_collection(placing: Placing) -> Placing:
    language = placing.book.language
    reason = _("It is a collection translated into {language}.", language=language)
    span = cutter.span_for(f"author translated {language}")
    text = span.first if span else span_of("author translated").cutter_for(language)
    return placing.plus(Part("cutter", text, language, reason, _TABLE))


def for_author(placing: Placing) -> Placing:
    """The author's Cutter, if the class lacks it, and then the work's."""
    book, author = placing.book, author_of(placing)
    placing, kind = _with_author(placing, author), kind_of(book, author)
    kind = Kind.AUTOBIOGRAPHY if kind is Kind.SPEECHES else kind
    works = span_of("author work")
    match kind:
        case Kind.COLLECTED | Kind.SELECTIONS if book.language:
            return _translated_collection(placing)
        case Kind.COLLECTED:
            return for_date_alone(placing)
        case Kind.WORK:
            return translated(placing.plus_cutter(placing.by_title(book.original_title, _TABLE, works)))
        case Kind.ABOUT_A_WORK:
            work = placing.cutter_for(placing.by_title(book.subject.work, _TABLE, works))
            return placing.plus_digits(work, _TABLE, joint="3")
        case Kind.ABOUT:
            heading = placing.by_entry(_TABLE, span_of("author about"))
            usual = span_of("author about, as it is used")
            return translated(placing.plus_cutter(heading._replace(table=usual.cutter_for)))
    reason = _("The table keeps this Cutter for: {kind}.", kind=_(LABELS[kind]))
    return placing.plus_kind(f"author {kind.value}", _(LABELS[kind]), reason, _TABLE)


def title_letters(title: str) -> str:
    letters = "".join(letter for letter in cutter.filing_form(title) if "a" <= letter <= "z")
    if not letters or not cutter.filing_form(title)[0].isalpha():
        raise InputError(_("A book mark needs Latin letters. Spell out a number, or romanize the name."))
    return letters


def for_children(placing: Placing) -> Placing:
    """One Cutter for the author, and then letters of the title. A title entry has no such mark."""
    book = placing.book
    if not placing.cutters:
        placing = placing.plus_cutter(placing.by_person(book.entry, "PZ7"))
    if book.entry_kind == "title":
        return placing
    letters = title_letters(book.title).capitalize()
    shelved = placing.shelf.marks_after(placing.text, letters[0])
    marks = {mark for mark, _other in shelved}
    kept = next((mark for mark, other in shelved if placing.shelf.is_this_work(other)), "")
    lengths = range(3 if letters[1:2] == "a" else 2, 5)
    free = next((letters[:end] for end in lengths if letters[:end].upper() not in marks), letters[:4])
    reason = _("They are the first letters of “{title}”.", title=book.title)
    return placing.plus(Part("mark", kept.capitalize() or free, short(book.title), reason, "PZ7"))
