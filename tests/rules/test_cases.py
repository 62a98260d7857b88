"""Every row of the shared tables of verdicts."""

import re

import pytest

from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules.checker import Checker, Practice
from tests.records import SHARED, decoded, field, needs_shared, table

NAMES = ("source-page-fields", "real-world-fields", "misjudged-fields", "other-libraries", "strangers")
ROWS = [row for name in NAMES for row in table(SHARED / "cases" / f"{name}.tsv")]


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
    elif row["expect"] != "any":
        assert "error" in severities if row["expect"] == "error" else severities
    kind, _space, wanted = unescaped(row["fix"]).partition(" ")
    offered = [fix for finding in findings for fix in finding.fixes]
    if kind in ("safe", "kept"):
        assert safely_fixed == (wanted or notation)
    elif kind == "never":
        assert wanted not in [fix.notation for fix in offered]
    elif kind:
        assert wanted in [fix.notation for fix in offered if not fix.safe]
        assert safely_fixed != wanted
