"""Telling apart the kinds of field that share a tag, such as a vendor's prices among a library's items."""

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.inference.columns import Row, Table
from marcedit_cn.profiles.profile import When


def _codes(field: Field) -> set[str]:
    return {code for code, value in field.subfields if value.strip() and code.isalnum()}


def _are_alike(one: Field, other: Field) -> bool:
    """An item may lack subfields, but most of those that it has are in other items too."""
    codes, other_codes = _codes(one), _codes(other)
    is_shared = 2 * len(codes & other_codes) > min(len(codes), len(other_codes))
    return (one.ind1, one.ind2) == (other.ind1, other.ind2) and is_shared


def part_of(table: Table, rows: list[Row]) -> Table:
    return Table(table.tag, rows, table.size * len(rows) // len(table.rows))


def kinds_in(table: Table) -> list[Table]:
    """Each kind gathers round its fullest field. The rows keep their order."""
    models, kind_of = list[Field](), dict[Field, int]()
    for field in sorted((row.field for row in table.rows), key=lambda field: -len(field.subfields)):
        kind_of[field] = next(
            (at for at, model in enumerate(models) if _are_alike(model, field)), len(models)
        )
        if kind_of[field] == len(models):
            models.append(field)
    return [
        part_of(table, [row for row in table.rows if kind_of[row.field] == at]) for at in range(len(models))
    ]


def condition_for(copies: list[Field], others: list[Field]) -> When:
    """The simplest condition that holds of the copies and not of the others, or comes nearest to that."""
    first, second = ("".join(sorted({each.indicator(which) or " " for each in copies})) for which in (1, 2))
    own_codes = set().union(*map(_codes, copies)).difference(*map(_codes, others))
    has = "".join(sorted(own_codes))

    def mistakes(when: When) -> int:
        return sum(not when.holds(each) for each in copies) + sum(map(when.holds, others))

    choices = (
        When(),
        When(first),
        When("", second),
        When(has=has),
        When(first, second),
        When(first, second, has=has),
    )
    return min(choices, key=mistakes)
