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


def gathered(pieces: Iterator[pl.DataFrame], least_rows: int) -> Iterator[pl.DataFrame]:
    """The same rows in fewer batches, since each has a fixed cost. The last may be small."""
    held: list[pl.DataFrame] = []
    for rows in pieces:
        if sum(piece.height for piece in held) >= least_rows:
            yield pl.concat(held, how="diagonal")
            held = []
        held.append(rows)
    if held:
        yield pl.concat(held, how="diagonal")


def sifted(batches: Iterator[pl.DataFrame], head: Header, sieve: Sieve) -> Iterator[pl.DataFrame]:
    return (rows.sort("row") for rows in gathered(sieve(batches, head), ROWS_AT_ONCE))
