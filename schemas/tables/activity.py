"""The tables of activity, from the figures in the files to those that are calculated."""

from typing import Annotated

import polars as pl

from ingei.schemas.tables.domains import (
    ActivityName,
    Basis,
    Category,
    Covers,
    DepartmentCode,
    GwpSet,
    Integer,
    RowParameters,
    Scope,
    Substance,
    TerritoryCode,
    Working,
    Year,
    one_of,
)
from ingei.schemas.tables.table import Table

_EMITTED = pl.List(
    pl.Struct({"category": pl.String, "substance": pl.String, "mass_t": pl.Float64, "co2e_t": pl.Float64})
)


class _Figure(Table):
    territory_code: TerritoryCode | None
    year: Year
    activity: ActivityName
    item: str
    quantity: float
    unit: str
    source_file: str
    source_row: Integer | None
    category: Category | None
    technology: str | None
    site: str | None
    site_territory_code: TerritoryCode | None
    scope: Scope | None
    covers: Covers | None
    parameters: str | None
    uncertainty_pct: float | None
    estimated: bool
    second_estimate: bool
    note: str | None
    source_kind: str
    source_column: str | None
    source_quantity: float | None
    source_unit: str | None
    source_item: str | None
    reading_id: Working[Integer]  # numbers the figures of all files; a row made from one keeps its number
    row_parameters: Working[RowParameters | None]  # the values that `parameters` spells out for people


class Readings(_Figure):
    """A figure as a file has it. Its territory may still be a name."""

    territory_name: str | None
    department: DepartmentCode | None
    load: Integer  # numbers the files, also where one is listed twice
    months: Integer | None  # bit m - 1 is set for month m; null is the whole year
    area: str | None  # the part of the territory that an export covers; null is all of it
    role: Annotated[str, one_of(("total", "proxy", "split"))] | None  # null is the territory's own activity
    gwp_set: GwpSet | None  # of an emission given as the CO2e of several gases
    edition: str | None  # of IDEAM's inventory, such as 1990-2024
    of_removals: bool | None  # from a column of removals, which says so also of a zero
    is_whole_inventory: bool | None  # of a municipal estimate: its file is no extract of a few categories
    lone_total: bool | None  # a total with no code, kept because no part of it stands under the same name

    class Config:
        name = "readings"
        unique = ["reading_id"]


class Observations(Readings):
    """A reading in our codes and words."""

    territory_code: TerritoryCode
    unplaced: bool  # it was meant for a municipality that could not be told, and has its department's code
    topic: str  # what it is a count of: a species, a fuel, all waste
    subject: str
    basis: Basis
    data_year: Year

    class Config:
        name = "observations"
        unique = ["reading_id"]


class UnitEmissions(Table):
    """What one unit of a type of activity emits. A type that emits nothing has one row, with no substance."""

    activity: ActivityName
    item: str
    category: Category | None
    technology: str | None
    unit: str
    covers: Covers | None
    parameters: str | None
    year: Year
    territory_code: TerritoryCode | None  # null for those that no factor or climate singles out
    site: str | None  # folded; likewise
    emitted_category: Category | None
    substance: Substance | None
    counts: bool | None  # false for a memo item
    mass_t: float | None  # of a deposit: all that it will ever emit
    co2e_t: float | None  # zero for an air pollutant

    class Config:
        name = "unit_emissions"
        unique = [
            *("activity", "item", "category", "technology", "unit", "covers"),
            *("parameters", "year", "territory_code", "site", "emitted_category", "substance", "counts"),
        ]


class MergedActivity(_Figure):
    """The best figures for the inventory's years and territories: own, filled or allocated."""

    territory_code: TerritoryCode
    basis: Basis
    subject: str
    proxy: str | None
    proxy_value: float | None
    proxy_sum: float | None
    proxy_file: str | None
    proxy_row: Integer | None
    total_code: TerritoryCode | None
    total_quantity: float | None
    own_quantity: float | None
    data_year: Year
    filled_through: Working[str | None]  # the years that a filled row was taken from, one after another

    class Config:
        name = "merged activity"
        unique = [
            *("reading_id", "territory_code", "year", "activity"),
            *("category", "site", "site_territory_code", "filled_through", "note"),
        ]


class _InSeries(_Figure):
    series_id: Integer


class Activity(MergedActivity, _InSeries):
    """The validated input for the inventory's years and territories, with landfill history."""

    class Config:
        name = "activity"


class Coverage(Table):
    """A subject that a source covers in a territory and year, so that no row of it there means zero."""

    territory_code: TerritoryCode
    year: Year
    subject: str
    basis: Basis
    source_file: str
    category: Category | None
    whole: bool  # false for a part of the year or of the territory

    class Config:
        name = "coverage by subject"
        unique = ["territory_code", "year", "subject"]


class Allocation(Table):
    """What became of each total among the sources, in its own unit. The four parts add up to `quantity`."""

    territory_code: TerritoryCode
    year: Year
    activity: ActivityName
    item: str
    category: Category | None
    technology: str | None
    quantity: float
    unit: str
    shared: bool
    allocated: float
    elsewhere: float
    replaced: float
    unallocated: float
    proxy: str | None
    source_file: str
    source_row: Integer | None
    total: Working[Integer]
    second_estimate: Working[bool]
    of_removals: Working[bool | None]
    per_unit: Working[Annotated[pl.List, _EMITTED] | None]  # the unit emissions that count

    class Config:
        name = "allocation"
        unique = ["total"]


class Population(Table):
    """The people of the inventory's territories in every year that was read, for projections."""

    territory_code: TerritoryCode
    year: Year
    item: str
    quantity: float

    class Config:
        name = "population"
        unique = ["territory_code", "year", "item"]
