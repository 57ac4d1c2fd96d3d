"""Measures that set a parameter. While one phases in, a growing part of the activity has the new value.

For a deposit that decays, a parameter of the year of emission, such as gas recovery, reaches the whole history. There
the stream is calculated with and without the new value, and each year's emissions are weighted.
"""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.schemas.messages import Refusal, message
from ingei.schemas.scenarios import Measure, NewValue, Where
from ingei.transforms.factors import rows as factor_rows
from ingei.transforms.factors.match import Match
from ingei.transforms.factors.rows import Factor
from ingei.transforms.scenarios import measures
from ingei.transforms.scenarios.streams import Streams, refuse, selected
from ingei.transforms.sectors import METHODS, reach
from ingei.transforms.selector import item_word

_OF_EMISSION_YEAR = {name for method in METHODS.values() if method.decay for name in method.decay.of_emission_year}
_FIRST_RANK = -3  # above a row's own factors and a site's metered share; each later measure is above the one before


class Override(NamedTuple):
    """A measure's new values, of the year of emission or else of the activity."""

    measure: Measure
    matches: tuple[Match, ...]
    of_emission_year: bool
    bit: int  # stands for it in the columns `applied` and `weighted`


def _only_emission_factors(measure: Measure) -> bool:
    return all(new.parameter == "emission_factor" for new in measure.set)


def _factor(new: NewValue, measure: Measure, factor_id: str, rank: int) -> Factor:
    """An emission factor is for the activity and item selected, and not for others that are derived from them."""
    try:
        factor = factor_rows.parse(new.model_dump() | {"citation": FILE_NAME}, factor_id, FILE_NAME, rank)
    except Refusal as error:
        raise refuse(message("measure_bad_value", name=measure.name, cause=error.cause)) from None
    if factor.parameter != "emission_factor":
        return factor
    where = measure.where
    if len(where.activity) != 1 or len(where.item) > 1:
        raise refuse(message("measure_factor_for_what", name=measure.name))
    (activity,) = where.activity
    return factor._replace(activity=activity, item=item_word(activity, where.item[0]) if where.item else None)


def overrides(measure: Measure, label: str, earlier: Sequence[Override]) -> list[Override]:
    rank = _FIRST_RANK - len(earlier)
    factors = [_factor(new, measure, f"{label}:{number}", rank) for number, new in enumerate(measure.set, start=1)]
    found: list[Override] = []
    for of_emission_year in (False, True):
        own = [factor for factor in factors if (factor.parameter in _OF_EMISSION_YEAR) == of_emission_year]
        if own:
            matches = tuple(Match((rank, 0), factor) for factor in own)
            found.append(Override(measure, matches, of_emission_year, bit=1 << (len(earlier) + len(found))))
    return found


def _where(measure: Measure) -> Where:
    """An activity's emission factor also holds where it is derived, as the grid's does for an electric fleet."""
    where = measure.where
    if where.item or not _only_emission_factors(measure):
        return where
    return where.model_copy(update={"activity": [name for name in METHODS if where.activity[0] in reach(name)]})


def _decaying(kinds: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    conditions = [
        (pl.col("activity") == name) & method.decay.applies(kinds, inventory)
        for name, method in METHODS.items()
        if method.decay
    ]
    return kinds.filter(pl.any_horizontal(conditions))


def check_selects(override: Override, streams: Streams) -> None:
    """A closed landfill has no activity left, and still emits."""
    kinds = streams.kinds if override.of_emission_year else streams.live(streams.kinds)
    if selected(kinds, _where(override.measure)).is_empty():
        raise measures.nothing_selected(override.measure, kinds)


def split(streams: Streams, in_force: Sequence[Override], years: range, inventory: Inventory) -> pl.DataFrame:
    """The amounts, with the bits of the overrides that are `applied` to each and of those by which it is `weighted`."""
    amounts = streams.amounts.with_columns(applied=pl.lit(0, pl.Int64), weighted=pl.lit(0, pl.Int64))
    stream, quantity = pl.col("stream"), pl.col("quantity")
    for override in in_force:
        kinds = selected(streams.kinds, _where(override.measure))
        is_chosen = stream.is_in(kinds["stream"].implode())
        is_weighted = stream.is_in(_decaying(kinds, inventory)["stream"].implode()) & override.of_emission_year
        phase = measures.phase(override.measure, years)
        chosen = amounts.filter(is_chosen).with_columns(pl.col("weighted") + is_weighted * override.bit)
        old = chosen.with_columns(quantity * pl.when(is_weighted).then(1).otherwise(1 - phase))
        new = chosen.with_columns(
            quantity * pl.when(is_weighted).then(1).otherwise(phase), pl.col("applied") + override.bit
        )
        amounts = pl.concat([amounts.filter(~is_chosen), old, new]).filter(quantity != 0)
    return amounts


def weight(in_force: Sequence[Override], applied: int, weighted: int, year: int) -> float:
    """What a year's emissions of an amount with these bits are multiplied by."""
    product = 1.0
    for override in in_force:
        if weighted & override.bit:
            phase = override.measure.phase(year)
            product *= phase if applied & override.bit else 1 - phase
    return product
