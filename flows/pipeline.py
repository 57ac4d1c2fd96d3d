"""The one definition of the pipeline. A `Runner` decides whether its jobs are plain calls or Prefect tasks."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from ingei.flows import publish, store
from ingei.flows.store import Run
from ingei.schemas import inventory as inventories
from ingei.schemas import tables
from ingei.schemas.findings import Findings
from ingei.schemas.stored import BOUNDARIES
from ingei.transforms.analysis import base_year, published, reconcile, region
from ingei.transforms.engine import lineage
from ingei.transforms.engine.model import Model, Runner, build, in_process
from ingei.transforms.factors import library
from ingei.transforms.factors.rows import Factor
from ingei.transforms.prepare.assemble import assemble
from ingei.transforms.sources import boundaries
from ingei.transforms.sources.read import SourceFile, files_of, read_file

BATCH_ROWS = 250_000


@dataclass(frozen=True)
class Request:
    inventory: str
    out: str = "out"
    draws: int = 0
    seed: int = 0


class Loaded(NamedTuple):
    request: Request
    model: Model
    factors: list[Factor]
    folder: Path
    findings: Findings
    inputs: list[dict[str, Any]]  # for the manifest
    shapes: dict[str, list] | None


def _input(kind: str, label: str, path: Path, rows: int | None) -> dict[str, Any]:
    return {"kind": kind, "path": label, "sha256": store.sha256(path), "rows": rows}


def _factor_inputs(names: list[str], factors: list[Factor], folder: Path) -> Iterator[dict[str, Any]]:
    for name, file in library.user_files(names, folder).items():
        yield _input("factors", name, file, sum(factor.set == name for factor in factors))


def load(request: Request, runner: Runner = in_process) -> Loaded:
    """Read and check everything, and build the model. Raises InputError with every problem found."""
    path = inventories.locate(request.inventory)
    inventory, folder, findings = inventories.load(path), path.parent, Findings()
    factors = library.load(inventory, folder, findings)
    factors_failed = findings.failed
    shapes = None
    with findings.catching():
        shapes = boundaries.read(folder / inventory.boundaries, inventory.boundaries) if inventory.boundaries else None
    files: list[SourceFile] = []
    for source in inventory.sources:
        with findings.catching():
            files += [file._replace(of_facilities=inventory.is_organisation) for file in files_of(source, folder)]
    jobs = {f"{number}. {file.label}": partial(read_file, file) for number, file in enumerate(files, start=1)}
    readings = list(runner("source", jobs))
    findings.extend(finding for reading in readings for finding in reading.findings)
    if factors_failed or not readings:
        findings.stop_on_errors()
    prepared = assemble(readings, inventory, findings)
    model = build(prepared.activity, prepared.places, factors, inventory, findings, runner)
    inputs = [
        _input("inventory", path.name, path, None),
        *(_input(f.source.kind, f.label, f.path, r.rows.height) for f, r in zip(files, readings, strict=True)),
        *_factor_inputs(inventory.factors, factors, folder),
    ]
    if shapes and inventory.boundaries:
        inputs.append(_input("boundaries", inventory.boundaries, folder / inventory.boundaries, len(shapes)))
    return Loaded(request, model, factors, folder, findings, inputs, shapes)


def _validated(pieces: Iterable[tuple[str, pl.DataFrame]]) -> Iterator[tuple[str, pl.DataFrame]]:
    """Small pieces are joined first: validating has a fixed cost, and Parquet reads best in large groups."""
    waiting: dict[str, list[pl.DataFrame]] = {}
    for name, frame in pieces:
        waiting.setdefault(name, []).append(tables.shaped(name, frame))
        if sum(piece.height for piece in waiting[name]) >= BATCH_ROWS:
            yield name, tables.conform(name, pl.concat(waiting.pop(name)))
    for name, frames in waiting.items():
        yield name, tables.conform(name, pl.concat(frames))


def _reconciliation(loaded: Loaded) -> pl.DataFrame:
    settings = loaded.model.inventory.reconciliation
    if settings is None:
        return tables.from_rows("reconciliation", [])
    path = loaded.folder / settings.published
    lines = published.load(path, settings.published)
    loaded.inputs.append(_input("published", settings.published, path, len(lines)))
    return reconcile.reconcile(loaded.model, loaded.factors, lines, settings)


def _base_year(loaded: Loaded) -> dict[str, pl.DataFrame]:
    inventory, previous = loaded.model.inventory, {}
    if inventory.base_year is None:
        return {}
    for number, change in enumerate(inventory.base_year.changes):
        if change.previous_factors:
            earlier = inventory.model_copy(update={"factors": change.previous_factors})
            previous[number] = library.load(earlier, loaded.folder, loaded.findings)
            loaded.findings.stop_on_errors()
            loaded.inputs.extend(_factor_inputs(change.previous_factors, previous[number], loaded.folder))
    return base_year.recalculate(loaded.model, previous, loaded.findings)


def _pieces(loaded: Loaded, runner: Runner) -> Iterator[tuple[str, pl.DataFrame]]:
    model = loaded.model
    yield "reconciliation", _reconciliation(loaded)
    yield from _base_year(loaded).items()
    yield "activity", model.grouping.activity
    yield "territories", model.places
    yield from lineage.stored(model).items()
    yield from region.results(model, loaded.request.draws, loaded.request.seed, loaded.findings, runner)
    yield "findings", tables.from_rows("findings", (finding._asdict() for finding in dict.fromkeys(loaded.findings)))


def results(loaded: Loaded, runner: Runner = in_process) -> Iterator[tuple[str, pl.DataFrame]]:
    """The tables of a run, validated. A large one comes in several pieces, in order."""
    return _validated(_pieces(loaded, runner))


def execute(request: Request, runner: Runner = in_process) -> Run:
    loaded, out = load(request, runner), Path(request.out)
    with publish.drafting(out) as draft:
        for name, frame in results(loaded, runner):
            draft.append(name, frame)
        if loaded.shapes:
            draft.attach(BOUNDARIES, loaded.shapes)
        settings = loaded.model.inventory.model_dump(mode="json")
        draft.manifest = {"settings": settings, "draws": request.draws, "seed": request.seed, "inputs": loaded.inputs}
    return publish.run_of(out, draft)
