"""The analyses that need further files: a publication, the factors of earlier years, the previous run."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import polars as pl

from ingei.flows.pipeline import given
from ingei.flows.pipeline.context import Context
from ingei.flows.store import runs
from ingei.schemas.findings import InputError
from ingei.schemas.inventory import Inventory
from ingei.schemas.tables import Tables
from ingei.schemas.tables.comparisons import Reconciled
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.tables.trends import Recalculation
from ingei.transforms.analysis.comparing import published, reconcile
from ingei.transforms.analysis.trends import base_year, recalculation
from ingei.transforms.engine.model import Model
from ingei.transforms.factors import library


class Recalculated(NamedTuple):
    previous_run: str | None
    table: DataFrame[Recalculation]


def reconciled(context: Context, model: Model) -> DataFrame[Reconciled]:
    settings = model.inventory.reconciliation
    if settings is None:
        return Reconciled.from_rows()
    path = context.found.folder / settings.published
    lines = published.load(path, settings.published)
    context.inputs.append(given.file_input("published", settings.published, path, len(lines)))
    return reconcile.reconcile(model, context.matcher, lines, settings)


def of_base_year(context: Context, model: Model) -> Tables:
    inventory = model.inventory
    if inventory.base_year is None:
        return {}
    previous = {}
    for number, change in enumerate(inventory.base_year.changes):
        if change.previous_factors:
            earlier = inventory.model_copy(update={"factors": change.previous_factors})
            previous[number] = library.load(earlier, context.found.folder, context.findings)
            context.findings.stop_on_errors()
            context.inputs.extend(given.factor_inputs(change.previous_factors, previous[number], context.found.folder))
    return base_year.recalculate(model, previous, context.findings)


def with_previous_run(out: Path, inventory: Inventory, totals: pl.DataFrame) -> Recalculated:
    """Against the last run of the same inventory that can still be read: a damaged one must not stop a new one."""
    for previous in runs.newest_first(out):
        with suppress(InputError, pl.exceptions.PolarsError):
            if previous.manifest["settings"]["name"] == inventory.name:
                return Recalculated(previous.path.name, recalculation.against(previous, totals, inventory.years))
    return Recalculated(None, Recalculation.from_rows())
