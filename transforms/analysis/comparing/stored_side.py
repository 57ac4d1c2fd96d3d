"""One of the two runs that are compared: its emission rows, and the activity behind them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from ingei.schemas import units
from ingei.schemas.stored import Stored
from ingei.transforms.analysis.matrices import numbers
from ingei.transforms.analysis.measures import TONNES
from ingei.transforms.engine.decay import Floats, Histories
from ingei.transforms.frames import mapped

_HASH_BITS_DROPPED = 2**24  # so that a sum of many hashes is still exact as a float


class Rows(NamedTuple):
    """A department's rows. Those of one kind differ only in their year and tonnes."""

    kinds: pl.DataFrame  # their place and category, with what `Side` knows of their series and their formula
    kind: np.ndarray
    year: np.ndarray
    tonnes: Floats


def _by_id(table: pl.DataFrame, ids: pl.Series) -> pl.DataFrame:
    """The row of each id, from a table that is in their order."""
    return table.drop(ids.name)[table[ids.name].search_sorted(ids)]


def _units(rows: pl.DataFrame) -> dict[str, units.Unit]:
    return {text: units.parse(text) for text in rows["unit"].unique()}


class Side:
    """`table` is `emissions` or `memo`."""

    def __init__(self, run: Stored, table: str) -> None:
        self._run, self._rows = run, run.scan(table)
        self._reason = ["reason"] if table == "memo" else []
        # Ids differ between runs, so a formula stands in by what it is.
        formula = pl.struct("intensity_t", "decay_rate").hash() // _HASH_BITS_DROPPED
        formulas = run.table("formulas").select("formula_id", "substance", "decay_rate", "gwp", formula=formula)
        self._formulas = formulas.sort("formula_id")
        activity = run.scan("activity").select("series_id", "activity", "item", "site", "technology", "unit")
        series = activity.unique("series_id").collect(engine="streaming")
        dimensions = {text: f"{unit.dimension} {unit.label}" for text, unit in _units(series).items()}
        self._series = series.with_columns(dimension=mapped("unit", dimensions)).drop("unit").sort("series_id")

    def departments(self) -> list[str]:
        return self._rows.select(pl.col("department_code").unique()).collect(engine="streaming").to_series().to_list()

    def rows(self, department: str) -> Rows:
        telling = ["series_id", "formula_id", "territory_code", "category", *self._reason]
        own = self._rows.filter(department_code=department)
        rows = own.select(*telling, "counterpart_code", "year", tonnes=TONNES).collect(engine="in-memory")
        kind, one = numbers(rows.select(telling))
        kinds = rows.drop("year", "tonnes")[one]
        kinds = kinds.hstack([*_by_id(self._series, kinds["series_id"]), *_by_id(self._formulas, kinds["formula_id"])])
        return Rows(kinds, kind, rows["year"].to_numpy(), rows["tonnes"].to_numpy())

    @cached_property
    def activity(self) -> pl.DataFrame:
        """In base units, since a row may be given in tonnes in one run and in kilograms in the other."""
        rows = self._run.scan("activity").select("series_id", "year", "quantity", "unit").collect()
        scale = mapped("unit", {text: unit.scale for text, unit in _units(rows).items()}, pl.Float64)
        return rows.select("series_id", "year", quantity=pl.col("quantity") * scale)

    def drivers(self, wanted: pl.DataFrame) -> pl.DataFrame:
        """Rows of `series_id`, `year` and `decay_rate` gain a `quantity`: given, or released at that rate."""
        activity = self.activity.join(wanted, "series_id", "semi")
        amounts = activity.group_by("series_id", "year").agg(pl.sum("quantity"))
        direct = wanted.filter(pl.col("decay_rate").is_null()).join(amounts, ["series_id", "year"], "left")
        decaying = wanted.drop_nulls("decay_rate")
        if decaying.is_empty():
            return direct
        histories = Histories.of(activity.join(decaying, "series_id", "semi"))
        return pl.concat([direct, decaying.with_columns(quantity=histories.decomposing(decaying))])
