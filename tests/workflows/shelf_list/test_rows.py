from collections import Counter
from contextlib import closing

from marcedit_cn.document.document import Document
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import Grammar
from marcedit_cn.workflows.checks.whole_file import check_together
from tests.records import iso


def test_a_number_is_read_once_for_its_findings_and_its_row(make_file, monkeypatch):
    numbers = [f"SF{n}\x1f.P68" for n in range(1, 500)] + [f"QA{n}\x1f.P68" for n in range(1, 500)]
    path = make_file(*(iso("050 00$a" + each.replace("\x1f", "$b")) for each in numbers))
    times, read = Counter(), Grammar.read_usual
    monkeypatch.setattr(Grammar, "read_usual", lambda self, text: times.update([text]) or read(self, text))
    SCHEMES["lc"].read.cache_clear()
    with closing(Document(path)) as document:
        check_together(document, [], hints=False)
    assert {times[each] for each in numbers} == {1}
