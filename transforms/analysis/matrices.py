"""Sums of many rows as matrices, which at national size are several times quicker than grouping frames."""

import math
from collections.abc import Iterable
from functools import cache

import numpy as np
import polars as pl

from ingei.transforms.engine.decay import Floats

_FEW_ROWS, _FEW_PRODUCTS = 256, 12_000_000  # a city's inventory stays under both


@cache
def _numbered(values: tuple[str, ...]) -> pl.Enum:
    return pl.Enum(values)


def position(column: str, values: Iterable[str]) -> pl.Expr:
    """The index among `values` of each word in the column."""
    return pl.col(column).cast(_numbered(tuple(values))).to_physical().cast(pl.Int64)


def dense(codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The small whole numbers that occur, in order, and the index of each among them, with no sorting."""
    occurs = np.bincount(codes) > 0
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[codes]


def numbers(rows: pl.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """For each row, a number that equal rows share, told by a 64-bit hash; and one row of each number."""
    encoded = rows.hash_rows().to_arrow().dictionary_encode()
    number, one_row = encoded.indices.to_numpy().astype(np.int64), np.zeros(len(encoded.dictionary), np.uint32)
    one_row[number] = np.arange(rows.height)
    return number, one_row


def cross_sum(row: np.ndarray, column: np.ndarray, weights: Floats | None, shape: tuple[int, int]) -> Floats:
    """A matrix of `shape` with each weight added at its row and column. With no weights, it counts."""
    cell = row.astype(np.int64) * shape[1] + column
    sums = np.bincount(cell, weights, minlength=shape[0] * shape[1])
    return sums.reshape(shape).astype(float, copy=False)


def added(matrix: np.ndarray, group: np.ndarray, groups: int) -> Floats:
    """The sums of a matrix's rows by their `group`."""
    width = matrix.shape[1]
    cell = group.astype(np.int64)[:, None] * width + np.arange(width)
    return np.bincount(cell.ravel(), matrix.ravel(), groups * width).astype(float, copy=False).reshape(groups, width)


def product(left: Floats, right: Floats) -> Floats:
    """`left @ right`. BLAS rounds the last digit by its number of threads, so it is used only where speed needs it."""
    rows = left.shape[0] * math.prod(right.shape[:-2])
    if rows <= _FEW_ROWS and left.shape[0] * right.size <= _FEW_PRODUCTS:
        return np.einsum("ij,...jk->...ik", left, right)
    return left @ right
