import pytest

from marcedit_cn.profiles.house_rules import HouseRules
from marcedit_cn.workflows.shelflisting.proposals import Wishes, propose
from marcedit_cn.workflows.shelflisting.whole_file import propose_all
from tests.workflows.shelflisting.shelves import indexed


@pytest.fixture
def proposal(tmp_path):
    """That for the first record. Keywords are house rules, or else the cataloger's wishes."""

    def run(*records, listed=(), profiles=(), **choices):
        rules = {
            name: choices.pop(name) for name in [*choices] if hasattr(HouseRules, name) and name != "tag"
        }
        with indexed(tmp_path, records, listed, profiles) as (document, shelf):
            return propose(
                document, shelf, 0, Wishes(rules=HouseRules(**rules) if rules else None, **choices)
            )[0]

    return run


@pytest.fixture
def batch(tmp_path):
    def run(*records, listed=(), profiles=(), tag="", **rules):
        with indexed(tmp_path, records, listed, profiles) as (document, shelf):
            return propose_all(document, shelf, Wishes(tag, rules=HouseRules(**rules)))

    return run
