"""What the record list is asked to show."""

from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.workflows.record_list.facets import Facet, Topic


class Query(NamedTuple):
    """Which records to list, and in what order."""

    text: str = ""
    facet: Facet = Facet()
    has_tag: str = ""
    lacks_tag: str = ""
    scheme: str = ""
    sort: str = "n"
    descending: bool = False

    @property
    def narrows_facet(self) -> bool:
        return bool(self.text or self.has_tag or self.lacks_tag or self.scheme)

    @property
    def filters(self) -> bool:
        return self.narrows_facet or self.facet.topic is not Topic.ALL

    def marks_in_words(self) -> list[str]:
        words = [_("Has {tag}", tag=self.has_tag)] * bool(self.has_tag)
        words += [_("Has no {tag}", tag=self.lacks_tag)] * bool(self.lacks_tag)
        return words + ([_("Scheme: {name}", name=_(SCHEMES[self.scheme].name))] if self.scheme else [])

    @property
    def is_whole_file(self) -> bool:
        """In its own order."""
        return not self.filters and self.sort == "n" and not self.descending
