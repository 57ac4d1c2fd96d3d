"""Why the inventory differs from the official estimate for its municipalities."""

import polars as pl

from ingei.transforms.analysis.comparing import municipal
from ingei.transforms.reports import labels
from ingei.transforms.reports.document import Block, Column, Paragraph, Row, Table, figures
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words


def _cells(line: dict, words: Words) -> list[str]:
    difference = line["difference_t"] if abs(line["difference_t"]) > municipal.SAME_WITHIN_T else None
    return [*(words.number(line[part] or None) for part in municipal.PARTS), words.number(difference)]


def blocks(view: View, words: Words) -> list[Block]:
    rows = municipal.beside(view.run, view.year, view.codes)
    if rows.is_empty():
        return []
    body = [Row([words.coded(line["category"]), *_cells(line, words)]) for line in rows.to_dicts()]
    total = rows.select(pl.sum(*municipal.PARTS, "difference_t")).row(0, named=True)
    body.append(Row([words("report_total"), *_cells(total, words)], strong=True))
    titles = ["report_official", "report_own", "report_basis_allocated", "report_ours_less_official"]
    columns = [Column(words("report_category"), 3.4), *figures(*map(words, titles), width=1.1)]
    files = words.listed(sorted({labels.file_name(path) for paths in rows["source_file"] for path in paths}))
    return [
        Paragraph(words.said(municipal.described(rows))),
        Table(words("report_beside_estimate"), columns, body, words("report_estimate_note", files=files)),
    ]
