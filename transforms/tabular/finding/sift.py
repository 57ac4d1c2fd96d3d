"""Leaving out most rows of a huge file before it is read as a table, so that the checks run only on the others."""

from collections.abc import Iterator
from typing import Protocol

import polars as pl

from ingei.transforms.tabular import cells
from ingei.transforms.tabular.finding.header import Header
from ingei.transforms.tabular.opening.skimming import Skim

ROWS_AT_ONCE = 100_000
COPIED = cells.ALL + ""  # a few rows would otherwise keep the text of their whole batch in memory


class Sieve(Protocol):
    @property
    def skim(self) -> Skim:
        """What a text's reader may pass over. That only saves time: the sieve would leave those rows out too."""

    def __call__(self, batches: Iterator[pl.DataFrame], head: Header) -> Iterator[pl.DataFrame]:
        """The rows that are wanted of a sheet."""


def _in_order(pieces: list[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(pieces, how="diagonal").sort("row")


def sifted(batches: Iterator[pl.DataFrame], head: Header, sieve: Sieve) -> Iterator[pl.DataFrame]:
    """The wanted rows in few batches, since each has a fixed cost."""
    held: list[pl.DataFrame] = []
    for rows in sieve(batches, head):
        if sum(piece.height for piece in held) >= ROWS_AT_ONCE:
            yield _in_order(held)
            held = []
        held.append(rows)
    yield _in_order(held)
