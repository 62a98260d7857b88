"""The steps that a task can hold. Each is plain data, and its members are its keys in the file."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from pathlib import PureWindowsPath
from typing import ClassVar

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, later
from marcedit_cn.marc.notation import from_notation, storable, to_notation
from marcedit_cn.profiles import house_rules
from marcedit_cn.rules import RULES, SHELF_RULES
from marcedit_cn.rules.checker import require_rules
from marcedit_cn.workflows.batch import operations
from marcedit_cn.workflows.labels.options import LabelOptions
from marcedit_cn.workflows.record_list.facets import OF_FINDINGS
from marcedit_cn.workflows.record_list.query import Query
from marcedit_cn.workflows.reports.reports import REPORT_NAMES
from marcedit_cn.workflows.servers.addresses import is_server, server_named
from marcedit_cn.workflows.servers.passwords import has_secret, lacks_secret
from marcedit_cn.workflows.tasks import filters

NAME_MARK = "{name}"  # in the name of a file to write: that of the records, less its extension
_UNFIT_IN_NAME = re.compile(r'[\\/:*?"<>|]|^[.\s]|[.\s]$')
_DEVICE = re.compile(r"(?i)(?:con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$) *(?:\.|$)")
_LONGEST_NAME = 150


def require_plain_name(name: str) -> None:
    """On every system, such a name is that of a file in the folder that it is joined to."""
    if (
        not 0 < len(name) <= _LONGEST_NAME
        or not name.isprintable()
        or _UNFIT_IN_NAME.search(name)
        or _DEVICE.match(name)
    ):
        raise InputError(
            _(
                '“{name}” is not a plain file name. It can have no folder, and none of \\ / : * ? " < > |.',
                name=name,
            )
        )


def hosts_of(*paths: str) -> list[str]:
    """Windows reads \\\\host\\share by signing in to that host."""
    return [PureWindowsPath(path).drive or path for path in paths if re.match(r"[\\/][\\/?]", path)]


def _fill(key: str, value: Collection[str]) -> None:
    if not value:
        raise InputError(_("“{key}” is empty.", key=key))


class Step(ABC):
    kind: ClassVar[str]

    @abstractmethod
    def describe(self) -> str: ...

    def verify(self) -> None:  # noqa: B027
        """Raises InputError for a value that is wrong in itself. It reads and runs nothing."""

    @property
    def servers(self) -> list[str]:
        """Those that it would ask."""
        return []

    @property
    def compares(self) -> bool:
        """Whether it weighs the records against each other, and the library's list."""
        return False


@dataclass(frozen=True)
class OnRecords(Step):
    """It changes records: all of them, or only those that a filter finds."""

    only: dict[str, str] = field(default_factory=dict, kw_only=True)


class Edit(OnRecords):
    """One of the batch changes."""

    @abstractmethod
    def operation(self) -> operations.Operation: ...


@dataclass(frozen=True)
class Fixes(Edit):
    kind = "fix"
    rules: tuple[str, ...] = ()
    tags: tuple[str, ...] = ()

    def verify(self) -> None:
        require_rules(self.rules)

    def describe(self) -> str:
        rules = ", ".join(_(RULES[rule].title) for rule in self.rules)
        text = _("Apply the fixes of: {rules}", rules=rules) if rules else _("Apply the safe fixes")
        return f"{text} ({', '.join(self.tags)})" if self.tags else text

    @property
    def compares(self) -> bool:
        return not set(self.rules).isdisjoint(SHELF_RULES)

    def operation(self) -> operations.Operation:
        return operations.ApplyFixes(self.rules, self.tags)


@dataclass(frozen=True)
class Habit(Edit):
    kind = "fix-habit"
    tag: str
    rule: str
    shape: str = ""

    def verify(self) -> None:
        require_rules([self.rule])

    def describe(self) -> str:
        return _(
            "Fix throughout the file, in the {tag}: {rule}", tag=self.tag, rule=_(RULES[self.rule].title)
        )

    @property
    def compares(self) -> bool:
        return self.rule in SHELF_RULES or bool(self.shape)  # only the whole file shows its other shapes

    def operation(self) -> operations.Operation:
        return operations.FixHabit((self.tag, self.rule, self.shape))


