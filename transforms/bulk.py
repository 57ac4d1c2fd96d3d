"""Working on millions of rows in little memory.

A text takes 16 bytes in every copy of a row, and grouping or joining by text takes several times that. So large frames
are held packed, and worked on a block at a time.
"""

import math
from collections.abc import Callable, Iterator
from typing import TypeVar

import polars as pl

BLOCK_ROWS = 400_000

Frame = TypeVar("Frame", pl.DataFrame, pl.LazyFrame)


def packed(frame: pl.DataFrame) -> pl.DataFrame:
    """With 4 bytes for each text. A packed column can be compared with words, and needs `unpacked` for all else."""
    return frame.with_columns(pl.col(pl.String).cast(pl.Categorical))


def unpacked(frame: Frame) -> Frame:
    return frame.with_columns(pl.col(pl.Categorical).cast(pl.String))


def block_count(rows: pl.DataFrame) -> int:
    return max(math.ceil(rows.height / BLOCK_ROWS), 1)


def in_blocks(rows: pl.DataFrame, together: pl.Expr, count: int | None = None) -> Iterator[pl.DataFrame]:
    """The rows in `count` blocks, each in order. Those with one value of `together` share a block.

    With the same `count`, a text falls in the same block of any frame.
    """
    count = count or block_count(rows)
    if count == 1:
        yield rows
        return
    block = rows.select((together.hash() % count).cast(pl.UInt16)).to_series()
    for number in range(count):
        yield rows.filter(block == number)


def by_blocks(
    derive: Callable[[pl.DataFrame], pl.DataFrame], rows: pl.DataFrame, together: pl.Expr
) -> Iterator[pl.DataFrame]:
    """What `derive` makes of each of the packed rows, in pieces and in order. It is given them a block at a time."""
    if block_count(rows) == 1:
        yield derive(unpacked(rows))
        return
    positions, derived = [], []
    for block in in_blocks(rows.with_row_index("position"), together):
        positions.append(block["position"])
        derived.append(packed(derive(unpacked(block.drop("position")))))
    whole, order = pl.concat(derived), pl.concat(positions).arg_sort()
    for piece in order.to_frame().iter_slices(BLOCK_ROWS):
        yield unpacked(whole[piece.to_series()])


def in_pieces(rows: pl.DataFrame) -> Iterator[pl.DataFrame]:
    """Packed rows, unpacked a block at a time."""
    for start in range(0, max(rows.height, 1), BLOCK_ROWS):
        yield unpacked(rows.slice(start, BLOCK_ROWS))


def collected(query: pl.LazyFrame, rows: int) -> pl.DataFrame:
    """A query on so many `rows`, streamed if they are many. Not for sums, whose last digits would vary."""
    return query.collect(engine="streaming" if rows > BLOCK_ROWS else "in-memory")
