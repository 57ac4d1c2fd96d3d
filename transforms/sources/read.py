"""Reading one file of a source into rows."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Findings, InputError
from ingei.schemas.messages import message
from ingei.schemas.source import Source
from ingei.schemas.tables.activity import Readings
from ingei.transforms.sources.across import departments, faulty_rows, last_year, repeats
from ingei.transforms.sources.across.repeats import Part
from ingei.transforms.sources.files import SourceFile, files_of
from ingei.transforms.sources.kinds import READERS
from ingei.transforms.sources.own import words
from ingei.transforms.sources.reader import Reader
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.checks import account, faults
from ingei.transforms.tabular.finding.sift import Sieve
from ingei.transforms.tabular.opening import archives
from ingei.transforms.tabular.table import Table, tables

__all__ = ["READERS", "Reading", "SourceFile", "files_of", "read_file"]
_SLIGHT_SHARE = 1e-4


class Reading(NamedTuple):
    kind: str
    rows: pl.DataFrame  # activity, or the list of municipalities or of stations; empty after an error
    findings: Findings


def _note_identical_rows(table: Table, rows: pl.DataFrame, reader: Reader) -> None:
    """Only rows that add something are worth it. In a publisher's long list, two small ones may well be alike."""
    if rows.is_empty():
        return
    again = table.rows.filter(~pl.struct(cells.ALL).is_first_distinct())["row"]
    repeated = rows.filter(pl.col("source_row").is_in(again.implode()), pl.col("quantity") != 0)
    if repeated.height:
        share = float(repeated["quantity"].abs().sum()) / float(rows["quantity"].abs().sum())
        is_slight = reader.covers == "register" and share < _SLIGHT_SHARE
        key = "identical_small_rows" if is_slight else "identical_rows"
        table.note(key, repeated["source_row"].sort()[0], rows=repeated["source_row"].n_unique())


def _parts(
    path: archives.Text, file: SourceFile, reader: Reader, sieve: Sieve | None, findings: Findings
) -> list[Part]:
    """Each table of the file, read. The batches of a streamed file become one."""
    parts: list[Part] = []
    counts: Counter[str] = Counter()
    last_tables: dict[str, Table] = {}
    layout = reader.layout_for(file.source) if reader.layout_for else reader.layout
    said = len(findings)
    for table in tables(path, file.name, layout, file.source, findings, sieve):
        if table.rows.is_empty():
            continue
        counts[table.file] += table.row_count
        last_tables[table.file] = table
        with findings.catching():
            rows = faulty_rows.read(reader, table).with_columns(source_file=pl.lit(table.file))
            account.report_unused(table)
            account.report_shifted(table)
            account.report_hidden(table, rows)
            if (
                reader.combine
                and parts
                and (parts[-1].table.file, parts[-1].table.header) == (table.file, table.header)
            ):
                rows = reader.combine(pl.concat([parts.pop().rows, rows]))
            elif reader.gives_activity and not reader.combine:
                _note_identical_rows(table, rows, reader)
            parts.append(Part(table, rows, findings[said:]))
        said = len(findings)
        if reader.combine and findings.failed:
            break
    if reader.read_facilities is None:  # what is typed row by row was never a download
        for name, table in last_tables.items():
            account.report_if_cut(table, counts[name])
    return parts


def _rows(file: SourceFile, reader: Reader, findings: Findings) -> pl.DataFrame:
    """What the whole file gives, each figure once, with the account of it."""
    scan = reader.scan(file.scope, file.source) if reader.scan else None
    if scan:
        reader = replace(reader, read=scan.read, finish=scan.finish)
    with archives.readable(file.path, file.member, file.name, reader.layout.streamed) as path:
        parts = _parts(path, file, reader, scan.sieve if scan else None, findings)
    if findings.failed:
        return pl.DataFrame()
    if not parts:
        raise InputError(message("no_rows_of_data"), file.name)
    is_published = reader.gives_activity and not reader.is_own
    if is_published:
        parts = repeats.without_repeats(parts, file.name, findings, only_copies=reader.combine is not None)
    numbered = (part.rows.with_columns(table_number=number) for number, part in enumerate(parts))
    rows = pl.concat(numbered, how="diagonal_relaxed")
    if reader.finish:
        rows = reader.finish(rows, findings)
    if is_published:
        rows = departments.without_subtotals(rows, findings)
    may_be_empty = reader.is_own or scan  # an empty form is valid, and a scan says why it kept nothing
    if rows.is_empty() and not may_be_empty and not findings.failed:
        raise InputError(message("no_rows_of_data"), file.name)
    for number, part in enumerate(parts):
        own = rows.filter(table_number=number) if "table_number" in rows else rows
        if own.height:
            account.describe(part.table, own)
    return rows.drop("table_number", strict=False)


def _with_settings(rows: pl.DataFrame, source: Source) -> pl.DataFrame:
    """What the source says of all its rows, and only the years that it takes."""
    rows = rows.with_columns(source_kind=pl.lit(source.kind), second_estimate=pl.lit(source.second_estimate))
    rows = Readings.shaped(rows).with_columns(
        pl.col("estimated").fill_null(False), pl.col("uncertainty_pct").fill_null(pl.lit(source.uncertainty_pct))
    )
    if source.technology:
        named = {activity: words.technology(activity, source.technology) for activity in rows["activity"].unique()}
        technology = pl.col("activity").replace_strict(named, default=None, return_dtype=pl.String)
        rows = rows.with_columns(pl.col("technology").fill_null(technology))
    if source.years or source.first_year or source.last_year:
        rows = rows.filter(pl.col("year").is_in([year for year in rows["year"].unique() if source.takes(year)]))
    return rows


def read_file(file: SourceFile) -> Reading:
    """Errors come back as findings, so that the other files are still read."""
    source, findings = file.source, faults.Log()
    reader, rows = READERS[source.kind], pl.DataFrame()
    if file.of_facilities and reader.read_facilities:
        reader = replace(reader, read=reader.read_facilities)
    with findings.catching():
        rows = _rows(file, reader, findings)
    if findings.failed:
        return Reading(source.kind, pl.DataFrame(), findings)
    if reader.gives_activity:
        rows = _with_settings(rows, source)
    if reader.may_end_early:
        last_year.check(rows, findings)
    return Reading(source.kind, rows, findings)
