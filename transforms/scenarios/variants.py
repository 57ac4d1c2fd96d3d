"""The reference, and what each measure changes, as the activity of one model.

Emissions are linear in activity, so a measure needs only the difference between the activity with it and without it.
The differences add up to the scenario by construction, and rows that a measure does not touch are calculated once.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import polars as pl

from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.schemas.scenarios import REFERENCE, Measure, Scenario
from ingei.transforms.factors.match import Matcher
from ingei.transforms.scenarios import measures, parameters
from ingei.transforms.scenarios.parameters import Override
from ingei.transforms.scenarios.streams import Streams

_KEYS = ["stream", "year", "applied", "weighted"]


class Variant(NamedTuple):
    scenario: str
    step: int  # the measure's place in its scenario, from 1; 0 for the reference
    measure: Measure | None
    overrides: tuple[Override, ...]  # all that are in force
    activity: pl.DataFrame


def _as_activity(amounts: pl.DataFrame, streams: Streams, label: str) -> pl.DataFrame:
    """`label` stands for the file, so that a row which cannot be calculated names its measure."""
    rows = amounts.select(*_KEYS, "quantity").join(streams.kinds, "stream", maintain_order="left")
    return rows.with_columns(source_file=pl.lit(label), source_row=pl.lit(None, pl.Int32))


def _difference(after: pl.DataFrame, before: pl.DataFrame) -> pl.DataFrame:
    both = pl.concat([after, before.with_columns(-pl.col("quantity"))])
    return both.group_by(_KEYS, maintain_order=True).agg(pl.sum("quantity")).filter(pl.col("quantity") != 0)


def _of_scenario(
    scenario: Scenario, streams: Streams, years: range, matcher: Matcher, places: pl.DataFrame, inventory: Inventory
) -> Iterator[Variant]:
    """New parameters are laid over the activity anew at each step: they also hold for what a later measure moves."""
    overrides: list[Override] = []
    before = parameters.split(streams, overrides, years, inventory)
    for step, measure in enumerate(scenario.measures, start=1):
        label = f"{FILE_NAME} [[scenarios]] {scenario.name}, {measure.name}"
        if measure.set:
            overrides += parameters.overrides(measure, label, overrides)
        else:
            streams = measures.applied(measure, streams, years, matcher, places)
        after = parameters.split(streams, overrides, years, inventory)
        yield Variant(
            scenario.name, step, measure, tuple(overrides), _as_activity(_difference(after, before), streams, label)
        )
        before = after
    for override in overrides:
        parameters.check_selects(override, streams)


def of_inventory(
    reference: Streams, years: range, matcher: Matcher, places: pl.DataFrame, inventory: Inventory
) -> Sequence[Variant]:
    """The reference first, and then each scenario's measures in their order."""
    amounts = parameters.split(reference, [], years, inventory)
    found = [Variant(REFERENCE, 0, None, (), _as_activity(amounts, reference, f"{FILE_NAME} [projection]"))]
    for scenario in inventory.scenarios:
        found += _of_scenario(scenario, reference, years, matcher, places, inventory)
    return found
