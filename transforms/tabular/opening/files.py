"""Opening a file by its content, whatever its name says, within the size limits."""

from collections.abc import Iterator
from pathlib import Path

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from ingei.schemas.findings import InputError, UnavailableError
from ingei.schemas.messages import message
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.opening import attributes, delimited, workbook
from ingei.transforms.tabular.opening.archives import Text
from ingei.transforms.tabular.opening.skimming import Skim

PARQUET_BATCH_ROWS = 100_000


def _check_size(size: int, limit: int, key: str, label: str) -> None:
    if size > limit:
        raise InputError(message(key, size=size // cells.MB, limit=limit // cells.MB), label)


def _as_text(name: str, dtype: pl.DataType) -> pl.Expr:
    if dtype.is_nested() or dtype == pl.Binary:
        return pl.repeat(None, pl.len(), dtype=pl.String).alias(name)
    if not dtype.is_numeric():
        return pl.col(name).cast(pl.String)
    number = pl.col(name).fill_nan(None) if dtype.is_float() else pl.col(name)
    return (cells.NUMBER + number.cast(pl.String).str.strip_suffix(".0")).alias(name)


def _parquet(path: Path, label: str, streamed: bool) -> Iterator[pl.DataFrame]:
    try:
        with pq.ParquetFile(path) as file:
            count, limit = file.metadata.num_rows * file.metadata.num_columns, cells.MAX_CELLS * (10 if streamed else 1)
            if count > limit:
                raise InputError(message("too_many_cells", cells=count, limit=limit), label)
            names, row = file.schema_arrow.names, 2
            header = [cells.from_lists([names], len(names), 1)]
            for batch in file.iter_batches(PARQUET_BATCH_ROWS):
                frame = pl.DataFrame(batch)
                body = cells.grid(frame.select(_as_text(*column) for column in frame.schema.items()), row)
                yield pl.concat([*header, body])
                header, row = [], row + frame.height
            yield from header
    except pa.ArrowException as error:
        raise InputError(message("damaged_parquet", cause=error), label) from None


def _text(path: Text, label: str, encoding: str | None, skim: Skim | None) -> cells.Sheet:
    looks = cells.Looks()
    return cells.Sheet(None, delimited.batches(path, label, encoding, looks, skim), looks=looks)


def sheets(
    path: Text,
    label: str,
    encoding: str | None = None,
    streamed: bool = False,
    glance: int | None = None,
    skim: Skim | None = None,
) -> Iterator[cells.Sheet]:
    """With `glance`, no more is needed than so many rows from the top of each sheet."""
    skim = skim or (Skim() if glance else None)
    if not isinstance(path, Path):
        yield _text(path, label, encoding, skim)
        return
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            head = file.read(64)
    except OSError as error:
        raise UnavailableError(message("table_file_unreadable", cause=error.strerror), label) from None
    if head.startswith((workbook.ZIP_MARK, workbook.COMPOUND_MARK)):
        _check_size(size, cells.MAX_WORKBOOK_BYTES, "workbook_too_large", label)
        yield from workbook.sheets(path, label, glance)
        return
    _check_size(size, cells.MAX_TEXT_BYTES if streamed else cells.MAX_WHOLE_TEXT_BYTES, "table_file_too_large", label)
    if head.startswith(b"PAR1"):
        yield cells.Sheet(None, _parquet(path, label, streamed))
    elif attributes.is_dbf(head):
        yield cells.Sheet(None, attributes.dbf(path, label, encoding))
    elif attributes.is_json(head):
        _check_size(size, cells.MAX_UNZIPPED_BYTES, "table_file_too_large", label)
        yield cells.Sheet(None, attributes.properties(path, label))
    else:
        yield _text(path, label, encoding, skim)
