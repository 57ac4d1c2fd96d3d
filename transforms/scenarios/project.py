"""From an inventory's model to the tables of its scenarios. Nothing here changes the inventory's own results."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.schemas.messages import Message, message
from ingei.schemas.scenarios import horizon
from ingei.schemas.tables import Tables
from ingei.schemas.tables.activity import Coverage, Population
from ingei.schemas.tables.scenarios import Assumptions
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.engine import emissions
from ingei.transforms.engine.model import Model
from ingei.transforms.factors.match import Matcher
from ingei.transforms.scenarios import calculate, frozen, parts, reference, results, targets, variants
from ingei.transforms.scenarios.streams import Streams


def _rows_of(model: Model, years: Sequence[int | str]) -> pl.DataFrame:
    """The inventory's own emission rows in some of its years."""
    wanted = [year for year in model.inventory.years if year in years]
    grouping = model.grouping._replace(amounts=model.grouping.amounts.filter(pl.col("year").is_in(wanted)))
    return emissions.of_model(replace(model, grouping=grouping))


def _warn_of_early_measures(inventory: Inventory, last_year: int, findings: Findings) -> None:
    for scenario in inventory.scenarios:
        for measure in scenario.measures:
            if measure.start <= last_year:
                findings.add(
                    "measure_already_started", FILE_NAME, name=measure.name, start=measure.start, year=last_year
                )


def _assumptions(streams: Streams, of_growth: list[Message], model: Model) -> DataFrame[Assumptions]:
    assumed = [*of_growth, message("assumed_factors_frozen", year=streams.last_year)]
    if not model.grouping.deposits.is_empty():
        assumed.append(message("assumed_decay"))
    if streams.kinds["recovered_share"].count():
        assumed.append(message("assumed_recovery", year=streams.last_year))
    if (streams.kinds["basis"] == "allocated").any():
        assumed.append(message("assumed_allocated"))
    return Assumptions.from_rows((said.key, said.en, said.es, entry) for entry, said in enumerate(assumed))


def scenario_tables(
    model: Model,
    coverage: DataFrame[Coverage],
    population: DataFrame[Population],
    matcher: Matcher,
    restated: pl.DataFrame | None,
    findings: Findings,
) -> Tables:
    """Empty for an inventory that asks for no projection. `restated` is an organisation's table `base_year`."""
    inventory = model.inventory
    until = horizon(inventory.projection, inventory.scenarios, inventory.targets)
    if until is None:
        return {}
    last_year = max(set(model.grouping.activity["year"].unique()) & set(inventory.years), default=inventory.years[-1])
    if until <= last_year:
        findings.add("projection_overtaken", FILE_NAME, until=until, year=last_year)
        return {}
    years = range(last_year + 1, until + 1)
    _warn_of_early_measures(inventory, last_year, findings)
    of_targets = [year for target in inventory.targets for year in (target.year, target.against)]
    past = _rows_of(model, [last_year, *of_targets]).filter(pl.col("year") <= last_year)
    shifts = targets.coverage_shifts(past, coverage, last_year, inventory, findings)

    growth = inventory.projection.growth if inventory.projection else []
    wheres = [entry.where for entry in growth]
    wheres += [measure.where for scenario in inventory.scenarios for measure in scenario.measures]
    streams = reference.unchanged(model, past.filter(year=last_year), last_year, until)
    if streams.amounts.filter(pl.col("quantity") != 0).is_empty():
        findings.add("nothing_to_project", FILE_NAME, year=last_year)
        return {}
    streams = parts.told_apart(streams, wheres, model.grouping.profiles, matcher)
    streams, of_growth = reference.grown(streams, growth, population, model, until, findings)

    matcher = Matcher(frozen.at(last_year, matcher.factors))
    changes = variants.of_inventory(streams, years, matcher, model.places, inventory)
    projected = calculate.of_variants(changes, matcher, model.places, inventory.model_copy(update={"years": [*years]}))
    sums = pl.concat([calculate.sums(past.with_columns(variant=0)), projected])

    with_past = results.by_scenario(sums, changes)
    paths = {name: rows.filter(pl.col("year") >= last_year) for name, rows in with_past.items()}
    savings = results.savings(projected, changes, [last_year, *years])
    return {
        "scenarios": results.emissions(paths),
        "scenario_totals": results.totals(paths, [last_year, *years]),
        "savings": savings,
        "measures": results.measures(savings, changes, years),
        "targets": targets.table(with_past, inventory, restated, shifts),
        "assumptions": _assumptions(streams, of_growth, model),
    }
