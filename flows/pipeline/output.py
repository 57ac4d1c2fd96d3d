"""From the pieces of a run's tables to a published run."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import polars as pl

from ingei.flows.intake.reading import Intake
from ingei.flows.pipeline import comparisons
from ingei.flows.pipeline.records import Loaded
from ingei.flows.runners.jobs import in_order
from ingei.flows.store import publish
from ingei.flows.store.runs import Run
from ingei.schemas import accepted, tables
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.stored import BOUNDARIES
from ingei.transforms.analysis.levels import INVENTORY
from ingei.transforms.analysis.totals.summaries import Piece
from ingei.transforms.engine import lineage
from ingei.transforms.engine.model import Model

BATCH_ROWS = 100_000


def of_model(model: Model) -> Iterator[Piece]:
    """The tables that say what the emissions rest on."""
    yield "activity", model.grouping.activity
    yield "territories", model.places
    yield from lineage.stored(model).items()


def of_findings(findings: Findings, inventory: Inventory) -> Piece:
    settled = accepted.settle(findings, inventory.accepted)
    return "findings", tables.from_rows("findings", (finding._asdict() for finding in settled))


def validated(pieces: Iterable[Piece]) -> Iterator[Piece]:
    """Small pieces are joined first: validating has a fixed cost, and so has each group of rows in Parquet."""
    waiting: dict[str, list[pl.DataFrame]] = {}
    for name, frame in pieces:
        waiting.setdefault(name, []).append(tables.shaped(name, frame))
        if sum(piece.height for piece in waiting[name]) >= BATCH_ROWS:
            yield name, tables.conform(name, pl.concat(waiting.pop(name)))
    for name, frames in waiting.items():
        yield name, tables.conform(name, pl.concat(frames))


def _write(pieces: Iterable[Piece], draft: publish.Draft) -> pl.DataFrame:
    """Each piece is written while the next is made. Returns the totals of the whole inventory."""

    def write(name: str, frame: pl.DataFrame) -> pl.DataFrame | None:
        draft.append(name, frame)
        return frame.filter(level=INVENTORY) if name == "totals" else None

    with ThreadPoolExecutor(1) as writer:
        written = in_order((writer.submit(write, *piece) for piece in pieces), ahead=1)
        return pl.concat([totals for totals in written if totals is not None])


def published(loaded: Loaded, pieces: Iterable[Piece], intake: Intake) -> Run:
    """Write the pieces as they come, and make the run the latest once it is complete."""
    request, inventory = loaded.request, loaded.model.inventory
    out = Path(request.out)
    with publish.drafting(out) as draft:
        intake.keep(out, publish.copy_in)
        recalculated = comparisons.with_previous_run(out, inventory, _write(pieces, draft))
        draft.append("recalculation", tables.conform("recalculation", recalculated.table))
        if loaded.shapes:
            draft.attach(BOUNDARIES, loaded.shapes)
        draft.manifest = {
            "settings": inventory.model_dump(mode="json"),
            "draws": request.draws,
            "seed": request.seed,
            "previous_run": recalculated.previous_run,
            "sources_from_cache": intake.cached,
            "inputs": loaded.inputs,
        }
    return publish.run_of(out, draft)
