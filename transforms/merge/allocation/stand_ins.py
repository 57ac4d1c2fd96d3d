"""Activity that stands in for a total where there is none, and only places it where there is."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.transforms.frames import look_up, mapped
from ingei.transforms.harmonise.conditions import COUNTS, DEPARTMENT, PLACE
from ingei.transforms.harmonise.notes import note_rows
from ingei.transforms.merge.allocation import rules
from ingei.transforms.merge.allocation.activity_types import is_stand_in
from ingei.transforms.merge.allocation.estimates import Estimates
from ingei.transforms.merge.allocation.totals import IS_EMISSION
from ingei.transforms.selection import COUNTRY, NOTHING

_KEYS = ["area", "year", "activity"]


def _covered(estimates: Estimates) -> pl.DataFrame:
    kinds = {number: activity_type.kind for number, activity_type in enumerate(estimates.types)}
    standing_in = {number: kind.activity for number, kind in kinds.items() if kind.activity in rules.stand_ins()}
    covered = estimates.covering(number for number, name in standing_in.items() if is_stand_in(kinds[number], name))
    return covered.with_columns(activity=mapped("kind", standing_in))


def without_estimated(better: pl.DataFrame, estimates: Estimates) -> pl.DataFrame:
    """A municipal estimate is better than a stand-in, which therefore holds none of it."""
    return better.join(_covered(estimates).rename({"kind": "type_id"}), ["type_id", *PLACE], "anti")


def estimated(estimates: Estimates) -> pl.DataFrame:
    """Each `area`, year and activity in which a municipal estimate takes the place of a stand-in's gases."""
    return _covered(estimates).select("year", "activity", area="territory_code", of_gases=True)


def give_way(rows: pl.DataFrame, accounts: pl.DataFrame, in_towns: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """Capacity and tree cover loss estimate what a total measures. One of emissions leaves them their pollutants."""
    placed = accounts.drop_nulls("displaces").select(
        "year", area="territory_code", activity="displaces", of_gases=IS_EMISSION
    )
    placed = pl.concat([placed, in_towns.select(placed.columns)])
    if placed.is_empty():
        return rows
    by_area = placed.group_by(_KEYS).agg(pl.all("of_gases"))
    in_department, in_country, in_town = (
        look_up(rows.select("year", "activity", area=area), by_area, _KEYS)["of_gases"]
        for area in (DEPARTMENT, pl.lit(COUNTRY), pl.col("territory_code"))
    )
    rows = rows.with_columns(of_gases=in_department.fill_null(in_country).fill_null(in_town))
    stands_in = pl.col("of_gases").is_not_null() & (pl.col("item") != "natural_forest") & COUNTS
    polluting = [name for name, activity in vocabulary.activities().items() if activity.pollutants]
    keeps_pollutants = stands_in & pl.col("of_gases") & pl.col("activity").is_in(polluting)
    note_rows(rows.filter(stands_in), "only_places_total", findings, "activity")
    covers = (
        pl.when(keeps_pollutants).then(pl.lit("pollutants")).when(stands_in).then(pl.lit(NOTHING)).otherwise("covers")
    )
    is_second = pl.col("second_estimate") | (stands_in & ~keeps_pollutants)
    return rows.with_columns(covers=covers, second_estimate=is_second).drop("of_gases")
