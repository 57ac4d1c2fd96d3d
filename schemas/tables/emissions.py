"""The emissions, and the lineage that leads from each to its factors."""

from typing import Annotated

import pandera.polars as pa
import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.tables.domains import (
    ActivityName,
    Basis,
    Category,
    DepartmentCode,
    GwpSet,
    Integer,
    Scope,
    Substance,
    TerritoryCode,
    Working,
    Year,
    one_of,
)
from ingei.schemas.tables.table import Table

_KEY = [
    *("territory_code", "year", "series_id", "formula_id"),
    *("category", "nfr_code", "detail", "scope", "estimated", "counterpart_code"),
]


class Emissions(Table):
    """What counts in the total, with no subtotals: a plain `SUM(co2e_t)` is right."""

    _is_packed = True

    territory_code: TerritoryCode
    territory_name: str
    department_code: DepartmentCode
    year: Year
    category: Category
    nfr_code: str | None
    gpc_ref: str | None
    scope: Scope
    activity: ActivityName
    item: str
    site: str | None
    substance: Substance
    mass_t: float
    co2e_t: float | None
    gwp_set: GwpSet
    method: str
    estimated: bool
    technology: str | None
    detail: str | None
    counterpart_code: TerritoryCode | None
    series_id: Integer
    formula_id: Integer
    reason: Working[str | None]
    basis: Basis
    data_year: Year
    subject: Working[str]
    flow: Working[Integer]  # whether waste stays, leaves or arrives; see `engine/accounting.py`
    quantity: Working[float]  # what the formula's intensity multiplies
    uncertainty_pct: Working[float | None]
    intensity_t: Working[float]
    decay_rate: Working[float | None]
    gwp: Working[float | None]
    described_id: Working[Integer]  # within a department, rows that share it differ only in year, quantity and tonnes

    @pa.dataframe_check
    @classmethod
    def only_greenhouse_gases_have_co2e(cls, data: pa.PolarsData) -> pl.LazyFrame:
        is_ghg = pl.col("substance").is_in(vocabulary.substances("ghg"))
        return data.lazyframe.select(is_ghg == pl.col("co2e_t").is_not_null())

    class Config:
        name = "emissions"
        unique = _KEY


class Memo(Emissions):
    """What is reported but not counted."""

    reason: str

    class Config:
        name = "memo"
        unique = [*_KEY, "reason"]


class Factors(Table):
    """Every factor used, warming potentials included."""

    factor_id: str
    set: str
    parameter: str
    activity: ActivityName | None
    item: str | None
    category: Category | None
    technology: str | None
    part: str | None
    substance: Substance | None
    climate: str | None
    territory_code: TerritoryCode | None
    site: str | None
    year_from: Integer | None
    year_to: Integer | None
    value: float
    unit: str
    low: float | None
    high: float | None
    status: Annotated[str, one_of(vocabulary.STATUSES)]
    citation: str
    note: str | None

    class Config:
        name = "factors"
        unique = ["factor_id"]


class Formulas(Table):
    """The distinct calculations of the run. An emission is its activity times its formula's intensity."""

    formula_id: Integer
    method: str
    substance: Substance
    intensity_t: float
    decay_rate: float | None
    gwp: float | None

    class Config:
        name = "formulas"
        unique = ["formula_id"]


class Steps(Table):
    """Each formula step by step, for one unit of activity, in base units."""

    formula_id: Integer
    step: Integer
    symbol: str
    kind: Annotated[str, one_of(("activity", "factor", "equation"))]
    expression: str
    equation: str | None
    factor_id: str | None
    value: float
    unit: str
    per_activity: bool

    class Config:
        name = "steps"
        unique = ["formula_id", "step"]
