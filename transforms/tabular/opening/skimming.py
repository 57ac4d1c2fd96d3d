"""Passing over most lines of a huge text by one of their cells, without parsing the others."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

_LINE_FEED = ord("\n")


@dataclass
class Skim:
    """Whoever reads the batches fills this in once the header is known. Until then, every line is wanted."""

    column: int = 0
    is_wanted: Callable[[pl.Series], pl.Series] | None = None  # for each cell of that column


class Skimmed(NamedTuple):
    lines: bytes  # those that are wanted
    positions: pl.Series  # of each among all the lines, from 0
    length: int  # how many lines the piece has


def skimmed(piece: bytes, separator: str, skim: Skim) -> Skimmed | None:
    """None where the piece must be parsed whole: all of it is wanted, or its lines are not plainly its rows."""
    if skim.is_wanted is None or not piece.endswith(b"\n"):
        return None
    ends = np.flatnonzero(np.frombuffer(piece, np.uint8) == _LINE_FEED) + 1
    try:
        read = pl.read_csv(piece, has_header=False, separator=separator, columns=[skim.column], infer_schema=False)
    except pl.exceptions.PolarsError:
        return None
    if read.height != len(ends):
        return None
    positions = skim.is_wanted(read.to_series()).arg_true()
    if len(positions) == len(ends):
        return None
    lines = b"".join(piece[ends[line - 1] if line else 0 : ends[line]] for line in positions)
    return Skimmed(lines, positions.cast(pl.Int32), len(ends))
