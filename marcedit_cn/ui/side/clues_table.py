"""The answer to "Why?": a doubt's clues and their factors, for the Help panel."""

from html import escape

from marcedit_cn.i18n import _
from marcedit_cn.rules.evidence.grounds import factor_in_words, verdict
from marcedit_cn.rules.registry import Finding, Ground
from marcedit_cn.ui.widgets.text import visible


def _row(ground: Ground) -> str:
    factor = factor_in_words(ground.factor).replace(" ", "&nbsp;")
    return f"<tr><td>{escape(visible(ground.words))}</td><td align='right'><b>{factor}</b></td></tr>"


def clues_html(finding: Finding) -> str:
    """Empty for a finding that was not weighed."""
    if not finding.clues:
        return ""
    key = _("A clue with × speaks for a slip, and one with ÷ speaks against.")
    return (
        f"<table width='100%' cellpadding='2'>{''.join(map(_row, finding.clues))}</table>"
        f"<p><b>{escape(verdict(finding.clues))}</b> {escape(key)}</p>"
    )
