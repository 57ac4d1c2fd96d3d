"""Waste that does not fit its people: a whole file's, for the wrong period; or a city's, with most of it missing."""

import polars as pl

from ingei.schemas import units, vocabulary
from ingei.schemas.findings import Findings
from ingei.transforms.harmonise.conditions import PLACE, read_by
from ingei.transforms.harmonise.notes import FIRST_ROW
from ingei.transforms.tabular.values.conversion import DAYS_IN_YEAR

_TONNE = units.parse("t")
_EDITION = ["source_file", "year", "topic"]


def of_towns(amounts: pl.DataFrame) -> pl.DataFrame:
    """The `tonnes` of each town and whole year, from amounts in base units with their `people`."""
    waste = amounts.filter("whole", topic="waste_disposal", unit=units.base_unit(_TONNE.dimension))
    return waste.group_by(*PLACE, "topic").agg(
        *FIRST_ROW,
        pl.first("people", "urban", "position"),
        tonnes=pl.sum("quantity") / _TONNE.scale,
        is_published=read_by(lambda reader: not reader.is_own).all(),
    )


def report_periods(towns: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """Warn once of a file whose towns together are a year's days off the usual. Returns those files and years."""
    editions = towns.filter("is_published", pl.col("tonnes") > 0).group_by(_EDITION)
    times = pl.sum("tonnes") / pl.sum("people") / vocabulary.setting("usual_waste_t")
    near = vocabulary.setting("waste_period_ratio")
    is_daily = (pl.col("times") * DAYS_IN_YEAR).is_between(1 / near, near)
    is_yearly = (pl.col("times") / DAYS_IN_YEAR).is_between(1 / near, near)
    misdated = editions.agg(times=times).with_columns(is_daily=is_daily).filter(is_daily | is_yearly).sort(_EDITION)
    said_by_reader = {finding.source_file for finding in findings if finding.code == "waste_period"}
    for file, looks_daily in misdated.select("source_file", "is_daily").unique(maintain_order=True).iter_rows():
        if file not in said_by_reader:
            findings.add("yearly_waste_looks_daily" if looks_daily else "daily_waste_looks_yearly", file)
    return misdated.select(_EDITION)


def short_cities(towns: pl.DataFrame) -> pl.DataFrame:
    """A village may collect next to nothing, so the limit for any town is too low to show a city's fault."""
    cities = towns.filter("is_published", pl.col("urban") >= vocabulary.setting("city_people"))
    cities = cities.with_columns(each=pl.col("tonnes") / pl.col("urban"))
    return cities.filter(pl.col("each") < vocabulary.setting("least_city_waste_t"))


def report_cities(cities: pl.DataFrame, findings: Findings) -> None:
    least = vocabulary.setting("least_city_waste_t")
    for city in cities.sort("position").to_dicts():
        values = {name: city[name] for name in ("each", "urban", "year")}
        at = (city["source_file"], city["source_row"], city["territory_code"])
        findings.add("city_with_little_waste", *at, least=least, **values)
