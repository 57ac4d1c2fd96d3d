"""The municipal agricultural evaluations (EVA): area sown and production, by crop."""

import re

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.messages import message
from ingei.schemas.text import fold, some
from ingei.transforms.sources import signs
from ingei.transforms.sources.parts import common
from ingei.transforms.sources.reader import Reader, Sample
from ingei.transforms.tabular.checks.totals import without_totals
from ingei.transforms.tabular.finding.header import Layout
from ingei.transforms.tabular.table import Table

_UNITS = {"sown": "ha", "harvested": "ha", "production": "t"}
LAYOUT = Layout(
    {
        **common.PLACE,
        "year": common.YEAR,
        "period": r"período|semestre",
        "group": r"grupo( de)? cultivo",
        "crop": r"cultivo",
        "system": r"desagregación.*",
        "state": r"estado físico.*",
        "unit": common.UNIT,
        "sown": r"área sembrada( ha)?",
        "harvested": r"área cosechada( ha)?",
        "production": r"producción( t| ton| toneladas)?",
    },
    [common.NAMES_A_PLACE, ("crop",), ("production", "sown", "harvested")],
    units=_UNITS,
    ignored=r"rendimiento.*",
)
_GROUPS = {
    "cereals": r"cereal\w*",
    "vegetables": r"hortalizas?",
    "fruit": r"frutal\w*",
    "pulses": r"legumin\w+",
    "tubers": r"tuberc\w+",
}
# Production given as one of these is a small part of the mass that was harvested.
_PROCESSED = r"panela|melaza|miel|^azucar|aceite|alcohol"
_GIVEN_PROCESSED = r"panelera|cana miel|palma de aceite"  # in every edition that says the state
_FIRST_HALF = (1 << 6) - 1
_SECOND_HALF = _FIRST_HALF << 6


def _semester(period: str) -> str | None:
    """The months of `2018A`, `2018-2` or `Semestre B`. None for a whole year."""
    half = re.fullmatch(r"(\d{4} ?)?(semestre )?(?P<half>[ab12]|ii?)", fold(period))
    if half is None:
        return None
    return str(_FIRST_HALF if half["half"] in ("a", "1", "i") else _SECOND_HALF)


def _items(table: Table) -> pl.Series:
    crops, known = table.text("crop"), vocabulary.spellings("item", "crop")
    items = table.translate(crops, lambda name: known.get(fold(name)), "bad_item")
    items = items.fill_null(common.classify(table.text("group"), _GROUPS))
    others = common.unclassified(crops, items)
    if others:
        table.findings.add("other_crops", table.file, crops=some(others))
    return items.fill_null("other_crop")


def _is_processed(table: Table) -> pl.Series:
    states = table.text("state")
    by_name = common.says(table.text("crop"), _GIVEN_PROCESSED) | common.says(table.text("system"), _GIVEN_PROCESSED)
    return common.says(states, _PROCESSED) | (states.is_null() & by_name)


def _without_processed(table: Table, found: pl.DataFrame) -> pl.DataFrame:
    is_product = pl.col("is_processed") & (pl.col("key") == "production")
    products = found.filter(is_product, pl.col("quantity") > 0)
    if products.height:
        figures = {"crops": some(products["crop"].unique().sort()), "tonnes": products["quantity"].sum()}
        table.note("production_is_processed", products["source_row"][0], **figures)
    return found.filter(~is_product)


def _paddies(table: Table, rows: pl.DataFrame, values: pl.DataFrame) -> pl.DataFrame:
    """Methane comes from the area that was flooded to the end: that harvested, where the file has it."""
    area = "harvested" if table.has("harvested") else "sown"
    if not table.has(area):
        return pl.DataFrame()
    paddies = rows.with_columns(**common.as_given(table, area, values[area])).filter(item="rice").drop_nulls("quantity")
    regime = common.classify(paddies["note"], {"rainfed": "secano"}).fill_null("irrigated")
    return paddies.with_columns(item=regime, **common.constants(activity="rice_cultivation", unit="ha"))


def read(table: Table) -> pl.DataFrame:
    measures: dict[str, str | int] = {name: name for name in _UNITS if table.has(name)}
    labels: list[str | int] = [*common.place_columns(table), "crop"]
    table, values = without_totals(table, labels, measures, details=("system", "period", "crop"))
    common.refuse_negatives(table, values)
    table.require("crop")
    is_dated_by_period = table.has("period") and not table.has("year") and common.years_in(table.text("period").head(1))
    rows = common.place(table).with_columns(
        year=common.years_of_periods(table, "period") if is_dated_by_period else common.years(table),
        months=table.translate(table.text("period"), _semester, "bad_month").cast(pl.Int32),
        item=_items(table),
        crop=table.text("crop"),
        note=table.text("system").fill_null(table.text("crop")),
        is_processed=_is_processed(table),
    )
    area = "sown" if table.has("sown") else "harvested"
    found = common.long(table, rows, values, {name: name for name in (area, "production") if table.has(name)})
    is_area = pl.col("key") == area
    grown = _without_processed(table, found).with_columns(
        activity=pl.when(is_area).then(pl.lit("crop_area")).otherwise(pl.lit("crop_production")), unit="unit_read"
    )
    return pl.concat([grown, _paddies(table, rows, values)], how="diagonal_relaxed")


def finish(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """Permanent crops have whole years, and would hide that no short-cycle crop has one of its semesters."""
    years = rows.group_by("year").agg(
        pl.col("months").drop_nulls().bitwise_or(), pl.first("source_file"), has_permanent=pl.col("months").has_nulls()
    )
    halves = years.filter("has_permanent", pl.col("months").is_in([_FIRST_HALF, _SECOND_HALF])).sort("year")
    for row in halves.to_dicts():
        absent = message("second_semester" if row["months"] == _FIRST_HALF else "first_semester")
        findings.add("semester_missing", row["source_file"], year=row["year"], semester=absent)
    return rows


def _is_survey(sample: Sample) -> bool:
    """The survey has areas beside production. A table with one of them says no more than its own rows."""
    measured = sum(name in sample.header.columns for name in _UNITS)
    is_cut = any(name in sample.header.columns for name in ("group", "system", "state"))
    return measured > 1 or is_cut or signs.in_heading(sample, r"evas?|evaluaciones agropecuarias|agronet|upra")


# A crop is often sown in one semester only, so a place may rightly have half of the year.
READER = Reader("eva-crops", LAYOUT, read, _is_survey, finish=finish, covers="census", is_seasonal=True)
