"""The annexes that an auditor checks first: the files read, what is left out, and the warnings."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from ingei.transforms.reports import labels
from ingei.transforms.reports.document import Block, Bullets, Column, Paragraph, Row, Section, Table, figures
from ingei.transforms.reports.sections.totals import headline
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import CO2E_UNIT, Words, with_subscripts

SHOWN_OF_A_KIND = 3
HALF_A_CHECKSUM = 32


def sources(view: View, words: Words) -> Section:
    counts: dict[tuple[str, str], int] = {}  # one file may be read as several sources
    for file in view.run.manifest["inputs"]:
        key = labels.file_name(file["path"]), file["sha256"]
        counts[key] = counts.get(key, 0) + (file["rows"] or 0)
    rows = []
    for (name, checksum), count in counts.items():
        halves = f"{checksum[:HALF_A_CHECKSUM]} {checksum[HALF_A_CHECKSUM:]}"  # so that it can take two lines
        rows.append(Row([name, words.number(count or None, 0), halves]))
    columns = [Column(words("report_file"), 3.4), *figures(words("report_rows_read")), Column("SHA-256", 3.4)]
    table = Table(words("report_input_files"), columns, rows)
    return Section("sources", words("report_sources"), [Paragraph(words("report_sources_note")), table], "annex")


def completeness(view: View, words: Words) -> Section:
    expected = view.now("completeness").select("category", "co2e_t", "notation_key", "reason")
    rows = [
        Row([words.coded(code), key or words.number(value), labels.notation_reason(reason, words)])
        for code, value, key, reason in expected.rows()
    ]
    columns = [Column(words("report_category"), 3.6), *figures(CO2E_UNIT), Column(words("report_reason"), 3)]
    table = Table(words("report_completeness_table", year=view.year), columns, rows, words("report_notation_keys"))
    blocks: list[Block] = [
        Paragraph(words("report_completeness_note")),
        Paragraph(headline.caveat(view.headline, words), "caution"),
        table.without_blank_columns(),
    ]
    return Section("completeness", words("report_completeness"), blocks, "annex")


def open_warnings(view: View) -> pl.DataFrame:
    """Without `no_data`, which the annex of completeness gives in full."""
    return view.findings.filter(pl.col("accepted").is_null(), pl.col("code") != "no_data", severity="warning")


def _located(row: Mapping[str, Any], view: View, words: Words) -> str:
    text = with_subscripts(row[words.column("message")])
    places = view.places.filter(territory_code=row["territory_code"] or "")
    names = [name for name in places["territory_name"] if name not in row[words.column("message")]]
    number = words("report_row_n", row=row["source_row"]) if row["source_row"] else ""
    origin = ", ".join(filter(None, [*names, labels.file_name(row["source_file"]), number]))
    return text + (f" ({origin})" if origin else "")


def _examples(alike: pl.DataFrame, view: View, words: Words) -> list[str]:
    texts = [_located(row, view, words) for row in alike.head(SHOWN_OF_A_KIND).to_dicts()]
    if alike.height > SHOWN_OF_A_KIND:
        texts[-1] += " " + words("report_more_like_these", count=words.number(alike.height - SHOWN_OF_A_KIND, 0))
    return texts


def warnings(view: View, words: Words) -> Section:
    accepted = view.findings.drop_nulls("accepted").partition_by("code", "accepted", maintain_order=True)
    rows = [Row([" ".join(_examples(alike, view, words)), alike["accepted"][0]]) for alike in accepted]
    columns = [Column(words("report_warning"), 3), Column(words("report_accepted_because"), 2)]
    kinds = open_warnings(view).partition_by("code", maintain_order=True)
    pending = [Paragraph(text) for alike in kinds for text in _examples(alike, view, words)]
    blocks: list[Block] = [
        Paragraph(words("report_accepted_note") if rows else ""),
        Table(words("report_accepted"), columns, rows),
        Paragraph(words("report_open_warnings") if pending else words("report_no_open_warnings")),
        Bullets(pending),
    ]
    return Section("findings", words("report_warnings"), blocks, "annex")
