"""The stored tables of paths and savings, from the sums of the variants."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from ingei.schemas.scenarios import REFERENCE, Measure
from ingei.schemas.tables.scenarios import Measures, Savings, Scenarios, ScenarioTotals
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.analysis.levels import known_sum
from ingei.transforms.analysis.measures import CO2E, STORED_MEASURE
from ingei.transforms.scenarios import wording
from ingei.transforms.scenarios.variants import Variant

ROUNDING = 1e-12
_VALUES = ["value_t", "allocated_t", "scope_2_t"]


def by_scenario(sums: pl.DataFrame, variants: Sequence[Variant]) -> dict[str, pl.DataFrame]:
    """The rows that add up to each scenario: the reference's, and its measures' differences."""
    numbers: dict[str, list[int]] = {REFERENCE: [0]}
    for number, variant in enumerate(variants[1:], start=1):
        numbers.setdefault(variant.scenario, [0]).append(number)
    return {name: sums.filter(pl.col("variant").is_in(own)) for name, own in numbers.items()}


def _cleaned(net: pl.Expr, gross: pl.Expr) -> pl.Expr:
    """What a measure has taken whole is zero, and not a rounding error that may be negative."""
    return pl.when(net.abs() <= ROUNDING * gross).then(0).otherwise(net)


def emissions(scenarios: dict[str, pl.DataFrame]) -> DataFrame[Scenarios]:
    keys = ["territory_code", "year", "category", "substance"]
    tonnes = [_cleaned(known_sum(name), pl.col(name).abs().sum()).alias(name) for name in ("mass_t", "co2e_t")]
    found = []
    for name, rows in scenarios.items():
        sums = rows.filter("counts").group_by(keys).agg(tonnes)
        found.append(sums.sort(keys).with_columns(scenario=pl.lit(name)))
    return Scenarios.shaped(pl.concat(found))


def _yearly(rows: pl.DataFrame, years: Sequence[int]) -> pl.DataFrame:
    """CO2e in each of `years`, and each air pollutant that the rows have."""
    is_ghg, counts = pl.col("co2e_t").is_not_null(), pl.col("counts")

    def added(condition: pl.Expr) -> pl.Expr:
        values = pl.coalesce("co2e_t", "mass_t").filter(condition)
        return _cleaned(values.sum(), values.abs().sum())

    measured = rows.filter(counts | is_ghg).with_columns(substance=STORED_MEASURE)
    found = measured.group_by("year", "substance").agg(
        value_t=added(counts), allocated_t=added(counts & pl.col("is_allocated")), scope_2_t=added(~counts)
    )
    substances = pl.DataFrame({"substance": [CO2E, *sorted(set(found["substance"]) - {CO2E})]})
    every = pl.DataFrame({"year": years}, {"year": pl.Int32}).join(substances, how="cross", maintain_order="left_right")
    filled = every.join(found, every.columns, "left", maintain_order="left").with_columns(pl.col(_VALUES).fill_null(0))
    return filled.with_columns(scope_2_t=pl.when(pl.col("substance") == CO2E).then("scope_2_t"))


def totals(scenarios: dict[str, pl.DataFrame], years: Sequence[int]) -> DataFrame[ScenarioTotals]:
    paths = [_yearly(rows, years).with_columns(scenario=pl.lit(name)) for name, rows in scenarios.items()]
    return ScenarioTotals.shaped(pl.concat(paths))


def savings(sums: pl.DataFrame, variants: Sequence[Variant], years: Sequence[int]) -> pl.DataFrame:
    found = [Savings.from_rows()]
    for number, variant in enumerate(variants):
        if variant.measure:
            saved = _yearly(sums.filter(variant=number), years).with_columns((0 - pl.col(_VALUES)).name.keep())
            named = saved.with_columns(
                scenario=pl.lit(variant.scenario), step=variant.step, measure=pl.lit(variant.measure.name)
            )
            found.append(Savings.shaped(named.rename({"value_t": "saving_t"})))
    return pl.concat(found)


def _cost(measure: Measure, years: Sequence[int]) -> float | None:
    """A yearly cost grows with the measure's effect."""
    if measure.cost_cop is None and measure.cost_cop_per_year is None:
        return None
    return (measure.cost_cop or 0) + (measure.cost_cop_per_year or 0) * sum(map(measure.phase, years))


def measures(saved: pl.DataFrame, variants: Sequence[Variant], years: Sequence[int]) -> DataFrame[Measures]:
    """`saved` is the table of `savings`, and `years` are the projected ones."""
    rows: list[dict[str, Any]] = []
    for scenario, step, measure, *_ in variants:
        if measure is None:
            continue
        own = saved.filter(scenario=scenario, step=step, substance=CO2E)
        tonnes = own.select(pl.sum("saving_t", "allocated_t", "scope_2_t")).row(0, named=True)
        net, cost, said = tonnes["saving_t"] + tonnes["scope_2_t"], _cost(measure, years), wording.of_measure(measure)
        rows.append(
            {
                "scenario": scenario,
                "step": step,
                "measure": measure.name,
                "start_year": measure.start,
                "full_year": measure.full_year,
                "message": said.en,
                "message_es": said.es,
                "cost_cop": cost,
                "cop_per_t": cost / net if cost is not None and net > 0 else None,
                **tonnes,
            }
        )
    return Measures.from_rows(rows)
