"""Leaving out most rows of a huge file before it is read as a table, so that the checks run only on the others."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import polars as pl

from ingei.transforms.tabular import cells
from ingei.transforms.tabular.finding.header import Header

ROWS_AT_ONCE = 100_000
COPIED = cells.ALL + ""  # a few rows would otherwise keep the text of their whole batch in memory

# From a sheet's batches, and its header, to the rows that are wanted of them.
Sieve = Callable[[Iterator[pl.DataFrame], Header], Iterator[pl.DataFrame]]


def read_ahead(batches: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """Each batch is parsed while the one before it is worked on."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, batches, None)
        while (batch := coming.result()) is not None:
            coming = pool.submit(next, batches, None)
            yield batch


def _in_order(pieces: list[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(pieces, how="diagonal").sort("row")


def sifted(batches: Iterator[pl.DataFrame], head: Header, sieve: Sieve) -> Iterator[pl.DataFrame]:
    """The wanted rows in few batches, since each has a fixed cost."""
    held: list[pl.DataFrame] = []
    for rows in sieve(read_ahead(batches), head):
        if sum(piece.height for piece in held) >= ROWS_AT_ONCE:
            yield _in_order(held)
            held = []
        held.append(rows)
    yield _in_order(held)
