from contextlib import closing

import pytest

from marcedit_cn.document.document import Document
from marcedit_cn.workflows.servers import pacing
from marcedit_cn.workflows.supply import lookup
from tests.workflows.supply.keystore import MemoryKeyring, using


@pytest.fixture(autouse=True)
def store():
    with using(MemoryKeyring()) as memory:
        yield memory


@pytest.fixture(autouse=True)
def no_waits_left_over():
    """A port may come round again."""
    pacing._not_before.clear()


@pytest.fixture
def look_up(make_file):
    """Looks up records, given as bytes, in sources that are names or lists of records."""

    def run(ours, *sources, **options):
        names = [
            str(make_file(*each, name=f"source{at}.mrc")) if isinstance(each, list) else each
            for at, each in enumerate(sources)
        ]
        with closing(Document(make_file(*ours))) as document:
            return lookup.look_up(document, names, **options)

    return run
