"""No change of a rule, and no recount of the weights, may lose a real fault or bring back a false alarm."""

from contextlib import closing
from functools import cache

import pytest

from marcedit_cn.document.document import Document
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.workflows.checks.whole_file import check_together
from tests.records import CORPUS, needs_shared
from tests.rules.known_cases import HINT_AT_LEAST, KNOWN_CASES, NO_WARNING, NOTHING, WARNING


@cache
def findings_in(file):
    """Those on the number of each known case, as `check --shelf --hints` gives them."""
    with closing(Document(CORPUS / file)) as document:
        found = {record.at + 1: record.findings for record in check_together(document, [], hints=True)}
        cases = {}
        for case in (case for case in KNOWN_CASES if case.file == file):
            position = list(map(to_notation, document.record(case.record - 1).fields())).index(case.field)
            cases[case] = [
                finding
                for finding in found.get(case.record, ())
                if finding.position == position and (finding.is_problem or finding.is_doubtful)
            ]
        return cases


@needs_shared
@pytest.mark.parametrize("case", KNOWN_CASES, ids=lambda case: f"{case.file} {case.record} {case.field[:3]}")
def test_a_known_case_keeps_its_verdict(case):
    findings = findings_in(case.file)[case]
    warnings = [finding for finding in findings if finding.is_problem]
    if case.expected in (WARNING, HINT_AT_LEAST):
        told = warnings if case.expected == WARNING else findings
        assert case.fix in [finding.fixes[0].notation for finding in told if finding.fixes], case.why
    else:
        assert {NO_WARNING: warnings, NOTHING: findings}[case.expected] == [], case.why
