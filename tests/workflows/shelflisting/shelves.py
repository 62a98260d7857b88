"""Invented books, and a file of them beside a library's list."""

from contextlib import closing, contextmanager

from marcedit_cn.document.document import Document
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules.checker import Practice
from marcedit_cn.workflows.record_list.file_index import FileIndex
from tests.records import iso

SERIAL = "00000nas a2200000 a 4500"


def book(author, title, *fields, year="1988", **options):
    """With no author, it is entered under its title. Fields that are given replace those of their tags."""
    made = [f"100 1#$a{author}"] * bool(author) + [f"245 10$a{title}", f"264 #1$c{year}"]
    given = {each[:3] for each in fields} | ({"264"} if any(each[:3] == "260" for each in fields) else set())
    options.setdefault("number", f"{author} {title} {year}"[:40].encode("ascii", "ignore").decode())
    return iso(*(each for each in made if each[:3] not in given), *fields, **options)


def shelved(number, author, title="Hens", *fields, **options):
    """A book of the library's own."""
    return book(author, title, f"090 ##$a{number}", *fields, **options)


@contextmanager
def indexed(folder, records, listed=(), profiles=()):
    (folder / "copy.mrc").write_bytes(b"".join(records))
    document = Document(folder / "copy.mrc", Practice(tuple(profiles)))
    with closing(document), closing(FileIndex(document)) as file_index:
        file_index.build()
        if listed:
            # The index of a list is kept by its name, so each has another.
            path = folder / f"list-{len([*folder.glob('list-*')])}.mrc"
            path.write_bytes(b"".join(listed))
            list(file_index.shelf.loading([path], document.overlay.practice))
        yield document, file_index.shelf
        assert not document.overlay.edits


def said(proposal):
    """Its field, or why there is none."""
    return to_notation(proposal.field) if proposal.field else " ".join(proposal.refusals)
