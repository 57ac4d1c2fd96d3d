"""What would improve the next inventory most: local data, missing sources, and better factors."""

import polars as pl

from ingei.transforms.analysis.coverage import improvements
from ingei.transforms.reports import labels
from ingei.transforms.reports.document import Block, Bullets, Column, Paragraph, Row, Section, Table, figures
from ingei.transforms.reports.sections.evidence import annexes
from ingei.transforms.reports.sections.totals import headline
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import CO2E_UNIT, Words, capitalised, in_sentence

CONTRIBUTORS_SHOWN, FILES_SHOWN, MISSING_NAMED = 5, 8, 8


def _local_data(view: View, words: Words) -> Table:
    rows = [
        Row([capitalised(words.said(each.advice)), words.number(each.co2e_t), words.percent(each.share_pct)])
        for each in improvements.of_run(view.run, view.codes, view.year)[:FILES_SHOWN]
    ]
    columns = [Column(words("report_what_to_get"), 5), *figures(CO2E_UNIT, words("report_contribution"))]
    return Table(words("report_local_data"), columns, rows)


def _contributors(view: View, words: Words) -> Table:
    """They are stored for the whole inventory only."""
    largest = view.run.table("contributors").filter(substance="CO2e", year=view.year).head(CONTRIBUTORS_SHOWN)
    factors = view.run.table("factors")
    rows = []
    for row in [] if view.code else largest.to_dicts():
        factor = factors.filter(pl.col("factor_id").eq_missing(row["factor_id"]))
        if factor.height:
            name = labels.factor(factor.row(0, named=True), words)
        else:
            name = words("report_data_of", name=in_sentence(words.term(row["name"])))
        rows.append(Row([name, words.percent(row["share_pct"])]))
    columns = [Column(words("report_data_or_factor"), 4), *figures(words("report_variance_share"))]
    return Table(words("report_contributors"), columns, rows)


def section(view: View, words: Words) -> Section:
    absent = headline.missing_names(view.now("completeness"), words)
    names = words.listed(absent, MISSING_NAMED)
    contributors, warnings = _contributors(view, words), annexes.open_warnings(view).height
    local_data, allocated = _local_data(view, words), words.percent(view.headline["allocated_pct"])
    steps = [
        (local_data.rows, words("report_step_replace"), words("report_step_replace_text", share=allocated)),
        (absent, words("report_step_complete"), words("report_step_complete_text", names=names)),
        (contributors.rows, words("report_step_narrow"), words("report_step_narrow_text")),
        (warnings, words("report_step_review"), words("report_step_review_text", count=words.number(warnings, 0))),
        (view.years["co2e_t"].count() < 2, words("report_step_series"), words("report_step_series_text")),
    ]
    items = [Paragraph(text, opening=opening) for applies, opening, text in steps if applies]
    blocks: list[Block] = [Paragraph(words("report_improvement_note")), Bullets(items), local_data, contributors]
    return Section("improvement", words("report_improvement"), blocks, "chapter")
