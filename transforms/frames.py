"""Operations on frames that several steps share."""

from collections.abc import Sequence

import polars as pl


def look_up(rows: pl.DataFrame, table: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """A left join on keys that are unique in `table`, null included. Unlike a join, it copies no column of `rows`."""
    positions = table.select(keys).with_row_index("position in table")
    joined = rows.select(keys).join(positions, keys, "left", nulls_equal=True, maintain_order="left")
    found = joined["position in table"].rechunk()
    return rows.hstack(table.drop(keys).select(pl.all().gather(found)))


def mapped(column: str, mapping: dict, dtype: type[pl.DataType] = pl.String) -> pl.Expr:
    """What `mapping` gives for the column; null for a value that it lacks."""
    return pl.col(column).replace_strict(mapping, default=None, return_dtype=dtype)


def numbered(frame: pl.DataFrame, keys: list[str], name: str) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The frame with a number for each distinct `keys`, and those in the order of their numbers."""
    found = frame.select(keys).unique().sort(keys).with_row_index(name).cast({name: pl.Int32})
    return look_up(frame, found, keys), found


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
