"""What changed between two runs, in four parts that add up to the whole.

Emissions are matched by source. One that only one run has is `coverage`. The others change in three steps: the new
`activity` under the old factors, then the new `factors` and methods, then the new `gwp`.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.stored import Stored
from ingei.schemas.tables.emissions import Memo
from ingei.transforms.analysis.comparing import attribution
from ingei.transforms.analysis.comparing.attribution import Attributed
from ingei.transforms.analysis.comparing.stored_side import Side
from ingei.transforms.analysis.levels import known_sum
from ingei.transforms.analysis.matrices import added, numbers
from ingei.transforms.analysis.measures import measures
from ingei.transforms.frames import mapped

PARTS = ["activity_t", "factors_t", "gwp_t", "coverage_t"]
FIGURES = ["before_t", "after_t", "change_t", *PARTS]
KEYS = ["territory_code", "year", "category", "substance"]
_NOISE = 1e-11  # relative: sums in another order differ by less than this


class Changes(NamedTuple):
    """In both, `substance` is `CO2e` for all greenhouse gases or else a pollutant. Memo items also have a `reason`."""

    rows: pl.DataFrame  # by KEYS, only those that changed
    yearly: pl.DataFrame  # by year and substance, of the whole of both runs


def _reporting_order(key: str) -> pl.Expr:
    orders = {"substance": measures(), "category": list(vocabulary.categories())}
    if key not in orders:
        return pl.col(key)
    return mapped(key, {name: number for number, name in enumerate(orders[key])}, pl.Int32)


def summed(rows: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """Sums in order of `keys`. `before_t` and `after_t` are null, not zero, where that run has nothing."""
    sums = rows.group_by(keys).agg(map(known_sum, FIGURES))
    noise = pl.max_horizontal(pl.col("before_t", "after_t").abs()) * _NOISE
    real = [pl.when(pl.col(name).abs() > noise).then(name).otherwise(0).alias(name) for name in ("change_t", *PARTS)]
    return sums.with_columns(real).sort(map(_reporting_order, keys))


def changed(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(pl.any_horizontal(pl.col(PARTS) != 0))


def _grouped(found: Attributed) -> Attributed:
    """With the lines that have the same labels added up, in reporting order."""
    number_of_line, one = numbers(found.lines)
    labels = found.lines[one]
    order = labels.select(pl.arg_sort_by(map(_reporting_order, labels.columns))).to_series().to_numpy()
    group = np.argsort(order)[number_of_line]
    figures = {name: added(cells, group, labels.height) for name, cells in found.figures.items()}
    present = {name: added(cells, group, labels.height) > 0 for name, cells in found.present.items()}
    return Attributed(labels[order], found.years, figures, present)


def _as_rows(found: Attributed, line: np.ndarray, year: np.ndarray) -> pl.DataFrame:
    cell = line * len(found.years) + year
    rows = found.lines[line].with_columns(
        year=found.years[year].astype(np.int32), **{name: cells.take(cell) for name, cells in found.figures.items()}
    )
    return rows.with_columns(pl.when(pl.Series(cells.take(cell))).then(name) for name, cells in found.present.items())


def _of_department(old: Side, new: Side, keys: list[str], department: str) -> Changes:
    found = _grouped(attribution.of_department(old, new, department, [key for key in keys if key != "year"]))
    noise = np.maximum(np.abs(found.figures["before_t"]), np.abs(found.figures["after_t"])) * _NOISE
    for name in ("change_t", *PARTS):
        found.figures[name][np.abs(found.figures[name]) <= noise] = 0

    label, year = np.nonzero(np.any([found.figures[name] != 0 for name in PARTS], axis=0))
    territory = found.lines["territory_code"].rle_id().to_numpy().astype(np.int64)
    order = np.argsort(territory[label] * len(found.years) + year, kind="stable")
    rows = _as_rows(found, label[order], year[order])

    yearly = _grouped(found._replace(lines=found.lines.drop("territory_code", "category")))
    is_present = yearly.present["before_t"] | yearly.present["after_t"]
    return Changes(rows.select(*keys, *FIGURES), _as_rows(yearly, *np.nonzero(is_present)))


def compare(before: Stored, after: Stored, memo: bool = False, each: Callable[..., Iterable] = map) -> Changes:
    """Of what counts in the total or, with `memo`, of the memo items. `each` may be the `map` of a pool."""
    old, new = (Side(run, "memo" if memo else "emissions") for run in (before, after))
    reason = ["reason"] if memo else []
    keys = [*KEYS, *reason]
    departments = sorted({*old.departments(), *new.departments()})
    found = each(partial(_of_department, old, new, keys), departments)
    nothing = pl.DataFrame(
        schema={key: Memo.stored_types()[key] for key in keys} | dict.fromkeys(FIGURES, pl.Float64())
    )
    rows, yearly = zip(Changes(nothing, nothing), *found, strict=True)
    return Changes(pl.concat(rows), summed(pl.concat(yearly, how="diagonal"), ["year", *reason, "substance"]))


def between(before: Stored, after: Stored, memo: bool = False) -> pl.DataFrame:
    """The rows that changed."""
    return compare(before, after, memo).rows