@dataclass(frozen=True)
class Replace(Edit):
    kind = "replace"
    tag: str
    find: str
    replacement: str
    subfield: str = ""
    pattern: bool = False
    match_case: bool = True

    def verify(self) -> None:
        _fill("find", self.find)
        if len(self.subfield) > 1:
            raise InputError(_("“{key}” must be one character.", key="subfield"))

    def describe(self) -> str:
        text = (
            _("In {place}, replace the regular expression “{old}” with “{new}”")
            if self.pattern
            else _("In {place}, replace “{old}” with “{new}”")
        )
        return text.format(
            place=f"{self.tag} ${self.subfield}".removesuffix(" $"), old=self.find, new=self.replacement
        )

    def operation(self) -> operations.Operation:
        made = operations.Replace(
            self.tag, self.subfield, self.find, self.replacement, self.pattern, self.match_case
        )
        made.replaced("")  # a mistake in the pattern shows even if no record has the field
        return made


@dataclass(frozen=True)
class SetIndicator(Edit):
    kind = "set-indicator"
    tag: str
    indicator: int
    value: str

    def verify(self) -> None:
        filters.one_of(self.indicator, (1, 2))
        if not re.fullmatch("[0-9a-z# ]", self.value):
            raise InputError(_("An indicator is a digit, a small letter, or # for blank."))

    def describe(self) -> str:
        return _(
            "Set indicator {which} of the {tag} to {value}",
            which=self.indicator,
            tag=self.tag,
            value=self.value,
        )

    def operation(self) -> operations.Operation:
        return operations.SetIndicator(self.tag, self.indicator, self.value.replace("#", " "))


@dataclass(frozen=True)
class AddField(Edit):
    kind = "add-field"
    field: str

    @property
    def tag(self) -> str:
        return self.operation().field.tag

    def verify(self) -> None:
        self.operation()

    def describe(self) -> str:
        return _("Add {field}", field=self.field)

    def operation(self) -> operations.AddField:
        if not (new := from_notation(self.field)):
            raise InputError(_("Enter the whole field, as in {example}.", example="099 ##$aINTERNET"))
        return operations.AddField(new)


@dataclass(frozen=True)
class DeleteField(Edit):
    kind = "delete-field"
    tag: str
    containing: str = ""

    def describe(self) -> str:
        if self.containing:
            return _("Delete each {tag} that contains “{text}”", tag=self.tag, text=self.containing)
        return _("Delete every {tag}", tag=self.tag)

    def operation(self) -> operations.Operation:
        return operations.DeleteField(self.tag, self.containing)


@dataclass(frozen=True)
class Derive(Edit):
    """The window makes a Shelflist step instead. This one stays for the tasks that were saved with it."""

    kind = "derive"
    tag: str
    organization: str = ""

    def verify(self) -> None:
        filters.one_of(self.tag, ("090", "050", "852"))

    def describe(self) -> str:
        text = _("Derive a {tag} from the 070", tag=self.tag)
        return f"{text} ({self.organization})" if self.organization and self.tag == "852" else text

    def operation(self) -> operations.Operation:
        return operations.Derive(self.tag, storable(self.organization))


@dataclass(frozen=True)
class Shelflist(OnRecords):
    kind = "shelflist"
    tag: str = "090"
    source: str = ""  # the tag of the one field that may be copied
    copies: bool = False
    organization: str = ""

    def verify(self) -> None:
        filters.one_of(self.tag, house_rules.TAGS)
        if self.source:
            filters.one_of(self.source, house_rules.SOURCE_TAGS)

    def describe(self) -> str:
        text = _("Write our sure numbers in the {tag}", tag=self.tag)
        notes = [_("from {tag}", tag=self.source)] * bool(self.source) + [_("and in copies")] * self.copies
        return f"{text} ({', '.join(notes)})" if notes else text

    @property
    def compares(self) -> bool:
        return True


