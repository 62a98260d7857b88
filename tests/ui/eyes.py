"""Comparing what the window shows with what is worked out afresh, by other ways, from the same records."""

import io
import json
from argparse import ArgumentParser
from contextlib import closing, redirect_stderr, redirect_stdout

from marcedit_cn.cli import changes
from marcedit_cn.document.document import Document
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.ui.dialogs.changes import ChangesDialog
from marcedit_cn.ui.form.subfield_model import VALUE
from marcedit_cn.ui.page.count_rows import headings, kinds_under, safe_fixes
from marcedit_cn.workflows.checks.whole_file import check_together
from marcedit_cn.workflows.copies.sync import followers, unread_carriers
from marcedit_cn.workflows.record_list.facets import Topic
from marcedit_cn.workflows.record_list.file_index import FileIndex


def _opened_afresh(file, path):
    """A number that was typed is judged more strictly, so such a record is opened with its edit unsaved."""
    document, overlay = file.document, file.document.overlay
    records = (
        document.original(at) if at in overlay.typed else document.record(at) for at in range(len(document))
    )
    path.write_bytes(b"".join(record.to_bytes() for record in records))
    fresh = Document(path, overlay.practice)
    fresh.load()
    fresh.apply({at: overlay.edits.get(at) for at in overlay.typed})
    fresh.overlay.typed = dict(overlay.typed)
    return closing(fresh)


def _said(findings):
    return sorted((finding.rule, finding.severity, finding.message) for finding in findings)


def the_form_shows_the_record(page, folder):
    """With the findings of `check --shelf --hints`."""
    index, editor = page.file.index, page.editor
    with _opened_afresh(page.file, folder / "fresh.mrc") as fresh:
        record = fresh.record(index)
        profile = fresh.overlay.profile(index, record)
        found = [
            one for each in check_together(fresh, [], hints=True) if each.at == index for one in each.findings
        ]
    assert editor.title.text() == title_of(record, profile.kind), "the form's title"
    assert editor.about.text().startswith(f"Record {index + 1} of "), "the form's record"
    shown = {line.position: (line.field, line.findings) for line in editor.numbers.numbers.lines}
    for row, position in enumerate(editor.items.positions if editor.items else ()):
        shown[position] = editor.items.model.field(row), editor.items.model.findings(row)
    if form := editor.form:
        shown[form.position] = form.model.field, editor.card.message._findings
        cells = (form.model.index(row, VALUE).data() for row in range(form.model.rowCount()))
        field = record.field(form.position)
        values = [field.text, *(value for _code, value in field.subfields)]
        assert list(filter(None, cells)) == list(filter(None, values)), "the form's cells"
    expected = {at: record.field(at) for at in record.positions(profile.tags)}
    assert {at: field for at, (field, _findings) in shown.items()} == expected, "the form's fields"
    for position, (_field, findings) in shown.items():
        assert _said(findings) == _said(each for each in found if each.position == position), (
            "the form's findings"
        )
    lines = page.view.toPlainText().splitlines()[1:]
    assert [line[:3] for line in lines] == list(record.tags), "the form's Record pane"


def the_counts_are_those_of_a_fresh_opening(page, originals, folder):
    """`originals` has each record as it was before the changes that are not handed over."""
    file, table = page.file, page.counts.table
    with _opened_afresh(file, folder / "fresh.mrc") as fresh, closing(FileIndex(fresh)) as file_index:
        file_index.build()
        triage, dismissed = file_index.triage(), fresh.overlay.practice.dismissed
        pairs = [(fresh.record(at), old) for at, old in enumerate(originals)]
        versions = [(new, old, fresh.overlay.checker.profile_for(new), dismissed) for new, old in pairs]
        waiting = [
            bool(followers(*each, fresh.overlay.typed.get(at, ())) or unread_carriers(*each))
            for at, each in enumerate(versions)
        ]
        records = {
            Topic.ALL: len(fresh),
            Topic.EDITED: sum(new.to_bytes() != old.to_bytes() for new, old in pairs),
            Topic.COPIES: sum(waiting),
            Topic.UNFINISHED: len(file.unfinished),
        }
    expected = headings(triage, records, table.facet)
    shown = [row.subject for row in table.counts.rows if row.subject]
    assert [count for count in shown if not count.facet.rule] == expected, "the counts"
    kinds = [kind for heading in expected for kind in kinds_under(triage, heading.facet, table.facet)]
    assert set(shown) <= {*expected, *kinds} and page.counts.triage == triage, "the counts of each kind"
    assert page.counts.safe_fixes == safe_fixes(triage, frozenset()), "the count of safe fixes"


def the_changes_are_the_commands(page, originals, profiles, folder):
    document, old, new = page.file.document, folder / "old.mrc", folder / "new.mrc"
    old.write_bytes(b"".join(record.to_bytes() for record in originals))
    new.write_bytes(b"".join(document.record(at).to_bytes() for at in range(len(document))))
    changes.add_arguments(parser := ArgumentParser())
    words = [str(old), str(new), "--format=jsonl", *(f"--profile={name}" for name in profiles)]
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()):
        changes.run(parser.parse_args(words))
    keys, dialog = ("id", "tag", "barcode", "old", "new"), ChangesDialog(page)
    shown = [[getattr(row, key) or None for key in keys] for row in dialog.model.rows]
    dialog.deleteLater()
    printed = [[row[key] for key in keys] for row in map(json.loads, output.getvalue().splitlines())]
    assert shown == printed, "the changes"
