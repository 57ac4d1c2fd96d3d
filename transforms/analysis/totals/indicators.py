"""Totals per person and per unit of the economy, and how territories compare."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.tables.totals import Indicators
from ingei.transforms.analysis import levels
from ingei.transforms.analysis.levels import INVENTORY, PLACE, TERRITORY, department_of, is_remainder, known_sum
from ingei.transforms.analysis.measures import IS_MEASURE, TONNES
from ingei.transforms.frames import mapped
from ingei.transforms.selection import municipality_counts

_KEYS = ["territory_code", "year"]
_DENOMINATORS = ("population", "economy_cop_1e9")
_ECONOMIC_SECTORS = ("primary", "secondary", "tertiary")  # parts of the value added


def denominators(activity: pl.DataFrame, members: pl.DataFrame) -> pl.DataFrame:
    """People and thousand million pesos, by territory and year.

    GDP is taken over value added where both are given, and value added over the sum of its three sectors.
    """
    kind, item, quantity = pl.col("activity"), pl.col("item"), pl.col("quantity")
    is_money, is_sector = kind == "value_added", item.is_in(_ECONOMIC_SECTORS)
    rows = activity.select(*_KEYS, "activity", "item", "quantity", "second_estimate")
    rows = rows.filter((kind == "population") | is_money, ~pl.col("second_estimate"))
    columns = {
        "population": pl.when(kind == "population").then(quantity),
        "gdp": pl.when(is_money, item == "gdp").then(quantity),
        "value_added": pl.when(is_money, item != "gdp", ~is_sector).then(quantity),
        "sectors": pl.when(is_money, is_sector).then(quantity),
    }
    has_all_sectors = item.filter(is_sector).n_unique() == len(_ECONOMIC_SECTORS)
    groups = rows.with_columns(**columns).group_by(_KEYS, maintain_order=True)
    sums = groups.agg(*map(known_sum, columns), has_all_sectors=has_all_sectors)
    economy = pl.coalesce("gdp", "value_added", pl.when("has_all_sectors").then("sectors"))
    sums = sums.join(members, "territory_code", "semi", maintain_order="left")
    return sums.select(*_KEYS, "population", economy_cop_1e9=economy)


def weights(scale: pl.DataFrame, members: pl.DataFrame, years: pl.DataFrame) -> pl.DataFrame:
    """How much each territory counts in its region: by its people, or all alike in a year in which one has none."""
    rows = members.select("territory_code").join(years, how="cross").join(scale, _KEYS, "left")
    people = pl.col("population")
    all_are_known = ((people > 0).fill_null(False) | is_remainder()).all().over("year")
    weight = pl.when(is_remainder()).then(0.0).when(all_are_known).then(people).otherwise(1.0)
    return rows.select(*_KEYS, weight=weight)


def _of_region(own: pl.DataFrame, *keys: pl.Expr | str) -> pl.DataFrame:
    sums = [pl.when(pl.col(name).null_count() == 0).then(pl.sum(name)).alias(name) for name in _DENOMINATORS]
    return own.group_by(*keys, maintain_order=True).agg(sums)


def _at_every_level(scale: pl.DataFrame, rows: pl.DataFrame, are_places: bool) -> pl.DataFrame:
    """A region's denominator is the sum of its territories', and null if one that emits has none.

    A department's remainder needs none of its own where every municipality of the department has one.
    """
    emitting = rows.filter(level=TERRITORY).select(_KEYS).unique()
    own = scale.join(emitting, _KEYS, "full", coalesce=True).sort(_KEYS)
    added = own
    if are_places:
        in_department = own.select(department_of()).to_series()
        municipalities = mapped("department", municipality_counts(), pl.Int32)
        added = own.with_columns(department=in_department)
        for name in _DENOMINATORS:
            with_one = pl.col(name).filter(~is_remainder()).count().over("department", "year")
            needs_none = is_remainder() & (with_one >= municipalities)
            added = added.with_columns(pl.col(name).fill_null(pl.when(needs_none).then(0.0)))
    by_level = {
        TERRITORY: own,
        levels.DEPARTMENT: _of_region(added, department_of(), "year"),
        INVENTORY: _of_region(added, "year"),
    }
    return pl.concat([frame.with_columns(level=pl.lit(level)) for level, frame in by_level.items()], how="diagonal")


def by_measure(headlines: pl.DataFrame) -> pl.DataFrame:
    """From the `total` rows of all levels: net and gross tonnes of CO2e and of each pollutant."""
    rows = headlines.filter(IS_MEASURE)
    gross = TONNES - pl.col("removals_co2e_t").fill_null(0)
    return rows.select(*PLACE, "year", "substance", measure="substance", value_t=TONNES, gross_t=gross)


def table(rows: pl.DataFrame, scale: pl.DataFrame, standing: pl.DataFrame, are_places: bool) -> DataFrame[Indicators]:
    """From `by_measure`, the `denominators` and `peers.standing`. Facilities are not places."""
    for other, keys in ((_at_every_level(scale, rows, are_places), _KEYS), (standing, [*_KEYS, "measure"])):
        rows = rows.join(other, ["level", *keys], "left", nulls_equal=True, maintain_order="left")
    value, gross = pl.col("value_t"), pl.col("gross_t")
    people, money = (pl.when(pl.col(name) > 0).then(name) for name in _DENOMINATORS)
    is_even = ~pl.col("uneven").fill_null(False)
    whole = gross.filter(pl.col("level") == INVENTORY).first().over("year", "substance")

    compared = value - pl.col("apart_t").fill_null(0)
    compared_share = (1 - pl.col("apart_gross_t") / pl.when(gross > 0).then(gross)).fill_null(1).clip(0, 1).round(12)
    in_no_department = pl.col("territory_code").eq_missing(vocabulary.NO_DEPARTMENT)
    is_no_place = ((pl.col("level") == TERRITORY) & is_remainder() | in_no_department) & are_places
    has_nothing_in_common = compared_share == 0
    is_ranked = ~(is_no_place | has_nothing_in_common | pl.col("unranked").fill_null(False))
    ranked, peers = pl.when(is_ranked).then(compared), ("level", "year", "substance")
    rows = rows.with_columns(
        t_per_person=pl.when(is_even).then(value / people),
        t_per_cop_1e9=pl.when(is_even).then(value / money),
        share_pct=gross / pl.when(whole > 0).then(whole) * 100,
        compared_t=compared,
        compared_pct=compared_share * 100,
        rank=ranked.rank("min", descending=True).over(peers),
        rank_per_person=pl.when(is_even).then(ranked / people).rank("min", descending=True).over(peers),
    )
    return Indicators.shaped(rows)
