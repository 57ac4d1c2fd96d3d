"""Operations on frames that several steps share."""

from collections.abc import Sequence

import polars as pl

from ingei.transforms.bulk import collected


def distinct(rows: pl.DataFrame, *columns: str) -> pl.DataFrame:
    """The combinations of these columns that occur, in no order."""
    return collected(rows.lazy().select(columns).unique(), rows.height)


def look_up(rows: pl.DataFrame, table: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """A left join on keys that are unique in `table`, null included. Unlike a join, it copies no column of `rows`."""
    positions = table.lazy().select(keys).with_row_index("position in table")
    joined = rows.lazy().select(keys).join(positions, keys, "left", nulls_equal=True, maintain_order="left")
    found = collected(joined.select("position in table"), rows.height).to_series().rechunk()
    return rows.hstack(table.drop(keys).select(pl.all().gather(found)))


def mapped(column: str, mapping: dict, dtype: type[pl.DataType] = pl.String) -> pl.Expr:
    """What `mapping` gives for the column; null for a value that it lacks."""
    return pl.col(column).replace_strict(mapping, default=None, return_dtype=dtype)


def numbered(frame: pl.DataFrame, keys: list[str], name: str) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The frame with a number for each distinct `keys`, and those in the order of their numbers."""
    counts = frame.select(keys).count().row(0, named=True)
    filled = [key for key in keys if counts[key]] or keys  # empty columns tell nothing apart, and cost time
    empty = [pl.lit(None, frame.schema[key]).alias(key) for key in keys if key not in filled]
    found = distinct(frame, *filled).sort(filled).with_row_index(name).cast({name: pl.Int32})
    return look_up(frame, found, filled), found.with_columns(empty).select(name, *keys)


def compact(frame: pl.DataFrame) -> pl.DataFrame:
    """The same rows in one chunk, with each column that is empty, or has one text only, held as a single value.

    Most columns of activity are so in most inventories, and even an empty text takes 16 bytes in every copy of a row.
    """
    if frame.is_empty():
        return frame
    counts, first, last = frame.count().row(0, named=True), frame.row(0, named=True), frame.row(-1, named=True)
    single = [pl.lit(None, dtype).alias(name) for name, dtype in frame.schema.items() if counts[name] == 0]
    for name in frame.select(pl.col(pl.String)).columns:
        may_be_single = counts[name] == frame.height and first[name] == last[name]
        if may_be_single and frame.select((pl.col(name) == pl.lit(first[name])).all()).item():
            single.append(pl.lit(first[name]).alias(name))
    return frame.with_columns(single).rechunk()
