"""The types of columns, each with the values that it may hold."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.settings import FIRST_YEAR, LAST_YEAR


@dataclass(eq=False)
class Domain:
    arguments: dict[str, Any]  # of pandera's `Field`


def one_of(values: Iterable[object]) -> Domain:
    return Domain({"isin": list(values)})


# A municipality, a department or the country. An organisation's facilities have names, and are not held to it.
DANE_CODE = Domain({"str_matches": r"^(\d{2}|\d{5}|CO)$"})
NOT_STORED = "not stored"

_Type = TypeVar("_Type")
Working = Annotated[_Type, NOT_STORED]  # a column that later stages need, or that completes a key

Integer = pl.Int32
Year = Annotated[Integer, Domain({"in_range": {"min_value": FIRST_YEAR, "max_value": LAST_YEAR}})]
TerritoryCode = Annotated[str, DANE_CODE]
DepartmentCode = Annotated[str, one_of([vocabulary.NO_DEPARTMENT, *vocabulary.departments(), "CO"])]
Level = Annotated[str, one_of(("territory", "department", "inventory"))]
ActivityName = Annotated[str, one_of(vocabulary.activities())]
Category = Annotated[str, one_of(vocabulary.categories())]
CategoryOrTotal = Annotated[str, one_of(["total", *vocabulary.categories()])]
Substance = Annotated[str, one_of(vocabulary.substances())]
GwpSet = Annotated[str, one_of(vocabulary.GWP_SETS)]
Basis = Annotated[str, one_of(vocabulary.BASES)]
Covers = Annotated[str, one_of(("ghg", "pollutants", "nothing"))]
Scope = Annotated[Integer, one_of((1, 2, 3))]
NotationKey = Annotated[str, one_of(vocabulary.NOTATION_KEYS)]
ROW_PARAMETERS = pl.List(pl.Struct({"column": pl.String(), "value": pl.Float64()}))
RowParameters = Annotated[pl.List, ROW_PARAMETERS]
