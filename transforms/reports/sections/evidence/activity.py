"""The activity data behind a chapter: how much of what, on which basis, from which file."""

import polars as pl

from ingei.transforms.reports import labels
from ingei.transforms.reports.document import Block, Column, Paragraph, Row, Table, figures
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words, in_sentence, prose

LINES_SHOWN, FILES_NAMED = 14, 1
_LINE = ("activity", "item", "unit", "basis")


def _lines(selects: pl.Expr, view: View) -> pl.DataFrame:
    """The year's activity that feeds these emissions, what gives the most first."""
    emitted = view.within("emissions").filter(selects, year=view.year).drop_nulls("co2e_t")
    weights = emitted.group_by("series_id").agg(weight=pl.col("co2e_t").sum().abs())
    # By series and not by territory: waste that is counted at its site was recorded where it came from.
    rows = view.run.scan("activity").filter(year=view.year).join(weights, "series_id")
    lines = rows.group_by(_LINE).agg(
        pl.sum("quantity"),
        weight=pl.col("weight").filter(pl.col("series_id").is_first_distinct()).sum(),
        files=pl.col("source_file").unique().sort(),
    )
    return lines.sort("weight", *_LINE, descending=True).collect()


def _bases(gases: pl.DataFrame, words: Words) -> str:
    sums = dict(gases.group_by("basis").agg(pl.sum("gross_t")).rows())
    present = {in_sentence(words(name)): sums[basis] for basis, name in labels.BASES.items() if sums.get(basis, 0) > 0}
    if len(present) == 1:
        return words("report_chapter_basis", basis=next(iter(present)))
    shares = [f"{name} ({words.share(tonnes, sum(present.values()))})" for name, tonnes in present.items()]
    return words("report_chapter_bases", shares=words.listed(shares)) if shares else ""


def blocks(title: str, selects: pl.Expr, view: View, words: Words) -> list[Block]:
    lines, gases = _lines(selects, view), view.gases.filter(selects)
    rows = []
    for line in lines.head(LINES_SHOWN).to_dicts():
        files = dict.fromkeys(labels.file_name(path) for path in line["files"])
        cells = [
            labels.activity(line["activity"], line["item"], words),
            words.number(line["quantity"]),
            words.unit(line["unit"]),
            words(labels.BASES[line["basis"]]),
            words.listed(files, FILES_NAMED),
        ]
        rows.append(Row(cells))
    notes = [
        words("report_largest_lines", count=LINES_SHOWN, all=lines.height) if lines.height > LINES_SHOWN else "",
        words("report_earlier_deposits") if "first_order_decay" in gases["method"] else "",
    ]
    columns = [
        Column(words("report_activity"), 3.4),
        *figures(words("report_quantity"), width=1.3),
        Column(words("report_unit"), 0.9),
        Column(words("report_basis"), 1.2, minor=True),
        Column(words("report_file"), 2.5, minor=True),
    ]
    table = Table(words("report_chapter_data", chapter=title, year=view.year), columns, rows)
    return [Paragraph(prose([_bases(gases, words), *notes])), table]
