"""Amounts times formulas. The work is split by department, which bounds memory and can be spread over workers."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from ingei.schemas.inventory import Inventory
from ingei.transforms.engine import accounting, balances
from ingei.transforms.engine.decay import Histories
from ingei.transforms.engine.model import Model
from ingei.transforms.frames import numbered

_ESTIMATED_BASES = ["modelled", "allocated"]


class Department(NamedTuple):
    """All that the emissions of one department need."""

    code: str
    series: pl.DataFrame  # under the territories that report them
    amounts: pl.DataFrame
    deposits: pl.DataFrame
    lines: pl.DataFrame
    inventory: Inventory


def _routed(model: Model) -> pl.DataFrame:
    names = model.places.select("territory_code", "territory_name", "department_code")
    routed = accounting.route(model.grouping.series, model.inventory).join(names, "territory_code")
    return routed.sort("department_code", "territory_code", "series_id")


def _of_series(rows: pl.DataFrame, series: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(pl.col("series_id").is_in(series["series_id"].implode()))


def _department(code: str, series: pl.DataFrame, model: Model) -> Department:
    amounts, deposits = _of_series(model.grouping.amounts, series), _of_series(model.grouping.deposits, series)
    return Department(code, series, amounts, deposits, model.lines, model.inventory)


def departments(model: Model) -> Iterator[Department]:
    """The departments in order."""
    routed = _routed(model)
    if routed.is_empty():
        yield _department("", routed, model)
    for series in routed.partition_by("department_code"):
        yield _department(series["department_code"][0], series, model)


def _with_decay(rows: pl.DataFrame, deposits: pl.DataFrame) -> pl.DataFrame:
    """The `quantity` of a row that decays is what its series' deposits release in its year, at its rate."""
    decaying = rows["decay_rate"].is_not_null().arg_true()
    if decaying.is_empty():
        return rows
    released = Histories.of(deposits).decomposing(rows.select("series_id", "year", "decay_rate")[decaying])
    return rows.with_columns(rows["quantity"].clone().scatter(decaying, released))


def _described(pairs: pl.DataFrame, department: Department) -> pl.DataFrame:
    """For each `pair` of a routed series and a profile, its lines with all that does not change from year to year."""
    series = department.series.drop("category", "unit", "covers", "parameters", "cohort", "estimated", "is_opposite")
    rows = series[pairs["routed"]].with_columns(pairs["pair"], pairs["profile_id"])
    rows = rows.join(department.lines, "profile_id", maintain_order="left_right")
    is_estimated = pl.col("basis").is_in(_ESTIMATED_BASES)
    is_split_by_guess = pl.col("estimated") & ~is_estimated
    rows = rows.with_columns(
        basis=pl.when(is_split_by_guess).then(pl.lit("modelled")).otherwise("basis"),
        estimated=pl.col("estimated") | is_estimated,
    )
    rows = accounting.account(rows, department.inventory.is_organisation)
    return rows.drop("profile_id", "twin", "second_estimate", "line_scope")


def multiplied(department: Department) -> pl.DataFrame:
    """The rows before `balances`, each still proportional to its activity: the counted ones, and then the memo.

    Rows are wide and many, so they are matched and ordered as numbers, and their other columns are copied once.
    Those with one `described_id` differ only in their years, quantity and tonnes.
    """
    routed = department.series.select("series_id", "territory_code").with_row_index("routed")
    amounts = routed.join(department.amounts, "series_id", maintain_order="left_right")
    amounts = amounts.sort("territory_code", "year", maintain_order=True)
    amounts, pairs = numbered(amounts, ["routed", "profile_id"], "pair")
    described = _described(pairs, department)

    positions = described.select("pair", is_memo=pl.col("reason").is_not_null()).with_row_index("position")
    amounts = amounts.select("pair", "year", "data_year", "quantity")
    order = pl.concat(
        [amounts.join(positions.filter(is_memo=memo), "pair", maintain_order="left_right") for memo in (False, True)],
        rechunk=True,
    )
    rows = described.drop("pair")[order["position"]]
    rows = rows.hstack(order.select("year", "data_year", "quantity", described_id="position"))
    mass = pl.col("quantity") * pl.col("intensity_t")
    return _with_decay(rows, department.deposits).with_columns(
        mass_t=mass, co2e_t=mass * pl.col("gwp"), gwp_set=pl.lit(department.inventory.gwp)
    )


def compute(department: Department) -> pl.DataFrame:
    """Counted rows, whose `reason` is null, and memo rows together. `quantity` is what the intensity multiplies."""
    return balances.settle(multiplied(department))


def of_model(model: Model) -> pl.DataFrame:
    return compute(_department("", _routed(model), model))


def counted(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(pl.col("reason").is_null())


def memo(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(pl.col("reason").is_not_null())
