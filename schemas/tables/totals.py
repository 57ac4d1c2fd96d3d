"""The tables that say how much is emitted, and how completely it is known."""

from typing import Annotated

from ingei.schemas.tables.domains import (
    Basis,
    Category,
    CategoryOrTotal,
    Integer,
    Level,
    NotationKey,
    Scope,
    Substance,
    TerritoryCode,
    Year,
    one_of,
)
from ingei.schemas.tables.table import Table


class _OfPlace(Table):
    level: Level
    territory_code: TerritoryCode | None
    territory_name: str
    year: Year


class Totals(_OfPlace):
    """Sums at every level of the IPCC tree and of the territory. Select one level, category and substance."""

    _is_packed = True

    category: CategoryOrTotal
    substance: Substance
    mass_t: float | None
    co2e_t: float | None
    removals_co2e_t: float | None

    class Config:
        name = "totals"
        unique = ["level", "territory_code", "year", "category", "substance"]


class Summary(_OfPlace):
    """Each greenhouse-gas total, with its removals apart, how well it is known, and whether it is partial."""

    co2e_t: float
    gross_co2e_t: float
    removals_co2e_t: float
    reported_pct: float | None
    local_pct: float | None
    modelled_pct: float | None
    allocated_pct: float | None
    is_partial: bool
    missing_sectors: str | None
    has_gaps: bool
    has_unallocated: bool

    class Config:
        name = "summary"
        unique = ["level", "territory_code", "year"]


class Indicators(_OfPlace):
    """Totals per person and per unit of the economy, and how territories compare."""

    substance: Substance
    value_t: float
    share_pct: float | None
    rank: Integer | None
    population: float | None
    t_per_person: float | None
    rank_per_person: Integer | None
    economy_cop_1e9: float | None
    t_per_cop_1e9: float | None
    compared_t: float
    compared_pct: float

    class Config:
        name = "indicators"
        unique = ["level", "territory_code", "year", "substance"]


class Gpc(_OfPlace):
    """Every reference of the GPC, with its value or a notation key. Empty for an organisation."""

    gpc_ref: str
    scope: Scope
    co2e_t: float | None
    notation_key: NotationKey | None
    reason: str | None
    in_basic: bool
    in_basic_plus: bool
    in_territorial: bool

    class Config:
        name = "gpc"
        unique = ["level", "territory_code", "year", "gpc_ref"]


class GpcTotals(_OfPlace):
    """The GPC's three totals."""

    basic_co2e_t: float | None
    basic_plus_co2e_t: float | None
    territorial_co2e_t: float | None

    class Config:
        name = "gpc_totals"
        unique = ["level", "territory_code", "year"]


class KeyCategories(Table):
    """The inventory's sources, ranked by level and by trend."""

    assessment: Annotated[str, one_of(("level", "trend"))]
    measure: str
    year: Year
    category: Category
    substance: Substance
    value_t: float | None
    base_value_t: float | None
    share_pct: float
    cumulative_pct: float
    is_key: bool
    is_removal: bool

    class Config:
        name = "key_categories"
        unique = ["assessment", "measure", "year", "category", "substance", "is_removal"]


class Completeness(_OfPlace):
    """Each expected category, with its greenhouse gases or a notation key."""

    category: Category
    co2e_t: float | None
    notation_key: NotationKey | None
    reason: str | None
    declared: bool

    class Config:
        name = "completeness"
        unique = ["level", "territory_code", "year", "category"]


class CategoryCoverage(Table):
    """The worst basis of each expected or emitting category, and null where nothing covers it. Categories nest."""

    territory_code: TerritoryCode
    year: Year
    category: Category
    basis: Basis | None

    class Config:
        name = "coverage"
        unique = ["territory_code", "year", "category"]


class Gaps(Table):
    """What a year lacks and another year has, with the tonnes of its largest year and the nearest file."""

    territory_code: TerritoryCode
    year: Year
    category: Category
    subject: str
    co2e_t: float
    source_file: str | None

    class Config:
        name = "gaps"
        unique = ["territory_code", "year", "category", "subject"]


class StoredFindings(Table):
    """Every warning and note about the input."""

    severity: Annotated[str, one_of(("warning", "info"))]
    code: str
    message: str
    source_file: str | None
    source_row: Integer | None
    territory_code: str | None
    message_es: str
    finding_id: str | None
    accepted: str | None

    class Config:
        name = "findings"
        unique = ["severity", "code", "message", "source_file", "source_row", "territory_code", "message_es"]
