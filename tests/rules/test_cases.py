"""Every row of the two shared tables of verdicts."""

import re

import pytest

from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules.checker import Checker, Practice
from tests.records import SHARED, decoded, field, needs_shared, table

ROWS = [
    row for name in ("source-page", "real-world") for row in table(SHARED / "cases" / f"{name}-fields.tsv")
]


def unescaped(text):
    return re.sub(r"\\u([0-9A-Fa-f]{4})", lambda match: chr(int(match[1], 16)), text)


@needs_shared
@pytest.mark.parametrize("row", ROWS, ids=[f"{row['profile']} {row['field']}" for row in ROWS])
def test_verdict_and_fix(row):
    notation = unescaped(row["field"])
    record = decoded(notation, kind=row["profile"])
    position = record.fields().index(field(notation))
    checker = Checker(Practice((row["profile"],)))
    findings = checker.check(record)
    severities = {finding.severity for finding in findings if finding.is_problem}
    safely_fixed = to_notation(checker.fix(record).field(position))
    if row["expect"] == "clean":
        assert (severities, safely_fixed) == (set(), notation)
    else:
        assert "error" in severities if row["expect"] == "error" else severities
    if row["fix"]:
        kind, wanted = re.match(r"(safe|review):? (.*)", unescaped(row["fix"])).groups()
        if kind == "safe":
            assert safely_fixed == wanted
        else:
            assert wanted in [fix.notation for finding in findings for fix in finding.fixes if not fix.safe]
            assert safely_fixed != wanted
