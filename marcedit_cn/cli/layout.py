"""The layout command."""

import sys
from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from marcedit_cn.cli.console import opened, practice_for
from marcedit_cn.cli.messages import say
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.profiles.item_layout import Part, layout_profile
from marcedit_cn.profiles.layouts import LayoutSurvey, Proposal
from marcedit_cn.workflows.copies.layout_sample import (
    THOROUGH,
    profile_text,
    share_of_sample,
    survey_of_shares,
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--tag", help=_("take this field for the items, and work out only its subfields"))


def _explain(file: str, proposal: Proposal, survey: LayoutSurvey) -> None:
    layout, columns = proposal.layout, proposal.guess.table.columns()
    examples = {column.code: column.cells[0].text for column in columns}
    say(_("{file}: each {tag} is taken for a copy.", file=file, tag=layout.tag))
    if which := layout.which_fields():
        say(which)
    for part in Part:
        for code in filter(examples.__contains__, layout.code(part)):
            say("  " + _("{name}: {parts}", name=f"${code} {_(part.value)}", parts=examples[code]))
    if Part.NUMBER not in layout.codes:
        say(_("No subfield seems to hold a call number, so each copy takes its record's."))
    if proposal.close_guesses:
        say(_("This layout is unsure. Compare it with your records before you print by it."))
        for guess in proposal.close_guesses:
            say("  " + guess.describe())
    if proposal.bundled and proposal.disputes:
        say(_("It is not laid out as {items} usually are.", items=_(proposal.bundled.title)))
        for dispute in proposal.disputes:
            say("  " + dispute.describe())
    if others := [each.layout.tag for each in survey.proposals if each.layout.tag != layout.tag]:
        say(_("These fields may be items too: {tags}. --tag chooses one.", tags=", ".join(others)))


def run(arguments: Namespace) -> int:
    with opened(arguments.file, practice_for([])) as source:
        shares = source.run(partial(share_of_sample, THOROUGH, source.size))
        survey = survey_of_shares(shares, source.stream.format, THOROUGH)
    title = _("Items of {file}", file=Path(arguments.file).stem)
    if arguments.tag and arguments.tag not in survey.tables:
        raise InputError(
            _("{file} has no {tag} with several subfields.", file=arguments.file, tag=arguments.tag)
        )
    if proposal := survey.proposal_for(arguments.tag) if arguments.tag else survey.best:
        _explain(arguments.file, proposal, survey)
        sys.stdout.write(profile_text(proposal.layout.to_profile(title)))
    elif survey.has_standard_copies:
        say(
            _("{file} has its copies in MARC 21's own 852 or 876, which need no layout.", file=arguments.file)
        )
        sys.stdout.write(profile_text(layout_profile(title, {})))
    else:
        raise InputError(
            _("No field of {file} seems to stand for a copy. --tag names one.", file=arguments.file)
        )
    return 0
