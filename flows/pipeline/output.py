"""From a run's tables to a published run."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import polars as pl

from ingei.flows.pipeline import comparisons
from ingei.flows.pipeline.context import Context
from ingei.flows.runners.local import THREADS
from ingei.flows.store import publish
from ingei.flows.store.runs import Run
from ingei.schemas.stored import BOUNDARIES
from ingei.schemas.tables import STORED, Tables
from ingei.schemas.tables.table import shape, unpacked
from ingei.schemas.tables.trends import Recalculation
from ingei.transforms.analysis.levels import INVENTORY

ROWS_IN_A_GROUP = 125_000  # of a Parquet file: a query on one department reads only its groups


def _write(draft: publish.Draft, name: str, frame: pl.DataFrame) -> None:
    for start in range(0, max(frame.height, 1), ROWS_IN_A_GROUP):
        draft.append(name, shape(frame.slice(start, ROWS_IN_A_GROUP), STORED[name].stored_types()))


def published(context: Context, tables: Tables) -> Run:
    """`recalculation` is made here, under the lock, since only then is it known which run is the previous one."""
    request, found, out = context.request, context.found, Path(context.request.out)
    with publish.drafting(out) as draft:
        context.intake.keep(out, publish.copy_in)
        totals = unpacked(tables["totals"].filter(level=INVENTORY))
        recalculated = comparisons.with_previous_run(out, found.inventory, totals)
        Recalculation.check(recalculated.table)
        tables = tables | {"recalculation": recalculated.table}
        with ThreadPoolExecutor(THREADS) as writers:
            list(writers.map(partial(_write, draft), tables, tables.values()))
        if found.shapes:
            draft.attach(BOUNDARIES, found.shapes)
        draft.manifest = {
            "settings": found.inventory.model_dump(mode="json"),
            "draws": request.draws,
            "seed": request.seed,
            "previous_run": recalculated.previous_run,
            "sources_from_cache": context.intake.cached,
            "inputs": context.inputs,
        }
    return publish.run_of(out, draft)
