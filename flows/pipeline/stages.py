"""The whole run. Each stage is a function from tables to tables, and `door.stage` checks each table that it gives."""

from concurrent.futures import ThreadPoolExecutor

from ingei.flows.pipeline import comparisons, given, output
from ingei.flows.pipeline.context import Context
from ingei.flows.pipeline.door import stage
from ingei.flows.runners.local import THREADS
from ingei.flows.store.runs import Run
from ingei.schemas import accepted
from ingei.schemas.tables import Tables
from ingei.schemas.tables.activity import MergedActivity, UnitEmissions
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.tables.totals import StoredFindings
from ingei.transforms.analysis import plan, whole
from ingei.transforms.engine import calculated as calculating
from ingei.transforms.engine import particles, recovery, series, solve
from ingei.transforms.engine import unit_emissions as per_unit
from ingei.transforms.engine.calculated import Calculated
from ingei.transforms.engine.model import from_solved
from ingei.transforms.harmonise import observations, variants
from ingei.transforms.harmonise.observations import Harmonised
from ingei.transforms.merge import activity
from ingei.transforms.merge.activity import Merged
from ingei.transforms.scenarios import project
from ingei.transforms.sources import joining
from ingei.transforms.sources.joining import Read


def up_to_merge(context: Context) -> Merged:
    """Apart, so that the readings and observations are freed before the emissions are made."""
    harmonised = harmonise(context, read(context))
    return merge(context, harmonised, unit_emissions(context, harmonised))


def run(context: Context) -> Run:
    merged = up_to_merge(context)
    calculated = calculate(context, merged)
    merged = merged._replace(activity=MergedActivity.from_rows())  # freed: `calculated` has it, in its series
    return publish(context, calculated, analyse(context, merged, calculated))


@stage
def read(context: Context) -> Read:
    """Each figure as its file has it."""
    found, findings = context.found, context.findings
    files = context.intake.read(found.inventory, found.folder, context.request.year, findings, context.runner)
    if found.factors_failed or not files:
        findings.stop_on_errors()
    context.inputs += given.inputs(found, context.intake.inputs)
    return joining.tables(files, found.inventory, findings)


@stage
def harmonise(context: Context, readings: Read) -> Harmonised:
    """The same in our codes and words."""
    return observations.harmonise(readings, context.inventory, context.findings)


@stage
def unit_emissions(context: Context, harmonised: Harmonised) -> DataFrame[UnitEmissions]:
    """What one unit of each type of activity emits."""
    forms = variants.of(harmonised.observations, harmonised.territories, context.inventory)
    return per_unit.table(forms, context.matcher, context.inventory)


@stage
def merge(context: Context, harmonised: Harmonised, emitted: DataFrame[UnitEmissions]) -> Merged:
    """The best figure for each place, year and subject, and what the sources cover."""
    return activity.merge(harmonised, emitted, context.inventory, context.findings)


@stage
def calculate(context: Context, merged: Merged) -> Calculated:
    """Activity times formulas. Raises InputError with every error that any stage has found so far."""
    inventory, matcher, findings, places = context.inventory, context.matcher, context.findings, merged.territories
    rows = recovery.shared(merged.activity, places, matcher, inventory, findings)
    grouping = series.group(rows, places, matcher.factors, inventory)
    solved = context.runner("sector", solve.sector_jobs(grouping.profiles, matcher, inventory.gwp))
    model = from_solved(solved, grouping, places, matcher, inventory, findings)
    particles.check_totals(model, findings)
    with ThreadPoolExecutor(THREADS) as pool:
        return calculating.of_model(model, pool.map)


@stage
def analyse(context: Context, merged: Merged, calculated: Calculated) -> Tables:
    """All the other tables that a run stores."""
    model, request, findings = calculated.model, context.request, context.findings
    tables: Tables = {"reconciliation": comparisons.reconciled(context, model)}
    tables |= comparisons.of_base_year(context, model)
    restated = tables.get("base_year")
    tables |= project.scenario_tables(model, merged.coverage, merged.population, context.matcher, restated, findings)
    agreed = plan.of_model(model, merged.coverage, merged.allocation, request.draws, request.seed)
    departments = context.runner("department", whole.department_jobs(calculated, agreed))
    tables |= whole.analyse(departments, model, merged.allocation, agreed, findings)
    settled = accepted.settle(findings, context.inventory.accepted)
    return tables | {"findings": StoredFindings.from_rows(finding._asdict() for finding in settled)}


@stage
def publish(context: Context, calculated: Calculated, analysed: Tables) -> Run:
    """An immutable run, which becomes the latest once it is whole."""
    tables = calculated._asdict() | analysed | {"territories": calculated.model.places}
    del tables["model"]
    return output.published(context, tables)
