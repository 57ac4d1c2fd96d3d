"""Amounts times formulas. The work is split by department, which bounds memory and can be spread over workers."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from ingei.schemas.inventory import Inventory
from ingei.transforms.engine import accounting, balances
from ingei.transforms.engine.decay import Histories
from ingei.transforms.engine.model import Model


class Part(NamedTuple):
    """All that the emissions of one department need."""

    department: str
    series: pl.DataFrame  # under the territories that report them
    amounts: pl.DataFrame
    deposits: pl.DataFrame
    recoveries: pl.DataFrame  # activity rows, for an error message
    lines: pl.DataFrame
    inventory: Inventory


def parts(model: Model, whole: bool = False) -> Iterator[Part]:
    """The departments in order; or the `whole` inventory as one part."""
    grouping = model.grouping
    names = model.places.select("territory_code", "territory_name", "department_code")
    routed = accounting.route(grouping.series, model.inventory).join(names, "territory_code")
    routed = routed.sort("department_code", "territory_code", "series_id")
    recoveries = grouping.activity.filter(activity="methane_recovery")
    for series in [routed] if whole or routed.is_empty() else routed.partition_by("department_code"):
        own = pl.col("series_id").is_in(series["series_id"].implode())
        amounts, deposits = grouping.amounts.filter(own), grouping.deposits.filter(own)
        department = "" if whole or routed.is_empty() else series["department_code"][0]
        yield Part(department, series, amounts, deposits, recoveries, model.lines, model.inventory)


def compute(part: Part) -> pl.DataFrame:
    """Counted rows, whose `reason` is null, and memo rows together. `quantity` is what the intensity multiplies."""
    series = part.series.drop("category", "unit", "covers", "parameters", "cohort").rename(
        {"estimated": "was_estimated"}
    )
    amounts = series.join(part.amounts, "series_id", maintain_order="left_right")
    amounts = amounts.sort("territory_code", "year", maintain_order=True)
    rows = amounts.join(part.lines, "profile_id", maintain_order="left_right")
    if len(decaying := rows["decay_rate"].is_not_null().arg_true()):
        released = Histories.of(part.deposits).decomposing(rows.select("series_id", "year", "decay_rate")[decaying])
        rows = rows.with_columns(rows["quantity"].clone().scatter(decaying, released))
    mass = pl.col("quantity") * pl.col("intensity_t")
    rows = rows.with_columns(
        mass_t=mass,
        co2e_t=mass * pl.col("gwp"),
        gwp_set=pl.lit(part.inventory.gwp),
        estimated=pl.col("estimated") | pl.col("was_estimated"),
    )
    rows = balances.set_aside_carbon_gains(accounting.account(rows, part.inventory.is_organisation))
    balances.check_recovery(rows, part.recoveries)
    return rows


def of_model(model: Model) -> pl.DataFrame:
    return compute(next(parts(model, whole=True)))


def counted(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(pl.col("reason").is_null())


def memo(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(pl.col("reason").is_not_null())
