"""The chain from a file's row to the tonnes, worked out again from what a run stores."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from ingei import data
from ingei.schemas.messages import Message, joined, message
from ingei.schemas.stored import Stored
from ingei.transforms.analysis import wording
from ingei.transforms.analysis.explaining.lookup import select, territories
from ingei.transforms.analysis.wording import arithmetic, figure, heading
from ingei.transforms.engine.decay import decayed
from ingei.transforms.engine.model import KG_PER_T
from ingei.transforms.engine.profiles import ROW_SET
from ingei.transforms.merge.allocation import estimates

__all__ = ["Chain", "chains", "select", "territories"]

ROWS_SHOWN = 12
Row = Mapping[str, Any]


class Chain(NamedTuple):
    emission: Row
    lines: list[Message]
    mass_t: float
    co2e_t: float | None

    @property
    def heading(self) -> Message:
        return heading(self.emission)


class _Amount(NamedTuple):
    """What a formula multiplies, and the lines that show where it comes from."""

    lines: list[Message]
    quantity: float


def _place(file: str | None, row: int | None, column: str | None = None) -> Message:
    parts: list[Message | str] = [file] if file else []
    if row is not None:
        parts.append(message("row_number", row=row))
    if column:
        parts.append(message("explain_column", column=column))
    return joined(parts)


def _with_note(line: Message, row: Row) -> Message:
    return joined([line, f"({row['note']})"], "  ") if row["note"] else line


def _source(row: Row) -> Message:
    """An activity row: its place in its file, and its quantity as given and as taken."""
    if row["proxy"]:
        return _estimated(row) if row["proxy"] == estimates.PROXY else _allocated(row)
    place = _place(row["source_file"], row["source_row"], row["source_column"])
    quantity = joined([figure(row["quantity"]), wording.unit(row["unit"])], " ")
    if row["source_quantity"] is not None:
        quantity = joined([figure(row["source_quantity"]), wording.unit(row["source_unit"] or ""), "=", quantity], " ")
    line = joined([place, quantity], ": ")
    return _with_note(line, row)


def _estimated(row: Row) -> Message:
    """A row of the municipality's official estimate, and what its own data leave of it."""
    place, unit = _place(row["source_file"], row["source_row"], row["source_column"]), wording.unit(row["unit"])
    estimate = message("explain_estimate", place=place, quantity=figure(row["total_quantity"]), unit=unit)
    lines = [_with_note(estimate, row)]
    if row["own_quantity"]:
        rest = message("explain_less_own", share=figure(row["total_quantity"]), own=figure(row["own_quantity"]))
        lines.append(message("explain_share", product=rest, quantity=figure(row["quantity"]), unit=unit))
    return joined(lines, "\n  ")


def _allocated(row: Row) -> Message:
    """An allocated row: the total and its file, the proxy and its file, and the share that follows."""
    total = message(
        "explain_total",
        place=_place(row["source_file"], row["source_row"], row["source_column"]),
        area=wording.area(row["total_code"]),
        quantity=figure(row["total_quantity"]),
        unit=wording.unit(row["unit"]),
    )
    proxy = message(
        "explain_proxy",
        place=_place(row["proxy_file"], row["proxy_row"]),
        proxy=wording.proxy(row["proxy"]),
        value=figure(row["proxy_value"]),
        whole=figure(row["proxy_sum"]),
    )
    product = joined(
        [figure(row["total_quantity"]), "×", figure(row["proxy_value"]), "/", figure(row["proxy_sum"])], " "
    )
    if row["own_quantity"]:
        product = message("explain_less_own", share=product, own=figure(row["own_quantity"]))
    share = message("explain_share", product=product, quantity=figure(row["quantity"]), unit=wording.unit(row["unit"]))
    return joined([_with_note(total, row), proxy, share], "\n  ")


def _shortened(lines: list[Message], parts: list[float], everything: bool) -> list[Message]:
    if everything or len(lines) <= ROWS_SHOWN:
        return lines
    rest = message("explain_more_rows", count=len(lines) - ROWS_SHOWN, quantity=figure(math.fsum(parts[ROWS_SHOWN:])))
    return [*lines[:ROWS_SHOWN], rest]


def _of_year(series: pl.DataFrame, year: int, everything: bool) -> _Amount:
    rows = series.filter(year=year).to_dicts()
    parts = [row["quantity"] for row in rows]
    return _Amount(_shortened([_source(row) for row in rows], parts, everything), math.fsum(parts))


