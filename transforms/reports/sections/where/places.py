"""Municipalities or departments side by side: maps and a ranking."""

import polars as pl

from ingei.schemas.vocabulary import NO_DEPARTMENT
from ingei.transforms.analysis import levels
from ingei.transforms.reports.document import (
    Block,
    Column,
    Paragraph,
    Row,
    Section,
    Table,
    figures,
)
from ingei.transforms.reports.sections.totals import headline, scopes
from ingei.transforms.reports.sections.where import maps, peers
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words, prose

LARGEST_SHOWN = 20


def _ranking(caption: str, title: str, rows: pl.DataFrame, view: View, is_linked: bool, words: Words) -> Table:
    is_unlike, has_removals = peers.are_unlike(rows), bool(rows["removals_co2e_t"].sum())
    has_people, has_allocated = rows["t_per_person"].count() > 0, bool(rows["allocated_pct"].sum())
    partial = [headline.is_partial(row) for row in rows.to_dicts()]
    mark = words("report_partial_mark")
    lines = []
    for row in rows.to_dicts():
        code = row["territory_code"]
        name = words("report_no_department") if code == NO_DEPARTMENT else row["territory_name"]
        name = f"{row['rank']}. {name}" if row["rank"] else name
        cells = [
            name + (mark if headline.is_partial(row) and not all(partial) else ""),
            words.number(row["compared_t"]) if is_unlike else "",
            words.number(row["gross_co2e_t"]),
            words.number(row["removals_co2e_t"]) if has_removals else "",
            words.number(row["co2e_t"]) if has_removals else "",
            words.number(row["t_per_person"]) if has_people else "",
            words.percent(row["allocated_pct"], 0) if has_allocated else "",
        ]
        has_sheet = is_linked and row["is_place"]
        lines.append(Row(cells, strong=code == view.code, link=peers.anchor(code) if has_sheet else None))
    per_person = words("report_net_per_person") if has_removals else words("report_per_person")
    columns = [
        Column(title, 2.6),
        *figures(words("report_comparable"), words("report_emissions")),
        *figures(words("report_removals"), words("report_net"), minor=True),
        *figures(per_person),
        *figures(words("report_basis_allocated"), minor=True),
    ]
    note = words("report_shared_sources_note") if is_unlike else ""
    return Table(caption + (mark if all(partial) else ""), columns, lines, note).without_blank_columns()


def section(view: View, words: Words) -> Section | None:
    if view.is_organisation:
        return scopes.by_facility(view, words)
    rows = peers.of(view, levels.TERRITORY)
    if rows.height < 2:
        located = maps.of_municipality(view, words)
        return Section("places", words("report_where"), located, "chapter") if located else None
    level = peers.sheet_level(view)
    pictures = maps.of_region(view, rows, words)
    is_by_net = rows["removals_co2e_t"].sum() and not peers.are_unlike(rows)
    notes = [
        words("report_places_note"),
        words("report_sheets_linked") if level else "",
        words("report_map_linked") if level and pictures else "",
        words("report_ranked_net") if is_by_net else "",
        words("report_maps_gross") if is_by_net and pictures else "",
        words("report_ranked_like_for_like") if peers.are_unlike(rows) else "",
    ]
    blocks: list[Block] = [Paragraph(prose(notes)), *pictures]
    if level == levels.DEPARTMENT:
        departments, heading = peers.of(view, level), words("report_department")
        blocks.append(_ranking(words("report_department_table"), heading, departments, view, True, words))
    caption = words("report_municipality_table")
    if level != levels.TERRITORY and rows.height > LARGEST_SHOWN:
        is_own = pl.col("territory_code").eq_missing(view.code)
        rows = rows.filter((pl.int_range(pl.len()) < LARGEST_SHOWN) | is_own)
        caption = words("report_largest_municipalities")
    blocks.append(_ranking(caption, words("report_municipality"), rows, view, level == levels.TERRITORY, words))
    return Section("places", words("report_by_municipality"), blocks, "chapter")
