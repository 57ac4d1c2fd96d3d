"""A published inventory's own figures beside ours, where the inventory carries them."""

import polars as pl

from ingei.transforms.reports.document import Block, Column, Paragraph, Row, Table, figures
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words, prose, with_subscripts

_FIGURES = ("published", "recomputed", "replayed")


def _outcome(lines: pl.DataFrame, words: Words) -> str:
    counts = {outcome: (lines["outcome"] == outcome).sum() for outcome in ("reproduced", "replayed", "unexplained")}
    in_co2e = lines.filter(pl.col("unit") != "t")
    sums = {name: words.number(float(in_co2e[name].sum())) for name in _FIGURES}
    has_unpublished = in_co2e.filter(pl.col("recomputed") != 0, outcome="not published").height
    sentences = [
        words("report_reconciled", **counts),
        words("report_reconciled_totals", **sums) if in_co2e.height else "",
        words("report_partly_published") if has_unpublished else "",
    ]
    return prose(sentences)


def blocks(view: View, words: Words) -> list[Block]:
    lines = view.run.table("reconciliation").filter(year=view.year)
    if view.code or lines.is_empty():
        return []
    differing = lines.filter(pl.col("outcome").is_in(["replayed", "unexplained"]))
    rows, cause_above = [], None
    for line in (differing if differing.height else lines).to_dicts():
        name, cause = line[words.column("line")], line[words.column("cause")]
        shown_cause = words("report_same") if cause and cause == cause_above else cause
        cause_above = cause
        values = [words.number(line[figure]) for figure in _FIGURES]
        rows.append(Row([with_subscripts(f"{name}, {line['unit']}"), *values, with_subscripts(shown_cause)]))
    columns = [
        Column(words("report_line"), 2),
        *figures(words("report_published"), words("report_recomputed"), words("report_replayed")),
        Column(words("report_cause"), 3.5),
    ]
    table = Table(words("report_reconciliation_table"), columns, rows).without_blank_columns()
    return [Paragraph(_outcome(lines, words)), table]
