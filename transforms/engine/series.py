"""Grouping activity, so that each distinct calculation is made once however many territories and years share it.

A series is the activity rows that differ only in year and quantity. An amount is a series in one inventory year.
A profile is what some amounts have in common as far as any factor can tell.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.inventory import Inventory
from ingei.transforms.engine import profiles
from ingei.transforms.engine.profiles import Profile, Relevant
from ingei.transforms.factors.rows import Factor
from ingei.transforms.frames import mapped, numbered
from ingei.transforms.sectors import METHODS
from ingei.transforms.selection import NOTHING

SERIES_KEYS = [
    *("territory_code", "activity", "item", "category", "technology", "site", "site_territory_code", "scope"),
    *("unit", "covers", "parameters", "uncertainty_pct", "estimated", "second_estimate", "cohort"),
    *("subject", "basis", "is_opposite"),
]


class Grouping(NamedTuple):
    activity: pl.DataFrame  # with series_id, and in its order
    series: pl.DataFrame
    deposits: pl.DataFrame  # series_id, year, quantity: the histories of the series that decay
    amounts: pl.DataFrame  # series_id, year, quantity (null for decay), data_year, profile_id
    profiles: list[Profile]


def _cohort(activity: pl.DataFrame, relevant: Relevant, inventory: Inventory) -> pl.Expr:
    """For a deposit that decays, the first of the years whose deposits have the same factors. Null for other rows."""
    cohort = pl.lit(None, pl.Int32)
    for name, factors in relevant.items():
        decay = METHODS[name].decay
        if decay:
            of_deposit = [factor for factor in factors if factor.parameter not in decay.of_emission_year]
            period = mapped("year", profiles.periods(of_deposit), pl.Int32)
            decays = (pl.col("activity") == name) & decay.applies(activity, inventory)
            cohort = pl.when(decays).then(period).otherwise(cohort)
    return cohort


def _is_opposite(activity: pl.DataFrame) -> pl.Expr:
    """True for a negative row of an item that has a sign, such as a removal, so that it is not netted with the rest.

    Null for any other row: a billing correction does belong in its year's sum.
    """
    pairs = activity.lazy().filter(pl.col("quantity") < 0).select("activity", "item").unique().collect()
    signed = [
        (pl.col("activity") == name) & (pl.col("item") == item)
        for name, item in pairs.iter_rows()
        if "signed" in vocabulary.item(name, item).flags
    ]
    if not signed:
        return pl.lit(None, pl.Boolean)
    return pl.when(pl.any_horizontal(signed), pl.col("quantity") < 0).then(True)


def _yearly(activity: pl.DataFrame) -> pl.DataFrame:
    """Sums by series and year, added in the rows' order so that they come out the same every time."""
    changes = activity.select((pl.col("series_id", "year").diff() != 0).fill_null(True))
    starts = changes.max_horizontal().arg_true()
    sums = np.add.reduceat(activity["quantity"].to_numpy(), starts.to_numpy())
    data_years = activity["data_year"].fill_null(activity["year"]) if "data_year" in activity else activity["year"]
    oldest = np.minimum.reduceat(data_years.to_numpy(), starts.to_numpy())
    firsts = activity.select("series_id", "year", decays=pl.col("cohort").is_not_null())[starts]
    return firsts.with_columns(quantity=sums, data_year=oldest)


def _with_latest_deposit(decaying: pl.DataFrame, deposits: pl.DataFrame, series: pl.DataFrame) -> pl.DataFrame:
    """Decay rests on a whole history, which is as recent as its territory's latest deposit, at whichever site."""
    place = ["territory_code", "second_estimate"]
    places = series.select("series_id", *place)
    latest = deposits.join(places, "series_id").group_by(*place, "year").agg(pl.max("data_year")).sort("year")
    by_year = decaying.join(places, "series_id").sort("year")
    return by_year.join_asof(latest, on="year", by=place, check_sortedness=False).drop(place)


def _amounts(direct: pl.DataFrame, deposits: pl.DataFrame, series: pl.DataFrame, years: Sequence[int]) -> pl.DataFrame:
    """A series that decays has an amount, of no quantity, in every year from its first deposit on."""
    calendar = pl.DataFrame({"year": years}, {"year": pl.Int32})
    opened = deposits.group_by("series_id").agg(opened=pl.col("year").min())
    decaying = opened.join(calendar, how="cross").filter(pl.col("year") >= pl.col("opened")).drop("opened")
    in_years = direct.filter(pl.col("year").is_in(years))
    dated = _with_latest_deposit(decaying, deposits, series)
    return pl.concat([in_years, dated], how="diagonal").sort("series_id", "year")


def group(
    activity: pl.DataFrame,
    places: pl.DataFrame,
    factors: Sequence[Factor],
    inventory: Inventory,
    more_keys: Sequence[str] = (),
) -> Grouping:
    """`more_keys` are further columns that tell series apart."""
    relevant = {name: profiles.relevant_factors(name, factors) for name in activity["activity"].unique()}
    activity = activity.with_columns(cohort=_cohort(activity, relevant, inventory), is_opposite=_is_opposite(activity))
    activity, series = numbered(activity, [*SERIES_KEYS, *more_keys], "series_id")
    activity = activity.sort("series_id", "year", maintain_order=True)

    yearly = _yearly(activity)
    deposits = yearly.filter("decays").drop("decays")
    silent = series.filter(covers=NOTHING)["series_id"]  # kept in the activity for the record, and not calculated
    direct = yearly.filter(~pl.col("decays"), ~pl.col("series_id").is_in(silent.implode())).drop("decays")
    amounts = _amounts(direct, deposits, series, inventory.years)
    deposits = deposits.drop("data_year")

    profile_ids, distinct = profiles.assign(amounts, series, activity, places, relevant, inventory)
    return Grouping(
        activity.drop("cohort", "is_opposite"), series, deposits, amounts.with_columns(profile_ids), distinct
    )
