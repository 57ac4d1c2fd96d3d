"""Conditions on activity rows, by what their readers declare and by the size of their territory."""

from collections.abc import Callable

import polars as pl

from ingei.transforms.sources.kinds import READERS
from ingei.transforms.sources.reader import Reader

PLACE = ["territory_code", "year"]
DEPARTMENT = pl.col("territory_code").str.head(2)
COUNTS = ~pl.col("second_estimate")
IS_PROXY = pl.col("role").eq_missing("proxy") | (pl.col("activity") == "proxy")
IS_OWN = pl.col("role").is_null() & ~IS_PROXY  # a territory's own activity, as opposed to totals and proxies


def read_by(has: Callable[[Reader], bool]) -> pl.Expr:
    """True for the rows of the readers that pass this test."""
    return pl.col("source_kind").is_in([kind for kind, reader in READERS.items() if has(reader)])


IS_TYPED = read_by(lambda reader: reader.is_own)
IS_REGISTER = read_by(lambda reader: reader.covers == "register")
