"""Reading one file of a source into validated rows."""

import glob
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import polars as pl

from ingei.schemas import readings
from ingei.schemas.findings import Findings, InputError
from ingei.schemas.inventory import Source
from ingei.transforms.sources import activity
from ingei.transforms.sources.header import Layout
from ingei.transforms.sources.table import Table, tables


class Reader(NamedTuple):
    layout: Layout
    read: Callable[[Table], pl.DataFrame]


READERS = {"activity": Reader(activity.LAYOUT, activity.read)}


class SourceFile(NamedTuple):
    path: Path
    label: str  # the path as the inventory would name it
    source: Source


class Reading(NamedTuple):
    rows: pl.DataFrame
    findings: Findings


def files_of(source: Source, folder: Path) -> list[SourceFile]:
    """The files that a source names. A path that exists is taken as it is, even if it looks like a pattern."""
    given = source.path.replace("\\", "/")
    labels = [given] if (folder / given).is_file() else sorted(glob.glob(given, root_dir=folder, recursive=True))  # noqa: PTH207
    found = [
        SourceFile(folder / label, Path(label).as_posix(), source)
        for label in labels
        if (folder / label).is_file() and not Path(label).name.startswith("~$")  # Excel's lock files
    ]
    if not found:
        raise InputError(f"no such file, for the {source.kind} source. Paths start from {folder}.", source.path)
    return found


def read_file(file: SourceFile) -> Reading:
    """The file's rows, or none if it has errors. Errors come back as findings, so that other files are still read."""
    source, findings = file.source, Findings()
    reader, frames = READERS[source.kind], []
    with findings.catching():
        for table in tables(file.path, file.label, reader.layout, source, findings):
            frames.append(reader.read(table).with_columns(source_file=pl.lit(table.file)))
        if not findings.failed and not any(frame.height for frame in frames):
            raise InputError("has a header but no rows of data.", file.label)
    if findings.failed:
        return Reading(readings.empty(), findings)
    rows = pl.concat(frames, how="diagonal_relaxed").with_columns(
        source_kind=pl.lit(source.kind), second_estimate=pl.lit(source.second_estimate)
    )
    rows = readings.conform(rows).with_columns(pl.col("uncertainty_pct").fill_null(pl.lit(source.uncertainty_pct)))
    return Reading(rows, findings)
