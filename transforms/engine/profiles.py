"""Profiles: what amounts have in common as far as any factor can tell. A method runs once for each."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.inventory import Inventory
from ingei.schemas.settings import FIRST_YEAR, LAST_YEAR
from ingei.schemas.text import fold
from ingei.transforms.factors.match import Keys, Match
from ingei.transforms.factors.rows import Factor
from ingei.transforms.formulas.method import Option
from ingei.transforms.frames import mapped, numbered
from ingei.transforms.sectors import METHODS, reach

ROW_SET = "activity"  # the set of a factor that an activity row gives for itself
# A kind is the series that match the same factors, whatever the year.
_KIND_KEYS = [*(name for name in Keys._fields if name != "year"), "unit", "covers", "parameters", "cohort"]

Relevant = Mapping[str, Sequence[Factor]]  # by activity


class Profile(NamedTuple):
    keys: Keys
    unit: str
    covers: str | None
    row_factors: tuple[Factor, ...]
    options: frozenset[str]
    emission_year: int | None  # stands for the inventory year, where `keys.year` stands for that of the deposit
    overrides: tuple[Match, ...] = ()  # factors that a scenario puts above all others


def relevant_factors(activity: str, factors: Sequence[Factor]) -> list[Factor]:
    """The rows that could match this activity, or one derived from it."""
    activities = reach(activity)
    families = {vocabulary.activities()[name].family for name in activities}
    own_items = {name for family, name in vocabulary.items() if family in families}
    foreign_items = {name for _, name in vocabulary.items()} - own_items
    return [
        factor
        for factor in factors
        if factor.activity in activities or (factor.activity is None and factor.item not in foreign_items)
    ]


def periods(factors: Sequence[Factor]) -> dict[int, int]:
    """Each year to the first of the run of years that the same factors match."""
    starts = {factor.year_from for factor in factors} | {factor.year_to + 1 for factor in factors if factor.year_to}
    first_years, start = {}, FIRST_YEAR
    for year in range(FIRST_YEAR, LAST_YEAR + 1):
        if year in starts:
            start = year
        first_years[year] = start
    return first_years


def as_factors_ask(series: pl.DataFrame, factors: Sequence[Factor]) -> pl.DataFrame:
    """Territory, site and climate, each kept only where one of these factors asks for it."""
    territories = list({factor.territory_code for factor in factors if factor.territory_code})
    sites = {fold(factor.site) for factor in factors if factor.site}
    by_climate = any(factor.climate for factor in factors)
    code = pl.col("territory_code")
    department = code.str.head(2)
    site_names = series["site"].drop_nulls().unique() if sites else ()
    return series.with_columns(
        pl.when(by_climate).then(pl.col("band", "zone")),
        territory_code=pl.when(code.is_in(territories)).then(code).when(department.is_in(territories)).then(department),
        site=mapped("site", {name: fold(name) for name in site_names if fold(name) in sites}),
    )


def _kinds(series: pl.DataFrame, places: pl.DataFrame, relevant: Relevant) -> tuple[pl.Series, pl.DataFrame]:
    """The number of each series' kind, and the kinds. The climate is that of the site."""
    climates = places.select("band", "zone", located=pl.col("territory_code"))
    located = series.with_columns(located=pl.coalesce("site_territory_code", "territory_code"))
    by_activity = located.join(climates, "located", "left").partition_by("activity", as_dict=True)
    asked = [as_factors_ask(rows, relevant[activity]) for (activity,), rows in by_activity.items()]
    by_series, kinds = numbered(pl.concat(asked).sort("series_id"), _KIND_KEYS, "kind")
    return by_series["kind"], kinds


def _periods_of_kinds(kinds: pl.DataFrame, relevant: Relevant, years: Sequence[int]) -> pl.DataFrame:
    first_years = {activity: periods(factors) for activity, factors in relevant.items()}
    rows = [
        (kind, year, year if METHODS[activity].yearly else first_years[activity][year])
        for kind, activity in kinds.select("kind", "activity").iter_rows()
        for year in years
    ]
    return pl.DataFrame(rows, dict.fromkeys(("kind", "year", "period"), pl.Int32), orient="row")


def _holds(
    option: Option, activity: str, amounts: pl.DataFrame, series: pl.DataFrame, inventory: Inventory
) -> pl.Series:
    """For each amount: is it of this activity, and does the option hold for it?"""
    condition = (pl.col("activity") == activity) & option.holds(inventory)
    of_series = {"territory_code", *condition.meta.root_names()} - {"year"}
    described = series.select(of_series)[amounts["series_id"]].with_columns(amounts["year"])
    return described.select(condition.fill_null(False)).to_series()


def _options(amounts: pl.DataFrame, series: pl.DataFrame, inventory: Inventory) -> dict[str, pl.Series]:
    """By the name of each option that the methods in use declare, whether each amount has it."""
    chosen: dict[str, pl.Series] = {}
    for activity in sorted(series["activity"].unique()):
        for option in METHODS[activity].options:
            holds = _holds(option, activity, amounts, series, inventory)
            chosen[option.name] = chosen[option.name] | holds if option.name in chosen else holds
    return chosen


def row_factor(column: str, value: float) -> Factor:
    parameter, unit = vocabulary.ROW_PARAMETERS[column]
    written = pl.Series([value]).cast(pl.String).item()  # as in the stored `parameters`
    citation = f"column {column} of the activity row"
    return Factor(f"{ROW_SET}:{column}={written}", ROW_SET, -1, parameter, value, unit, citation)


def _row_factors(activity: pl.DataFrame) -> dict[str | None, tuple[Factor, ...]]:
    """The factors that rows give for themselves, by the text that spells them out and tells their series apart."""
    giving = activity.select("parameters", "row_parameters").drop_nulls("parameters").unique("parameters")
    return {text: tuple(row_factor(**pair) for pair in pairs) for text, pairs in giving.iter_rows()}


def _profile(kind: Mapping[str, Any], period: int, options: set[str], row_factors: tuple[Factor, ...]) -> Profile:
    keys = Keys._make(map(kind.get, Keys._fields))._replace(year=kind["cohort"] or period)
    decay = METHODS[keys.activity].decay
    if decay and not kind["cohort"]:
        options = options | {decay.otherwise}
    return Profile(keys, kind["unit"], kind["covers"], row_factors, frozenset(options), period)


def assign(
    amounts: pl.DataFrame,
    series: pl.DataFrame,
    activity: pl.DataFrame,
    places: pl.DataFrame,
    relevant: Relevant,
    inventory: Inventory,
) -> tuple[pl.Series, list[Profile]]:
    """The `profile_id` of each amount, and the profiles in the order of their numbers."""
    kind_of_series, kinds = _kinds(series, places, relevant)
    options = _options(amounts, series, inventory)
    traits = amounts.select("year", kind=kind_of_series.gather(amounts["series_id"]), **options)
    dated = _periods_of_kinds(kinds, relevant, inventory.years)
    traits = traits.join(dated, ["kind", "year"], "left", maintain_order="left")
    traits, distinct = numbered(traits, ["kind", "period", *options], "profile_id")

    described, row_factors = kinds.to_dicts(), _row_factors(activity)
    profiles = []
    for row in distinct.iter_rows(named=True):
        kind = described[row["kind"]]
        chosen = {name for name in options if row[name]}
        profiles.append(_profile(kind, row["period"], chosen, row_factors.get(kind["parameters"], ())))
    return traits["profile_id"], profiles
