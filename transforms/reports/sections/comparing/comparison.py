"""Our own figures beside the official totals among the sources."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.transforms.analysis.comparing import municipal
from ingei.transforms.analysis.comparing.official import IS_MUNICIPAL
from ingei.transforms.reports import groups, labels
from ingei.transforms.reports.document import Block, Column, Paragraph, Row, Section, Table, figures
from ingei.transforms.reports.sections.comparing import estimates, reconciliation
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words
from ingei.transforms.selection import COUNTRY

FILES_NAMED = 6
MOST_AREAS_IN_DETAIL = 3
SUBSECTOR = len("3.B")  # to which the totals of many departments are gathered
AGREES_PCT = 0.05
_PARTS = ("reference_t", "own_t", "allocated_t", "unallocated_t")
_LINE = ("territory_code", "is_whole_area", "source", "pollutant", "second_file")


def lines(view: View) -> pl.DataFrame:
    """The year's totals by area and source: gases together in net CO2e, and each pollutant by its mass."""
    rows = view.run.scan("comparison").filter(~IS_MUNICIPAL, year=view.year).collect()
    if view.code:  # the stored figures are the whole inventory's, so only a department's own totals serve a part of it
        rows = rows.filter(territory_code=view.code)
    weights = municipal.potentials(rows, view.settings["gwp"])
    substance, is_national = pl.col("substance"), pl.col("territory_code") == COUNTRY
    are_few = rows["territory_code"].n_unique() <= MOST_AREAS_IN_DETAIL
    weighed = groups.gathered(rows).with_columns(
        pl.col(_PARTS) * substance.replace_strict(weights, default=1.0, return_dtype=pl.Float64),
        source=pl.when(is_national | are_few).then("source").otherwise(pl.col("category").str.head(SUBSECTOR)),
        pollutant=pl.when(~substance.is_in([*weights, "CO2e"])).then(substance),
        second_file=pl.when("second_estimate").then("source_file"),
    )
    sums = weighed.group_by(_LINE, maintain_order=True).agg(pl.sum(*_PARTS), pl.col("source_file").unique().sort())
    return sums.filter(pl.any_horizontal(pl.col(_PARTS) != 0)).sort(~is_national, maintain_order=True)


def _name(line: dict, words: Words, with_area: bool) -> str:
    name = words.coded(line["source"])
    if line["pollutant"]:
        name += f" (t {words.symbol(line['pollutant'])})"
    if line["second_file"]:
        name += f" [{labels.file_name(line['second_file'])}]"
    area = vocabulary.departments().get(line["territory_code"], "Colombia")
    return f"{area}: {name}" if with_area else name


def _difference(line: dict) -> float | None:
    """None where all is allocated and agrees: that would look like a check, and is not one."""
    ours = line["own_t"] + line["allocated_t"] + line["unallocated_t"]
    if ours * line["reference_t"] <= 0:
        return None
    percentage = (ours / line["reference_t"] - 1) * 100
    return percentage if line["own_t"] or abs(percentage) > AGREES_PCT else None


def _beside(caption: str, rows: pl.DataFrame, words: Words, with_area: bool) -> Table:
    """For areas that the inventory holds whole."""
    body = []
    for line in rows.to_dicts():
        values = [words.number(line[part] or None) for part in _PARTS]
        body.append(Row([_name(line, words, with_area), *values, words.change(_difference(line))]))
    titles = [
        words("report_official"),
        words("report_own"),
        words("report_basis_allocated"),
        words("report_unallocated"),
    ]
    columns = [
        Column(words("report_category"), 3.2),
        *figures(*titles, width=1.1),
        *figures(words("report_difference")),
    ]
    return Table(caption, columns, body, words("report_comparison_note"))


def _within(rows: pl.DataFrame, words: Words) -> Table:
    """For areas of which the inventory is only a part."""
    body = []
    for line in rows.to_dicts():
        ours = line["own_t"] + line["allocated_t"]
        share = words.percent(ours / line["reference_t"] * 100 if ours * line["reference_t"] > 0 else None)
        values = [words.number(line[part] or None) for part in ("reference_t", "own_t", "allocated_t")]
        body.append(Row([_name(line, words, line["territory_code"] != COUNTRY), *values, share]))
    titles = [
        words("report_official"),
        words("report_own"),
        words("report_basis_allocated"),
        words("report_part_of_total"),
    ]
    columns = [Column(words("report_category"), 3.6), *figures(*titles)]
    return Table(words("report_within_totals"), columns, body, words("report_within_note"))


def _official(view: View, words: Words) -> list[Block]:
    rows = lines(view)
    if rows.is_empty():
        return []
    files = dict.fromkeys(labels.file_name(path) for paths in rows["source_file"] for path in paths)
    whole, is_national = rows.filter("is_whole_area"), pl.col("territory_code") == COUNTRY
    has_ours = (pl.col("own_t") != 0) | (pl.col("allocated_t") != 0)
    return [
        Paragraph(words("report_official_note", files=words.listed(files, FILES_NAMED), gwp=view.settings["gwp"])),
        _beside(words("report_beside_national"), whole.filter(is_national), words, with_area=False),
        _beside(words("report_beside_departments"), whole.filter(~is_national), words, with_area=True),
        _within(rows.filter(~pl.col("is_whole_area"), is_national | has_ours), words),
    ]


def section(view: View, words: Words) -> Section | None:
    official = [*estimates.blocks(view, words), *_official(view, words)]
    published = reconciliation.blocks(view, words)
    if not official:
        return Section("comparison", words("report_reconciliation"), published, "chapter") if published else None
    parts = [Section("reconciliation", words("report_reconciliation"), published)] if published else []
    return Section("comparison", words("report_comparison"), [*official, *parts], "chapter")
