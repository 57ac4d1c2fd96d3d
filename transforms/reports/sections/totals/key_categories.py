"""The few sources that make up most of the total, and most of its change."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.transforms.analysis.totals import key_categories
from ingei.transforms.reports.document import Block, Column, Paragraph, Row, Section, Table, figures
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import CO2E_UNIT, Words


def _table(caption: str, ranked: pl.DataFrame, words: Words) -> Table:
    rows = []
    for row in ranked.to_dicts():
        name = words.coded(row["category"])
        cells = [
            words("report_removals_of", source=name) if row["is_removal"] else name,
            words.gas(row["substance"]),
            words.number(row["base_value_t"]) if row["assessment"] == "trend" else "",
            words.number(row["value_t"]),
            words.percent(row["share_pct"]),
            words.percent(row["cumulative_pct"]),
        ]
        rows.append(Row(cells))
    columns = [
        Column(words("report_category"), 4.4),
        Column(words("report_gas"), 1.1),
        *figures(words("report_in_base_year"), width=1.2, minor=True),
        *figures(CO2E_UNIT, width=1.2),
        *figures(words("report_contribution")),
        *figures(words("report_cumulative"), minor=True),
    ]
    return Table(caption, columns, rows).without_blank_columns()


def section(view: View, words: Words) -> Section | None:
    key = key_categories.of_run(view.run, view.codes).filter("is_key", measure="CO2e", year=view.year)
    if key.is_empty():
        return None
    threshold = words.percent(vocabulary.setting("key_threshold_ghg_pct"), 0)
    by_trend = key.filter(assessment="trend")
    blocks: list[Block] = [
        Paragraph(words("report_key_note", threshold=threshold)),
        Paragraph(words("report_categories_of_scopes") if view.is_organisation else ""),
        _table(words("report_key_level", year=view.year), key.filter(assessment="level"), words),
        Paragraph(words("report_key_trend_note") if by_trend.height else ""),
        _table(words("report_key_trend"), by_trend, words),
    ]
    return Section("key-categories", words("report_key_categories"), blocks, "chapter")
