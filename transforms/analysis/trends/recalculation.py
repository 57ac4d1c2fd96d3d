"""How a run restates the years that the previous one had already reported (IPCC 2006, vol. 1, ch. 5)."""

from collections.abc import Sequence

import polars as pl

from ingei.schemas.stored import Stored
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.tables.trends import Recalculation
from ingei.transforms.analysis.levels import INVENTORY
from ingei.transforms.analysis.measures import IS_MEASURE

_KEYS = ["year", "category", "substance"]
_NOISE = 1e-9  # relative


def _sums(totals: pl.DataFrame, years: Sequence[int], name: str) -> pl.DataFrame:
    rows = totals.filter(pl.col("year").is_in(years), IS_MEASURE)
    return rows.select(*_KEYS, pl.coalesce("co2e_t", "mass_t").alias(name))


def against(previous: Stored, totals: pl.DataFrame, years: Sequence[int]) -> DataFrame[Recalculation]:
    """From this run's totals for the whole inventory: those of the shared years that are no longer the same."""
    shared = [year for year in previous.manifest["settings"]["years"] if year in years]
    old = _sums(previous.scan("totals").filter(level=INVENTORY).collect(), shared, "before_t")
    new = _sums(totals, shared, "after_t")
    rows = new.join(old, _KEYS, "full", validate="1:1", coalesce=True, maintain_order="left_right")
    before, change = pl.col("before_t"), pl.col("after_t").fill_null(0) - pl.col("before_t").fill_null(0)
    return Recalculation.shaped(
        rows.filter(change.abs() > before.fill_null(0).abs() * _NOISE)
        .with_columns(change_t=change, change_pct=change / pl.when(before != 0).then(before.abs()) * 100)
        .sort("year", maintain_order=True)
    )
