"""IPCC Approach 1 (vol. 1, eq. 3.1 and 3.2), with one error for each factor however many rows share it.

Each sum of emissions is described by a vector, whose cells are named below. These vectors add up over territories,
so departments can be done apart. Activity errors are independent between series and between years.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from ingei.schemas import vocabulary
from ingei.transforms.analysis.matrices import added, cross_sum, dense, product
from ingei.transforms.analysis.measures import TONNES
from ingei.transforms.analysis.uncertainty import ranges
from ingei.transforms.analysis.uncertainty.space import NO_RATE, Space
from ingei.transforms.engine.decay import Floats, Histories

VALUE = 0
REMOVED = 1  # the part of the value that is removals: zero or less
ROWS = 2  # how many rows the sum has, to tell a zero from nothing
UPPER, LOWER = 3, 4  # the variance from activity data, on each side
GRADIENT = slice(5, None)  # the derivative by each factor
_STEP = 1e-6  # relative, for the derivative by a decay rate


class Interval(NamedTuple):
    low: Floats
    high: Floats


class Vectors(NamedTuple):
    territories: Floats  # territory, year, vector
    nodes: Floats  # node, year, vector
    activities: dict[str, Floats]  # by year, the variance that each kind of activity adds to the total


def with_errors(rows: pl.DataFrame, histories: Histories, years: Sequence[int]) -> pl.DataFrame:
    """Counted rows `with_codes`, in their order, with what both approaches need of each."""
    found = rows.select(
        *("series_id", "year", "formula_id", "quantity", "decay_rate", "half_width"),
        *("place_index", "category_index", "activity_index", "measure_index"),
        value=TONNES,
        removed=pl.when("is_removal").then(TONNES).otherwise(0),
        year_index=pl.lit(pl.Series(years)).search_sorted(pl.col("year")).cast(pl.Int32),
        by_rate=pl.lit(0.0),
    )
    decaying = found["decay_rate"].is_not_null().arg_true()
    if decaying.is_empty():
        return found
    own = rows.select("series_id", "year", "decay_rate", "quantity", "intensity_t", "gwp")[decaying]
    faster = histories.decomposing(own.with_columns(pl.col("decay_rate") * (1 + _STEP)))
    slope = (faster - own["quantity"]) / (own["decay_rate"] * _STEP) * (own["intensity_t"] * own["gwp"].fill_null(1))
    return found.with_columns(found["by_rate"].clone().scatter(decaying, slope))


def _linear_part(rows: pl.DataFrame, group: np.ndarray, count: int, space: Space) -> Floats:
    """Vectors of `count` groups, without their activity variance."""
    vectors = np.zeros((count, GRADIENT.start + len(space.factors)))
    vectors[:, VALUE] = np.bincount(group, rows["value"].to_numpy(), count)
    vectors[:, REMOVED] = np.bincount(group, rows["removed"].to_numpy(), count)
    vectors[:, ROWS] = np.bincount(group, minlength=count)
    numbers, column = dense(rows["formula_id"].to_numpy())
    used = np.searchsorted(space.formulas, numbers)
    quantities = cross_sum(group, column, rows["quantity"].to_numpy(), (count, len(used)))
    vectors[:, GRADIENT] = product(quantities, space.derivatives[used])
    rate = space.rate_factor[used][column]
    decays = rate != NO_RATE
    if decays.any():
        slopes = rows["by_rate"].to_numpy()[decays]
        vectors[:, GRADIENT] += cross_sum(group[decays], rate[decays], slopes, (count, len(space.factors)))
    return vectors


def vectors(rows: pl.DataFrame, space: Space, places: int, years: int) -> Vectors:
    """For one department's rows of one measure. The rows of an amount, a series in a year, are consecutive."""
    place, year, series = (
        rows[name].to_numpy().astype(np.int64) for name in ("place_index", "year_index", "series_id")
    )
    own_categories = set(space.categories)
    leaf_of_category = np.cumsum([code in own_categories for code in vocabulary.categories()]) - 1
    leaf, leaves = leaf_of_category[rows["category_index"].to_numpy()], len(space.categories)
    place_year = place * years + year
    by_place = _linear_part(rows, place_year, places * years, space)
    by_leaf = _linear_part(rows, year * leaves + leaf, years * leaves, space).reshape(years, leaves, -1)
    by_node = product(space.membership.T, by_leaf)

    # An amount has one error, whichever categories its rows go to: so they are added first, and then squared.
    starts_amount = (np.diff(series, prepend=-1) != 0) | (np.diff(place_year, prepend=-1) != 0)
    first, amount = np.flatnonzero(starts_amount), np.cumsum(starts_amount) - 1
    value, half_width = rows["value"].to_numpy(), rows["half_width"].to_numpy()[first]
    of_amount = np.bincount(amount, value, len(first))
    squares_of_total = of_amount**2
    # Most amounts lie in one category, and have the same square in every node above it. Only the rest need a matrix.
    is_spread = np.bincount(amount, leaf != leaf[first][amount], len(first)) > 0
    in_spread, spread_index = is_spread[amount], np.cumsum(is_spread) - 1
    spread = cross_sum(spread_index[amount[in_spread]], leaf[in_spread], value[in_spread], (is_spread.sum(), leaves))
    spread_squares = product(spread, space.membership) ** 2
    if_more, if_less = half_width**2, (1 - ranges.lower_ratio(half_width)) ** 2
    takes_away = of_amount < 0  # so that more of it lowers the sum
    raising, lowering = np.where(takes_away, if_less, if_more), np.where(takes_away, if_more, if_less)
    for side, relative in ((UPPER, raising), (LOWER, lowering)):
        variance = squares_of_total * relative
        by_place[:, side] = np.bincount(place_year[first], variance, places * years)
        of_single = cross_sum(year[first], leaf[first], np.where(is_spread, 0, variance), (years, leaves))
        of_spread = added(spread_squares * relative[is_spread, None], year[first][is_spread], years)
        by_node[:, :, side] = product(of_single, space.membership) + of_spread
    kind, names = rows["activity_index"].to_numpy()[first], list(vocabulary.activities())
    variances = cross_sum(kind, year[first], squares_of_total * half_width**2, (len(names), years))
    activities = {names[index]: variances[index] for index in np.flatnonzero(np.bincount(kind))}
    return Vectors(by_place.reshape(places, years, -1), by_node.swapaxes(0, 1), activities)


