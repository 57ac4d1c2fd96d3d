"""The analyses that need further files: a publication, the factors of earlier years, the previous run."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import polars as pl

from ingei.flows.pipeline import given
from ingei.flows.pipeline.records import Loaded
from ingei.flows.store import runs
from ingei.schemas import tables
from ingei.schemas.findings import InputError
from ingei.schemas.inventory import Inventory
from ingei.transforms.analysis.comparing import published, reconcile
from ingei.transforms.analysis.trends import base_year, recalculation
from ingei.transforms.factors import library


class Recalculated(NamedTuple):
    previous_run: str | None
    table: pl.DataFrame


def reconciled(loaded: Loaded) -> pl.DataFrame:
    settings = loaded.model.inventory.reconciliation
    if settings is None:
        return tables.from_rows("reconciliation", [])
    path = loaded.folder / settings.published
    lines = published.load(path, settings.published)
    loaded.inputs.append(given.file_input("published", settings.published, path, len(lines)))
    return reconcile.reconcile(loaded.model, loaded.matcher, lines, settings)


def of_base_year(loaded: Loaded) -> dict[str, pl.DataFrame]:
    inventory = loaded.model.inventory
    if inventory.base_year is None:
        return {}
    previous = {}
    for number, change in enumerate(inventory.base_year.changes):
        if change.previous_factors:
            earlier = inventory.model_copy(update={"factors": change.previous_factors})
            previous[number] = library.load(earlier, loaded.folder, loaded.findings)
            loaded.findings.stop_on_errors()
            loaded.inputs.extend(given.factor_inputs(change.previous_factors, previous[number], loaded.folder))
    return base_year.recalculate(loaded.model, previous, loaded.findings)


def with_previous_run(out: Path, inventory: Inventory, totals: pl.DataFrame) -> Recalculated:
    """Against the last run of the same inventory that can still be read: a damaged one must not stop a new one."""
    for previous in runs.newest_first(out):
        with suppress(InputError, pl.exceptions.PolarsError):
            if previous.manifest["settings"]["name"] == inventory.name:
                return Recalculated(previous.path.name, recalculation.against(previous, totals, inventory.years))
    return Recalculated(None, tables.from_rows("recalculation", []))
