"""The IPCC table: every category, with each gas in CO2e and the three main ones also by mass."""

from typing import NamedTuple

import polars as pl

from ingei.schemas import vocabulary
from ingei.transforms.analysis.measures import CO2E
from ingei.transforms.reports import labels
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import CO2E_UNIT, Words, capitalised
from ingei.transforms.reports.workbook import common
from ingei.transforms.reports.workbook.model import DEPTH, STRONG, Field, Listing, Sheet

_LINE = ["year", "category"]
BY_MASS = ("CH4", "N2O")


class _Figure(NamedTuple):
    field: Field
    values: pl.DataFrame  # `year`, `category` and `value`


def _lines(view: View, totals: pl.DataFrame) -> pl.DataFrame:
    """The categories with a figure or a notation key, and all those above them, in reporting order."""
    keys = view.at_level("completeness").drop_nulls("notation_key").select(*_LINE, "notation_key", "reason")
    above = {(year, code) for year, category in keys.select(_LINE).rows() for code in vocabulary.ancestors(category)}
    lines = pl.DataFrame(sorted({*above, *totals.select(_LINE).rows()}), totals.select(_LINE).schema, orient="row")
    order = {code: place for place, code in enumerate(["total", *vocabulary.categories()])}
    return lines.join(keys, _LINE, "left").sort(pl.col("category").replace_strict(order, return_dtype=pl.Int32))


def _figures(view: View, totals: pl.DataFrame, words: Words) -> list[_Figure]:
    def of(substance: str, column: str) -> pl.DataFrame:
        return totals.filter(substance=substance).select(*_LINE, value=column)

    gases = [gas for gas in vocabulary.substances("ghg") if gas != CO2E and gas in totals["substance"]]
    every_gas = Field(CO2E, f"{words('report_all_gases')}, {CO2E_UNIT}", "amount", 16, "notation_key")
    figures = [_Figure(every_gas, of(CO2E, "co2e_t"))]
    figures += [_Figure(Field(gas, f"{words.symbol(gas)}, {CO2E_UNIT}", "amount"), of(gas, "co2e_t")) for gas in gases]
    mixed = _mixed(view)
    if mixed.height:
        figures.append(_Figure(Field("mixed", f"{capitalised(words.gas(CO2E))}, {CO2E_UNIT}", "amount", 16), mixed))
    for gas in BY_MASS:
        if gas in gases:
            figures.append(_Figure(Field(f"{gas}_t", f"{words.symbol(gas)}, t", "amount"), of(gas, "mass_t")))
    if totals["removals_co2e_t"].sum():
        removals = of(CO2E, "removals_co2e_t").filter(pl.col("value") != 0)
        figures.append(_Figure(Field("removals", words("book_of_which_removals"), "amount", 18), removals))
    return figures


def _mixed(view: View) -> pl.DataFrame:
    """Mixes that were reported as CO2e. `totals` has them only within the sum of all gases."""
    leaves = view.within("emissions").filter(substance=CO2E).group_by(_LINE).agg(value=pl.sum("co2e_t")).collect()
    lines = [
        (year, code, value)
        for year, category, value in leaves.rows()
        for code in ("total", *vocabulary.ancestors(category))
    ]
    return pl.DataFrame(lines, leaves.schema, orient="row").group_by(_LINE).agg(pl.sum("value"))


def sheet(view: View, words: Words) -> Sheet:
    totals = view.at_level("totals").drop_nulls("co2e_t")
    rows, figures = _lines(view, totals), _figures(view, totals, words)
    for field, values in figures:
        rows = rows.join(values.rename({"value": field.column}), _LINE, "left", maintain_order="left")
    is_total, depth = pl.col("category") == "total", pl.col("category").str.count_matches(".", literal=True)
    rows = rows.with_columns(
        depth.alias(DEPTH),
        (depth == 0).alias(STRONG),
        code=pl.when(~is_total).then("category"),
        name=pl.when(is_total)
        .then(common.total_name(view, words))
        .otherwise(common.translated(rows, "category", words.category)),
        reason=common.translated(rows, "reason", lambda reason: labels.notation_reason(reason, words)),
    )
    fields = [
        common.year_field(words),
        Field("code", words("report_code"), "text", 11),
        Field("name", words("report_category"), "name", 58),
        *(figure.field for figure in figures),
        Field("reason", words("book_key_reason"), "text", 40),
    ]
    notes = [
        words("book_ipcc_note", gwp=view.settings["gwp"]),
        words("report_notation_keys"),
        common.caveat(view, words),
    ]
    return Sheet(words("book_ipcc"), words("book_ipcc_title"), notes, [Listing(fields, common.by_year(rows, view))], 3)
