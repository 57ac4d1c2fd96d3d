"""How a chapter's allocated emissions were placed: which total was shared out by which proxy."""

import polars as pl

from ingei.transforms.reports import groups, labels
from ingei.transforms.reports.document import Block, Column, Paragraph, Row, Table, figures
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import CO2E_UNIT, Words, capitalised, in_sentence
from ingei.transforms.selection import COUNTRY

SOURCES_NAMED = 3
_CODE = pl.first("total_code")
_AREA = (
    pl.when(_CODE == COUNTRY)
    .then(pl.lit("report_national"))
    .when(_CODE.str.len_chars() == 2)
    .then(pl.lit("report_departmental"))
    .otherwise(pl.lit("report_municipal"))
)


def _by_proxy(selects: pl.Expr, view: View) -> pl.DataFrame:
    emitted = view.within("emissions").filter(selects, year=view.year, basis="allocated").drop_nulls("co2e_t")
    sums = emitted.group_by("series_id", "category").agg(pl.sum("co2e_t"))
    proxies = view.run.scan("activity").filter(year=view.year).drop_nulls("proxy")
    of_series = proxies.group_by("series_id").agg(pl.first("proxy"), area=_AREA)
    rows = groups.gathered(sums.join(of_series, "series_id").collect())
    by_source = rows.group_by("proxy", "area", "source").agg(pl.sum("co2e_t"))
    largest_first = by_source.sort(pl.col("co2e_t").abs(), "source", "proxy", descending=True)
    lines = largest_first.group_by("proxy", "area", maintain_order=True).agg("source", pl.sum("co2e_t"))
    return lines.sort(pl.col("co2e_t").abs(), descending=True, maintain_order=True)


def blocks(title: str, selects: pl.Expr, view: View, words: Words) -> list[Block]:
    if "allocated" not in view.gases.filter(selects)["basis"]:
        return []
    rows = []
    for line in _by_proxy(selects, view).to_dicts():
        sources = words.listed((in_sentence(words.category(code)) for code in line["source"]), SOURCES_NAMED)
        proxy = labels.proxy(line["proxy"], words)
        rows.append(Row([capitalised(sources), words(line["area"]), proxy, words.number(line["co2e_t"])]))
    columns = [
        Column(words("report_source"), 3.6),
        Column(words("report_total"), 1.3, minor=True),
        Column(words("report_shared_by"), 3),
        *figures(CO2E_UNIT, width=1.1),
    ]
    return [
        Paragraph(words("report_allocation_note")),
        Table(words("report_chapter_allocation", chapter=title), columns, rows),
    ]
