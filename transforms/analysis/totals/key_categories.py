"""Key categories by level and trend (IPCC 2006, vol. 1, ch. 4, Approach 1)."""

from collections.abc import Sequence

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.stored import Stored
from ingei.schemas.tables.table import DataFrame, unpacked
from ingei.schemas.tables.totals import KeyCategories
from ingei.schemas.tables.trends import LeftOut
from ingei.transforms.analysis.measures import CO2E, STORED_MEASURE, TONNES
from ingei.transforms.analysis.totals import ipcc

_SOURCE = ["category", "substance", "is_removal"]
_ASSESSED_TOGETHER = ("measure", "year")
_NOISE = 1e-9  # relative: what is left of a sum when all its rows are taken off it
_NO_WEIGHT = 1e-12


def _sources(leaves: pl.DataFrame) -> pl.DataFrame:
    """A category's emissions and its removals are two sources, or a large pair could cancel unseen."""
    removed = pl.col("removals_co2e_t").fill_null(0)
    rows = leaves.select("year", "category", "substance", STORED_MEASURE, emitted=TONNES - removed, removed=removed)
    emitted, has_removals = pl.col("emitted"), pl.col("removed") < 0
    only_removes = has_removals & (emitted.abs() <= pl.col("removed").abs() * _NOISE)
    emissions = rows.filter(~only_removes).with_columns(value_t=emitted, is_removal=False)
    removals = rows.filter(has_removals).with_columns(value_t="removed", is_removal=True)
    return pl.concat([emissions, removals]).drop("emitted", "removed")


def _ranked(rows: pl.DataFrame, assessment: str, weight: pl.Expr) -> pl.DataFrame:
    """Key are the largest that together reach the threshold, with the one that crosses it."""
    of_gases, of_pollutant = (vocabulary.setting(f"key_threshold_{kind}_pct") for kind in ("ghg", "pollutant"))
    threshold = pl.when(pl.col("measure") == CO2E).then(of_gases).otherwise(of_pollutant)
    rows = rows.with_columns(weight=weight).sort(*_ASSESSED_TOGETHER, -pl.col("weight"), *_SOURCE)
    whole = pl.sum("weight").over(_ASSESSED_TOGETHER)
    rows = rows.filter(whole > _NO_WEIGHT).with_columns(share_pct=pl.col("weight") / whole * 100)
    cumulative = pl.col("share_pct").cum_sum().over(_ASSESSED_TOGETHER)
    of_larger_ones = (cumulative - pl.col("share_pct")).round(9)
    return rows.with_columns(
        assessment=pl.lit(assessment), cumulative_pct=cumulative, is_key=of_larger_ones < threshold
    )


def _without(pairs: pl.DataFrame, left_out: pl.DataFrame) -> pl.DataFrame:
    """Both years' tonnes less what cannot be compared. A source with nothing else is dropped."""
    keys, sides = ["year", *_SOURCE], ("value_t", "base_value_t")
    taken = unpacked(left_out.group_by(keys).agg(pl.sum(side).alias(f"less_{side}") for side in sides))
    rest = []
    for side in sides:
        less = pl.col(f"less_{side}").fill_null(0)
        is_left = (less == 0) | ((pl.col(side) - less).abs() > less.abs() * _NOISE)
        rest.append(pl.when(is_left).then(pl.col(side) - less).alias(side))
    rows = pairs.join(taken, keys, "left").with_columns(rest).select(pairs.columns)
    return rows.filter(pl.any_horizontal(pl.col(sides).is_not_null()))


def _trend(sources: pl.DataFrame, base_year: int, left_out: pl.DataFrame) -> pl.DataFrame:
    later = sources.filter(pl.col("year") > base_year)
    base = sources.filter(year=base_year).select("measure", *_SOURCE, base_value_t="value_t")
    base_for_each_year = base.join(later.select("year").unique(), how="cross")
    pairs = later.join(base_for_each_year, ["measure", *_SOURCE, "year"], "full", coalesce=True)
    pairs = _without(pairs, left_out).sort(*_ASSESSED_TOGETHER, *_SOURCE)

    def total(tonnes: pl.Expr) -> pl.Expr:
        return tonnes.sum().over(_ASSESSED_TOGETHER)

    now, then = pl.col("value_t").fill_null(0), pl.col("base_value_t").fill_null(0)
    growth = total(now - then) / total(then).abs()
    # Eq. 4.2, multiplied out so that it is also eq. 4.3, for a source that was zero in the base year.
    weight = (now - then - then.abs() * growth).abs() / total(then.abs())
    return _ranked(pairs.filter(total(then) != 0), "trend", weight)


def assess(leaves: pl.DataFrame, base_year: int, left_out: pl.DataFrame | None = None) -> DataFrame[KeyCategories]:
    """From `ipcc.leaves`, and the rows of `left_out` for the same territories. Removals count by their size."""
    sources = _sources(ipcc.with_removals(leaves))
    level = _ranked(sources, "level", pl.col("value_t").abs())
    trend = _trend(sources, base_year, LeftOut.from_rows() if left_out is None else left_out)
    return KeyCategories.shaped(pl.concat([level, trend], how="diagonal"))


def of_run(run: Stored, codes: Sequence[str] | None = None) -> pl.DataFrame:
    """For some territories of a stored run, or for all."""
    if codes is None:
        return run.table("key_categories")
    inside = pl.col("territory_code").is_in(list(codes))
    rows = run.scan("emissions").filter(inside).select("year", "category", "substance", "mass_t", "co2e_t").collect()
    settings = run.manifest["settings"]
    first_with_data = run.scan("trend").select("base_year").head(1).collect()["base_year"]
    base_year = next(iter(first_with_data), settings["years"][-1])
    return assess(ipcc.leaves(rows), base_year, run.scan("left_out").filter(inside).collect())