@dataclass(frozen=True)
class Supply(OnRecords):
    kind = "supply"
    sources: tuple[str, ...]
    tag: str = "070"

    def verify(self) -> None:
        _fill("sources", self.sources)
        self.describe()  # which reads each address

    def describe(self) -> str:
        names = (server_named(each).name if is_server(each) else each for each in self.sources)
        return _("Supply the missing {tag} from {sources}", tag=self.tag, sources=", ".join(names))

    @property
    def servers(self) -> list[str]:
        addresses = (server_named(each).address for each in self.sources if is_server(each))
        return [server_named(each).name for each in addresses] + hosts_of(*self.sources)

    @property
    def needs_password(self) -> bool:
        return any(has_secret(each) or lacks_secret(each) for each in self.sources)


class Output(Step):
    """It writes a file beside the records."""

    file: str
    extensions: ClassVar[tuple[str, ...]]

    def verify(self) -> None:
        require_plain_name(self.file)
        if not self.file.lower().endswith(self.extensions):
            raise InputError(
                _(
                    "“{name}” must end in one of: {choices}",
                    name=self.file,
                    choices=", ".join(self.extensions),
                )
            )


@dataclass(frozen=True)
class Report(Output):
    kind = "report"
    extensions = (".xlsx", ".csv")
    report: str
    file: str

    def verify(self) -> None:
        filters.one_of(self.report, REPORT_NAMES)
        super().verify()

    def describe(self) -> str:
        return _("Write the report “{report}” to {file}", report=_(REPORT_NAMES[self.report]), file=self.file)

    @property
    def compares(self) -> bool:
        return self.report == "problems"


_LABELLED = {
    "all": later("Write the labels of all records to {file}"),
    "changed": later("Write the labels that have changed to {file}"),
}


@dataclass(frozen=True)
class Labels(Output):
    kind = "labels"
    extensions = (".pdf",)
    file: str = f"{NAME_MARK}-labels.pdf"
    records: str = "all"
    options: dict[str, str] = field(default_factory=dict)

    def verify(self) -> None:
        filters.one_of(self.records, _LABELLED)
        super().verify()
        self.label_options().stock.pages([], 0)

    def label_options(self) -> LabelOptions:
        return LabelOptions.from_settings(self.options, strict=True)

    def describe(self) -> str:
        return _(_LABELLED[self.records], file=self.file)


KINDS: dict[str, type[Step]] = {
    each.kind: each
    for each in (
        Fixes,
        Habit,
        Replace,
        SetIndicator,
        AddField,
        DeleteField,
        Derive,
        Shelflist,
        Supply,
        Report,
        Labels,
    )
}


def filter_in(step: Step) -> Query:
    """Raises InputError if it makes no sense."""
    return filters.query_of(step.only if isinstance(step, OnRecords) else {})


def described(step: Step) -> str:
    """With the records that it is done on."""
    query = filter_in(step)
    return (
        _("{step}, only in: {records}", step=step.describe(), records=filters.in_words(query))
        if query.filters
        else step.describe()
    )


def weighs_records(step: Step) -> bool:
    """Whether it or its filter needs the records weighed against each other, and the library's list."""
    return step.compares or filter_in(step).facet.topic in OF_FINDINGS


def with_own_files(chosen: Iterable[Step]) -> list[Step]:
    """A report that is made twice, such as before and after the fixes, gets a second name."""
    named, seen = [], Counter[str]()
    for step in chosen:
        if isinstance(step, Report | Labels):
            seen[step.file] += 1
            if seen[step.file] > 1:
                stem, _dot, extension = step.file.rpartition(".")
                step = replace(step, file=f"{stem}-{seen[step.file]}.{extension}")
        named.append(step)
    return named


def step_for(operation: operations.Operation) -> Edit:
    match operation:
        case operations.ApplyFixes(rules, tags):
            return Fixes(rules, tags)
        case operations.FixHabit(kind):
            return Habit(*kind)
        case operations.Replace(tag, code, find, replacement, is_pattern, match_case):
            return Replace(tag, find, replacement, code, is_pattern, match_case)
        case operations.SetIndicator(tag, which, value):
            return SetIndicator(tag, which, value.replace(" ", "#"))
        case operations.AddField(new):
            return AddField(to_notation(new))
        case operations.DeleteField(tag, containing):
            return DeleteField(tag, containing)
    raise TypeError(operation)