def size(vector: Floats) -> Floats:
    """Emissions and removals together, both taken as positive."""
    return np.abs(vector[..., VALUE] - vector[..., REMOVED]) - vector[..., REMOVED]


def effects(vector: Floats, space: Space) -> tuple[Floats, Floats]:
    """How far each factor, at either end of its range, raises and lowers a sum."""
    at_high_end, at_low_end = vector[..., GRADIENT] * space.up, vector[..., GRADIENT] * space.down
    return np.maximum(at_high_end, at_low_end), np.minimum(at_high_end, at_low_end)


def interval(vector: Floats, space: Space) -> Interval:
    """A sum with no removals in it stays at or above zero, and one of removals alone at or below."""
    raising, lowering = effects(vector, space)
    value, removed = vector[..., VALUE], vector[..., REMOVED]
    low = value - np.sqrt((lowering**2).sum(axis=-1) + vector[..., LOWER])
    high = value + np.sqrt((raising**2).sum(axis=-1) + vector[..., UPPER])
    only_emits, only_removes = (removed == 0) & (value >= 0), (removed < 0) & (removed == value)
    return Interval(np.where(only_emits, np.maximum(low, 0), low), np.where(only_removes, np.minimum(high, 0), high))


def ratio(base: Floats, later: Floats) -> Floats:
    """The vector of later / base. A factor is the same in both years, so that most of its error cancels."""
    divisor = np.where(base[..., [VALUE]] > 0, base[..., [VALUE]], np.nan)
    quotient = later[..., [VALUE]] / divisor
    result = (later - quotient * base) / divisor
    result[..., [VALUE]] = quotient
    result[..., REMOVED] = base[..., REMOVED] + later[..., REMOVED]
    result[..., [UPPER, LOWER]] = (later[..., [UPPER, LOWER]] + quotient**2 * base[..., [LOWER, UPPER]]) / divisor**2
    return result
