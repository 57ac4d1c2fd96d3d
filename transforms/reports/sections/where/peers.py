"""The places that a report sets side by side, in order."""

import polars as pl

from ingei.schemas.vocabulary import NO_DEPARTMENT
from ingei.transforms.analysis import levels
from ingei.transforms.reports.view import View

MOST_MUNICIPAL_SHEETS = 125  # Antioquia, the department with the most
WHOLE_PCT = 99.95  # a comparison that rests on this much leaves nothing out that would show


def sheet_level(view: View) -> str | None:
    """Which places get a sheet of their own."""
    count = view.places.filter(~levels.is_remainder()).height
    if view.is_organisation or count < 2:
        return None
    return levels.DEPARTMENT if count > MOST_MUNICIPAL_SHEETS else levels.TERRITORY


def anchor(code: str) -> str:
    return f"sheet-{code}"


def of(view: View, level: str) -> pl.DataFrame:
    """Summaries and indicators, ranked on the sources that all have. One territory stands among its department's."""
    rows = view.summaries.filter(level=level, year=view.year)
    if view.code and not view.is_organisation:
        rows = rows.filter(pl.col("territory_code").str.starts_with(view.code[:2]))
    indicators = view.run.scan("indicators").filter(level=level, substance="CO2e", year=view.year).collect()
    # What could not be placed in a municipality, or in any department, has no rank and no sheet.
    is_place = pl.col("territory_code") != NO_DEPARTMENT if level == levels.DEPARTMENT else ~levels.is_remainder()
    wanted = ("territory_code", "population", "t_per_person", "t_per_cop_1e9", "compared_t", "compared_pct", "rank")
    rows = rows.join(indicators.select(wanted), "territory_code", "left")
    rows = rows.with_columns(is_place=is_place)
    rows = rows.with_columns(rank=pl.when("is_place").then("rank").rank("min"))
    return rows.sort("rank", "gross_co2e_t", "territory_code", descending=[False, True, False], nulls_last=True)


def are_unlike(rows: pl.DataFrame) -> bool:
    """Whether the ranking had to leave out sources that only some of the places have."""
    return bool((rows.drop_nulls("rank")["compared_pct"] < WHOLE_PCT).any())
