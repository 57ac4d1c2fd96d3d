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
