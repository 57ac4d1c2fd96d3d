"""From sums held as arrays to the rows of `uncertainty` and `trend`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from ingei.schemas.tables.table import Table
from ingei.schemas.tables.trends import Trend, Uncertainty
from ingei.transforms.analysis.uncertainty import propagation
from ingei.transforms.analysis.uncertainty.propagation import REMOVED, ROWS, VALUE, Interval
from ingei.transforms.analysis.uncertainty.space import Space
from ingei.transforms.analysis.uncertainty.trend_sums import TrendSums
from ingei.transforms.engine.decay import Floats

_LABELS = {name: Trend.types()[name] for name in ("approach", "level", "territory_code", "category", "substance")}
PROPAGATION, MONTE_CARLO = 1, 2
LEAST_NET_SHARE = 0.1  # of the gross: a percentage of what little is left after removals would mean nothing


class Drawn(NamedTuple):
    """What is kept of the draws of some sums."""

    tonnes: Interval
    ratio: Interval  # to the base year

    @classmethod
    def stacked(cls, drawn: Sequence["Drawn"]) -> "Drawn":
        """Single sums, as one whose arrays start with an axis of sums."""
        tonnes = np.stack([each.tonnes for each in drawn], axis=1)
        ratio = np.stack([each.ratio for each in drawn], axis=1)
        return cls(Interval(*tonnes), Interval(*ratio))


class Group(NamedTuple):
    """Sums of one measure at one level. Each array starts with the axes sum and year."""

    level: str
    measure: str
    codes: Sequence[str | None]
    categories: Sequence[str]
    vectors: TrendSums[Floats]
    drawn: Drawn | None


class _Rows(NamedTuple):
    """Rows of a table, kept as arrays: a department has dozens of these, and a frame for each would be slow."""

    labels: list[tuple]  # of each sum, the values of _LABELS
    sum_index: np.ndarray
    year_index: np.ndarray
    values: dict[str, Floats]


def _rows(group: Group, approach: int, keep: np.ndarray, **values: Floats) -> _Rows:
    sums = zip(group.codes, group.categories, strict=True)
    labels = [(approach, group.level, code, category, group.measure) for code, category in sums]
    kept = {name: np.broadcast_to(array, keep.shape)[keep] for name, array in values.items()}
    sum_index, year_index = np.nonzero(keep)
    return _Rows(labels, sum_index, year_index, kept)


def _uncertainty(group: Group, space: Space) -> Iterator[_Rows]:
    whole = group.vectors.whole
    intervals = {PROPAGATION: propagation.interval(whole, space)}
    if group.drawn:
        intervals[MONTE_CARLO] = group.drawn.tonnes
    for approach, (low, high) in intervals.items():
        yield _rows(group, approach, whole[..., ROWS] > 0, value_t=whole[..., VALUE], low_t=low, high_t=high)


def _share_pct(part: Floats, whole: Floats) -> Floats:
    """Of two vectors, by their sizes. All of nothing is compared."""
    of_part, of_whole = np.broadcast_arrays(propagation.size(part), propagation.size(whole))
    return np.minimum(np.divide(of_part, of_whole, out=np.ones(of_part.shape), where=of_whole > 0), 1).round(12) * 100


def _trend(group: Group, space: Space, base_index: int) -> Iterator[_Rows]:
    whole, later, base = group.vectors
    ratio = propagation.ratio(base, later)
    intervals = {PROPAGATION: propagation.interval(ratio, space)}
    if group.drawn:
        intervals[MONTE_CARLO] = group.drawn.ratio
    is_later = np.arange(whole.shape[1]) > base_index
    later_gross, base_gross = (side[..., VALUE] - side[..., REMOVED] for side in (later, base))
    has_base = base[..., VALUE] > base_gross * LEAST_NET_SHARE
    gross_ratio = later_gross / np.where(base_gross > 0, base_gross, np.nan)
    for approach, (low, high) in intervals.items():
        yield _rows(
            group,
            approach,
            is_later & has_base & np.isfinite(ratio[..., VALUE] + low + high),
            change_pct=(ratio[..., VALUE] - 1) * 100,
            low_pct=(low - 1) * 100,
            high_pct=(high - 1) * 100,
            compared_pct=_share_pct(later, whole),
            base_compared_pct=_share_pct(base, whole[:, [base_index]]),
            value_t=later[..., VALUE],
            base_value_t=base[..., VALUE],
            gross_change_pct=(gross_ratio - 1) * 100,
        )


def _frame(table: type[Table], parts: Sequence[_Rows], years: Sequence[int]) -> pl.DataFrame:
    if not parts:
        return table.from_rows()
    labels = pl.DataFrame([label for part in parts for label in part.labels], _LABELS, orient="row")
    starts = np.cumsum([0, *(len(part.labels) for part in parts[:-1])])
    label_index = np.concatenate([part.sum_index + start for part, start in zip(parts, starts, strict=True)])
    year_index = np.concatenate([part.year_index for part in parts])
    columns = {name: np.concatenate([part.values[name] for part in parts]) for name in parts[0].values}
    return labels[label_index].with_columns(**columns, year=np.array(years)[year_index])


def tabulate(
    groups: Iterable[Group], spaces: Mapping[str, Space], years: Sequence[int], base_index: int
) -> dict[str, pl.DataFrame]:
    levels: list[_Rows] = []
    trends: list[_Rows] = []
    for group in groups:
        levels += _uncertainty(group, spaces[group.measure])
        if base_index < len(years) - 1:
            trends += _trend(group, spaces[group.measure], base_index)
    value = pl.col("value_t")
    one_percent = pl.when(value != 0).then(value.abs()) / 100
    return {
        "uncertainty": _frame(Uncertainty, levels, years).with_columns(
            minus_pct=(value - pl.col("low_t")) / one_percent, plus_pct=(pl.col("high_t") - value) / one_percent
        ),
        "trend": _frame(Trend, trends, years).with_columns(base_year=years[base_index]),
    }