def _decomposing(series: pl.DataFrame, year: int, rate: float, everything: bool) -> _Amount:
    """The part of each earlier deposit that decomposes in `year`."""
    lines, parts = [], []
    for row in series.filter(pl.col("year") <= year).to_dicts():
        share = decayed(np.ones(1), row["year"], np.array(rate), [year]).item()
        parts.append(row["quantity"] * share)
        lines.append(
            message(
                "explain_deposit",
                source=_source(row),
                deposited=row["year"],
                share=share,
                year=year,
                quantity=figure(parts[-1]),
            )
        )
    return _Amount([*_shortened(lines, parts, everything), message("explain_decay", rate=rate)], math.fsum(parts))


@cache
def _our_sets() -> set[str]:
    return {*data.folders("factors"), ROW_SET}


def _authority(step: Row, factor: Row | None) -> Message:
    """What a step rests on: its factor's citation, or its equation. It may be empty."""
    if factor is None:
        return wording.citation(step["equation"] or "")
    is_ours = factor["set"] in _our_sets()
    cited = wording.citation(factor["citation"]) if is_ours else factor["citation"]
    parts: list[Message | str] = [cited, factor["factor_id"]]
    doubts = {
        "derived": message("explain_derived"),
        "inferred": message("explain_inferred"),
        "unverified": message("explain_unverified"),
        "assumed": message("explain_assumed"),
        "doubtful": message("explain_doubtful"),
    }
    if factor["status"] in doubts:
        parts.append(doubts[factor["status"]])
    return joined(parts, "; ")


def _step(step: Row, amount: float, factor: Row | None, symbols: set[str]) -> Message:
    """A stored step is for one unit of activity, so those that scale with it are multiplied by `amount`."""
    value = figure(step["value"] * amount if step["per_activity"] else step["value"])
    if step["unit"] != "1":
        value = joined([value, wording.unit(step["unit"])], " ")
    if step["kind"] == "activity":
        expression = joined([figure(amount), wording.unit(step["expression"].removeprefix("1 "))], " ")
    else:
        expression = arithmetic(step["expression"].removesuffix(" 1"), symbols)
    sides = [arithmetic(step["symbol"], symbols), expression]
    if expression.en != value.en:
        sides.append(value)
    line, authority = joined(sides, " = "), _authority(step, factor)
    return joined([line, "  [", authority, "]"], "") if authority else line


def _result(emission: Row, mass: float, gwp: float | None) -> Message:
    tonnes = joined([figure(mass), "t", emission["substance"]], " ")
    if gwp is None:
        return tonnes
    return message("explain_co2e", tonnes=tonnes, gwp=gwp, gwp_set=emission["gwp_set"], co2e=figure(mass * gwp))


def _by_id(run: Stored, table: str, column: str, rows: pl.DataFrame) -> dict[int, pl.DataFrame]:
    """The rows of a stored table that these emissions link to."""
    linked = run.scan(table).filter(pl.col(column).is_in(rows[column].implode())).collect()
    return {frame[column][0]: frame for frame in linked.partition_by(column)}


def chains(run: Stored, rows: pl.DataFrame, everything: bool = False) -> Iterator[Chain]:
    """Each chain's tonnes come from the activity and the steps, not from the stored emission."""
    activity, steps = _by_id(run, "activity", "series_id", rows), _by_id(run, "steps", "formula_id", rows)
    formulas = {row["formula_id"]: row for row in run.table("formulas").to_dicts()}
    factors = {row["factor_id"]: row for row in run.table("factors").to_dicts()}
    for emission in rows.to_dicts():
        formula, series = formulas[emission["formula_id"]], activity[emission["series_id"]]
        if formula["decay_rate"] is None:
            amount = _of_year(series, emission["year"], everything)
        else:
            amount = _decomposing(series, emission["year"], formula["decay_rate"], everything)
        own_steps = steps[emission["formula_id"]].to_dicts()
        symbols = {step["symbol"] for step in own_steps}
        worked = [_step(step, amount.quantity, factors.get(step["factor_id"]), symbols) for step in own_steps]
        mass, gwp = own_steps[-1]["value"] * amount.quantity / KG_PER_T, formula["gwp"]
        lines = [*amount.lines, *worked, _result(emission, mass, gwp)]
        yield Chain(emission, lines, mass, None if gwp is None else mass * gwp)
