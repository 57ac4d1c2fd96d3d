"""One department's change between two runs, in its four parts.

A *line* is a source with one technology and dimension, whose quantities can be compared; a *cell* is a line in a year.
A national series has millions of cells, so they are held as matrices of lines by years.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from ingei.transforms.analysis.comparing.stored_side import Rows, Side
from ingei.transforms.analysis.levels import known_sum
from ingei.transforms.analysis.matrices import added, dense, numbers
from ingei.transforms.analysis.measures import MEASURE
from ingei.transforms.engine.decay import Floats

_OF_SOURCE = ["activity", "item", "site", "counterpart_code"]


class Attributed(NamedTuple):
    lines: pl.DataFrame  # with their labels, in which `substance` is the measure
    years: np.ndarray
    figures: dict[str, Floats]  # lines by years
    present: dict[str, np.ndarray]  # for `before_t` and `after_t`, whether that run has the cell


class _Sums(NamedTuple):
    """One run's cells."""

    cell_of_row: np.ndarray
    present: np.ndarray
    tonnes: Floats
    gwp: Floats  # NaN where there is none
    formulas: Floats  # the same in both runs only if the cell has the same formulas


def _sums(rows: Rows, line_of_kind: np.ndarray, year: np.ndarray, shape: tuple[int, int]) -> _Sums:
    cell, cells = (line_of_kind * shape[1])[rows.kind] + year, shape[0] * shape[1]
    present, tonnes = np.bincount(cell, minlength=cells) > 0, np.bincount(cell, rows.tonnes, cells).astype(float)
    gwp = np.full(cells, np.nan)
    np.fmax.at(gwp, cell, rows.kinds["gwp"].to_numpy()[rows.kind])

    use_of_kind, one = numbers(rows.kinds.select("formula", line=line_of_kind))  # a use is a formula in a line
    is_used = np.zeros((len(one), shape[1]), bool)
    is_used[use_of_kind[rows.kind], year] = True
    formula = rows.kinds["formula"].cast(pl.Float64).to_numpy()[one, None]
    formulas = added(is_used * formula, line_of_kind[one], shape[0])
    return _Sums(cell, present.reshape(shape), tonnes.reshape(shape), gwp.reshape(shape), formulas)


def _rows_in(is_wanted: np.ndarray, rows: Rows, sums: _Sums) -> pl.DataFrame:
    own = is_wanted.ravel()[sums.cell_of_row]
    kinds = rows.kinds.select("series_id", "decay_rate")[rows.kind[own]]
    return kinds.with_columns(cell=sums.cell_of_row[own], year=rows.year[own], value=rows.tonnes[own])


def _driver(side: Side, rows: pl.DataFrame, wanted: pl.DataFrame, name: str) -> pl.DataFrame:
    """For each cell and decay rate wanted: this run's quantity, or what its deposits release at that rate."""
    amounts = wanted.join(rows.select("cell", "series_id", "year").unique(), "cell")
    return side.drivers(amounts).group_by("cell", "decay_rate").agg(pl.sum("quantity").alias(name))


def _with_new_activity(old: Side, new: Side, old_rows: pl.DataFrame, new_rows: pl.DataFrame) -> pl.DataFrame:
    """Each cell's old emissions, `scaled` to the new activity. It has no row if the old activity was zero.

    A run by methane commitment keeps no history, so against one the year's deposits are compared.
    """
    keys = ["cell", "decay_rate"]
    has_history = pl.col("cell").is_in(new_rows.drop_nulls("decay_rate")["cell"].implode())
    rows = old_rows.group_by("cell", pl.when(has_history).then("decay_rate")).agg(pl.sum("value"))
    for side, own, name in ((old, old_rows, "was"), (new, new_rows, "now")):
        rows = rows.join(_driver(side, own, rows.select(keys), name), keys, nulls_equal=True)
    ratio = pl.col("now") / pl.when(pl.col("was") != 0).then("was")
    return rows.with_columns(scaled=pl.col("value") * ratio).group_by("cell").agg(known_sum("scaled")).drop_nulls()


def _at_old_gwp(before: _Sums, after: _Sums) -> Floats:
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = before.gwp / after.gwp
        return np.where(np.isnan(ratio), after.tonnes, after.tonnes * ratio)


def of_department(old: Side, new: Side, department: str, labels: list[str]) -> Attributed:
    """`labels` are the columns, but for the year, by which the change is to be given."""
    old_rows, new_rows = old.rows(department), new.rows(department)
    kinds = pl.concat([old_rows.kinds, new_rows.kinds])
    source_of_kind, sources = numbers(kinds.select(*labels, *_OF_SOURCE))
    line_of_kind, kind_of_line = numbers(kinds.select("technology", "dimension", source=source_of_kind))
    source_of_line = source_of_kind[kind_of_line]
    years, year = dense(np.concatenate([old_rows.year, new_rows.year]))
    shape, old_kinds = (len(kind_of_line), len(years)), old_rows.kinds.height
    before = _sums(old_rows, line_of_kind[:old_kinds], year[: len(old_rows.year)], shape)
    after = _sums(new_rows, line_of_kind[old_kinds:], year[len(old_rows.year) :], shape)

    had_source, has_source = (added(sums.present, source_of_line, len(sources)) > 0 for sums in (before, after))
    in_both = (had_source & has_source)[source_of_line]
    at_old_gwp = _at_old_gwp(before, after)
    at_old_factors = at_old_gwp.copy()
    has_other_factors = before.present & after.present & (before.formulas != after.formulas)
    if has_other_factors.any():
        rows = _rows_in(has_other_factors, old_rows, before), _rows_in(has_other_factors, new_rows, after)
        scaled = _with_new_activity(old, new, *rows)
        at_old_factors.put(scaled["cell"].to_numpy(), scaled["scaled"].to_numpy())

    was, now = before.tonnes, after.tonnes
    figures = {
        "before_t": was,
        "after_t": now,
        "change_t": now - was,
        "activity_t": np.where(in_both, at_old_factors - was, 0),
        "factors_t": at_old_gwp - at_old_factors,
        "gwp_t": now - at_old_gwp,
        "coverage_t": np.where(in_both, 0, now - was),
    }
    described = kinds.with_columns(substance=MEASURE).select(labels)[kind_of_line]
    return Attributed(described, years, figures, {"before_t": before.present, "after_t": after.present})
