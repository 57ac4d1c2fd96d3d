"""The tables that say what has changed, and how sure the figures are."""

from typing import Annotated

from ingei.schemas import vocabulary
from ingei.schemas.tables.domains import (
    Category,
    CategoryOrTotal,
    Integer,
    Level,
    Substance,
    TerritoryCode,
    Working,
    Year,
    one_of,
)
from ingei.schemas.tables.table import Table


class Trend(Table):
    """Like-for-like change since the base year, with its 95 % interval and the two sums that it compares."""

    approach: Annotated[Integer, one_of((1, 2))]
    level: Level
    territory_code: TerritoryCode | None
    base_year: Year
    year: Year
    category: CategoryOrTotal
    substance: Substance
    change_pct: float
    low_pct: float
    high_pct: float
    compared_pct: float
    base_compared_pct: float
    value_t: float
    base_value_t: float
    gross_change_pct: float

    class Config:
        name = "trend"
        unique = ["approach", "level", "territory_code", "year", "category", "substance"]


class LeftOut(Table):
    """What `trend` leaves out between the base year and `year`, and why."""

    _is_packed = True

    territory_code: TerritoryCode
    base_year: Year
    year: Year
    category: Category
    substance: Substance
    subject: str
    reason: str
    value_t: float | None
    base_value_t: float | None
    source_file: str | None
    is_removal: bool
    origin: Working[TerritoryCode]  # whose data it is: the sender, of waste that was moved

    class Config:
        name = "left_out"
        unique = ["territory_code", "year", "category", "substance", "subject", "reason", "is_removal", "origin"]


class BaseYearSeries(Table):
    """An organisation's series before and after its declared changes. Written where it has a base year."""

    year: Year
    before_co2e_t: float | None
    after_co2e_t: float | None
    change_pct: float | None
    is_base_year: bool
    restate: bool

    class Config:
        name = "base_year"
        unique = ["year"]


class BaseYearChanges(Table):
    """What each declared change does to the base year, applied in the order given."""

    change: Annotated[str, one_of(vocabulary.CHANGES)]
    year: Year
    facility: str | None
    note: str | None
    effect_co2e_t: float
    change_pct: float
    entry: Working[Integer]  # its place among the changes of `inventory.toml`

    class Config:
        name = "base_year_changes"
        unique = ["entry"]


class Recalculation(Table):
    """The inventory's totals that differ from the previous run's, in the years that both have."""

    year: Year
    category: CategoryOrTotal
    substance: Substance
    before_t: float | None
    after_t: float | None
    change_t: float
    change_pct: float | None

    class Config:
        name = "recalculation"
        unique = ["year", "category", "substance"]


class Uncertainty(Table):
    """95 % intervals: of each category for the inventory, and of the total for its departments and territories."""

    approach: Annotated[Integer, one_of((1, 2))]
    level: Level
    territory_code: TerritoryCode | None
    year: Year
    category: CategoryOrTotal
    substance: Substance
    value_t: float
    low_t: float
    high_t: float
    minus_pct: float | None
    plus_pct: float | None

    class Config:
        name = "uncertainty"
        unique = ["approach", "level", "territory_code", "year", "category", "substance"]


class Contributors(Table):
    """What adds most to the variance of each of the inventory's totals, by Approach 1."""

    year: Year
    substance: Substance
    kind: Annotated[str, one_of(("activity", "factor"))]
    name: str
    factor_id: str | None
    share_pct: float

    class Config:
        name = "contributors"
        unique = ["year", "substance", "kind", "name", "factor_id"]


class Ranges(Table):
    """The range taken for each factor, and for the activity rows that give none."""

    kind: Annotated[str, one_of(("activity", "factor"))]
    name: str
    factor_id: str | None
    value: float
    low: float
    high: float
    unit: str
    is_default: bool

    class Config:
        name = "ranges"
        unique = ["kind", "name", "factor_id"]
