"""The tables that set others' figures beside ours."""

from typing import Annotated

from ingei.schemas.tables.domains import (
    Category,
    Integer,
    Substance,
    TerritoryCode,
    Working,
    Year,
    one_of,
)
from ingei.schemas.tables.table import Table


class Comparison(Table):
    """Each total among the sources beside the inventory's figures for its area: a municipality, department or `CO`."""

    territory_code: TerritoryCode
    year: Year
    category: Category
    substance: Substance
    reference_t: float
    own_t: float
    allocated_t: float
    unallocated_t: float
    is_whole_area: bool
    from_activity: bool
    source_file: str
    second_estimate: bool
    is_removal: bool

    class Config:
        name = "comparison"
        unique = ["territory_code", "year", "category", "substance", "is_removal", "second_estimate", "source_file"]


class Reconciled(Table):
    """Published figures beside ours, where the inventory carries them. Subtotals are not rows."""

    category: Category
    substance: Substance
    unit: str
    published: float | None
    recomputed: float | None
    replayed: float | None
    cause: str
    line: str
    year: Year
    outcome: Annotated[str, one_of(("reproduced", "replayed", "unexplained", "not published"))]
    citation: str | None
    line_es: str
    cause_es: str
    entry: Working[Integer]  # two sheets of a publication may name a line alike

    class Config:
        name = "reconciliation"
        unique = ["entry"]
