"""Measures that change activity. Each acts on what those before it have left, so no tonne is saved twice."""

import polars as pl

from ingei.schemas import units
from ingei.schemas.messages import message
from ingei.schemas.scenarios import Measure
from ingei.schemas.text import some
from ingei.transforms.factors.match import Matcher
from ingei.transforms.frames import mapped
from ingei.transforms.scenarios import destination
from ingei.transforms.scenarios.streams import (
    Streams,
    present,
    refuse,
    to_change,
)

ROUNDING = 1e-9


def phase(measure: Measure, years: range) -> pl.Expr:
    """How much of its effect the measure has in each of `years`; none in any other."""
    return mapped("year", {year: float(measure.phase(year)) for year in years}, pl.Float64).fill_null(0)


def nothing_selected(measure: Measure, kinds: pl.DataFrame) -> Exception:
    there = some(present(kinds, measure.where), 12) or message("nothing_left")
    return refuse(message("measure_selects_nothing", name=measure.name, where=str(measure.where), present=there))


def _share_moved(measure: Measure, kinds: pl.DataFrame, amounts: pl.DataFrame, years: range) -> pl.Expr:
    """Of the selected activity in each year. A quantity is taken from all its rows in proportion."""
    if measure.move is None:
        return phase(measure, years) * (measure.move_pct or 0) / 100
    unit = units.parse(measure.move.unit)
    given = {text: units.parse(text) for text in kinds["unit"].unique().sort()}
    for text, own in given.items():
        if own.dimension != unit.dimension:
            raise refuse(message("measure_unit_unlike", name=measure.name, unit=unit.text, own=text))
    scale = mapped("unit", {text: own.scale / unit.scale for text, own in given.items()}, pl.Float64)
    sums = amounts.join(kinds, "stream").group_by("year").agg((pl.col("quantity") * scale).sort().sum())
    there, shares = dict(sums.iter_rows()), {}
    for year in years:
        wanted, available = measure.move.value * measure.phase(year), there.get(year, 0.0)
        if wanted > available * (1 + ROUNDING):
            values = {"year": year, "wanted": float(wanted), "there": available, "unit": unit.text}
            raise refuse(message("measure_takes_too_much", name=measure.name, **values))
        shares[year] = min(wanted / available, 1.0) if wanted else 0.0
    return mapped("year", shares, pl.Float64).fill_null(0)


def applied(measure: Measure, streams: Streams, years: range, matcher: Matcher, places: pl.DataFrame) -> Streams:
    """The streams after a measure that scales or moves activity in the projected `years`."""
    live = streams.live(streams.kinds)
    kinds = to_change(live, measure.where)
    if kinds.is_empty():
        raise nothing_selected(measure, live)
    is_chosen = streams.is_projected & pl.col("stream").is_in(kinds["stream"].implode())
    quantity = pl.col("quantity")

    def scaled(change: pl.Expr) -> Streams:
        ratio = pl.when(is_chosen).then(1 + change).otherwise(1)
        return streams._replace(amounts=streams.amounts.with_columns(quantity * ratio))

    if measure.activity_pct is not None:
        return scaled(phase(measure, years) * measure.activity_pct / 100)
    chosen = streams.amounts.filter(is_chosen)
    share = _share_moved(measure, kinds, chosen, years)
    moved = destination.of(measure, kinds, matcher, places, streams.last_year)
    return scaled(-share).with_new(moved, chosen.with_columns(quantity * share))
