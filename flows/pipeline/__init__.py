"""The one definition of the pipeline. A `Runner` decides whether its jobs are plain calls or Prefect tasks."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from ingei.flows.intake.reading import Intake
from ingei.flows.pipeline import comparisons, given, output
from ingei.flows.pipeline.records import Loaded, Request
from ingei.flows.runners.jobs import Runner, in_process
from ingei.flows.runners.local import in_threads
from ingei.flows.store.runs import Run
from ingei.schemas.findings import Findings
from ingei.transforms.analysis import department, part, plan, whole
from ingei.transforms.analysis.totals.summaries import Piece
from ingei.transforms.engine import emissions, particles, recovery, samples, series, solve
from ingei.transforms.engine.model import Model, from_solved
from ingei.transforms.factors.match import Matcher
from ingei.transforms.merge.assemble import assemble
from ingei.transforms.scenarios import project
from ingei.transforms.sources.read import Reading

__all__ = ["Loaded", "Request", "execute", "load", "results"]


def _read(request: Request, found: given.Found, intake: Intake, findings: Findings, runner: Runner) -> list[Reading]:
    readings = intake.read(found.inventory, found.folder, request.year, findings, runner)
    if found.factors_failed or not readings:
        findings.stop_on_errors()
    return readings


def load(request: Request, runner: Runner = in_process, intake: Intake | None = None) -> Loaded:
    """Find, read, prepare, group and solve. Raises InputError with every problem found."""
    findings, intake = Findings(), intake or Intake(None)
    found = given.find(request, findings)
    inventory, matcher = found.inventory, Matcher(found.factors)

    per_unit = partial(samples.per_unit, matcher, inventory.gwp)
    # The readings are as large as the activity. Given no name here, they are freed as soon as they have been joined.
    prepared = assemble(_read(request, found, intake, findings, runner), inventory, findings, per_unit)

    places = prepared.places
    activity = recovery.shared(prepared.activity, places, matcher, inventory, findings)
    grouping = series.group(activity, places, found.factors, inventory)

    solved = runner("sector", solve.sector_jobs(grouping.profiles, matcher, inventory.gwp))
    model = from_solved(solved, grouping, places, matcher, inventory, findings)
    model = replace(model, covered=prepared.covered, population=prepared.population, references=prepared.references)
    particles.check_totals(model, findings)
    return Loaded(request, model, matcher, found.folder, findings, given.inputs(found, intake.inputs), found.shapes)


def _analysed(own: emissions.Part, agreed: plan.Plan) -> part.Analysed:
    return part.analyse(emissions.compute(own), own, agreed)


def _departments(model: Model, agreed: plan.Plan, shares: whole.Shares, runner: Runner) -> Iterator[Piece]:
    """Multiply and analyse. A department is one job, or several if it is large."""
    jobs, counts = {}, Counter[str]()
    for own in emissions.parts(model):
        counts[own.department] += 1
        number = counts[own.department]
        jobs[own.department if number == 1 else f"{own.department} ({number})"] = partial(_analysed, own, agreed)
    analysed = iter(runner("department", jobs))
    for code, count in counts.items():
        shares.append((yield from department.analyse(code, islice(analysed, count), agreed)))
    next(analysed, None)  # lets the runner finish


def _analyses(loaded: Loaded, runner: Runner) -> Iterator[Piece]:
    """What the emissions rest on, then each department, and then the whole."""
    model, shares = loaded.model, whole.Shares()
    yield "reconciliation", comparisons.reconciled(loaded)
    restated = comparisons.of_base_year(loaded)
    yield from restated.items()
    yield from project.scenario_tables(model, loaded.matcher, restated.get("base_year"), loaded.findings).items()
    yield from output.of_model(model)
    agreed = plan.of_model(model, loaded.request.draws, loaded.request.seed)
    yield from _departments(model, agreed, shares, runner)
    yield from whole.analyse(shares, model, agreed, loaded.findings)
    yield output.of_findings(loaded.findings, model.inventory)


def results(loaded: Loaded, runner: Runner = in_process) -> Iterator[Piece]:
    """The tables of a run, validated. A large one comes in several pieces, in order."""
    return output.validated(_analyses(loaded, runner))


def execute(request: Request, runner: Runner = in_threads) -> Run:
    """All the steps, and then publish."""
    intake = Intake(Path(request.out))
    loaded = load(request, runner, intake)
    return output.published(loaded, results(loaded, runner), intake)
