"""The analyses of the whole inventory: those of each department, and then what follows from them all."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.tables import STORED, Tables
from ingei.schemas.tables.activity import Allocation
from ingei.schemas.tables.comparisons import Comparison
from ingei.schemas.tables.emissions import Emissions, Memo
from ingei.schemas.tables.table import DataFrame, unpacked
from ingei.transforms.analysis import department, levels
from ingei.transforms.analysis.comparing import official
from ingei.transforms.analysis.coverage import by_subject, completeness, main_sectors, peers
from ingei.transforms.analysis.coverage import table as coverage
from ingei.transforms.analysis.department import Analysed, Digest
from ingei.transforms.analysis.measures import CO2E, TOTAL
from ingei.transforms.analysis.plan import Plan
from ingei.transforms.analysis.totals import indicators, ipcc, key_categories, summaries, summary
from ingei.transforms.analysis.trends import like_for_like
from ingei.transforms.analysis.uncertainty import contributors, intervals, ranges
from ingei.transforms.engine import emissions
from ingei.transforms.engine.calculated import Calculated
from ingei.transforms.engine.model import Model


def _of_department(rows: pl.DataFrame, code: str) -> pl.DataFrame:
    """The rows are in order of department, so this copies none."""
    is_there = rows["department_code"] == code
    return rows.slice(is_there.arg_max() or 0, int(is_there.sum()))


def department_jobs(calculated: Calculated, plan: Plan) -> Mapping[str, Callable[[], Analysed]]:
    jobs = {}
    for each in emissions.departments(calculated.model):
        counted = Emissions.shaped(_of_department(calculated.emissions, each.code))
        memo = Memo.shaped(_of_department(calculated.memo, each.code))
        jobs[each.code] = partial(department.analyse, counted, memo, each, plan)
    return jobs


def _stacked(found: Sequence[Tables]) -> Tables:
    names = dict.fromkeys(name for tables in found for name in tables)
    return {name: pl.concat(STORED[name].shaped(tables[name]) for tables in found if name in tables) for name in names}


def _standing(
    by_level: Tables, digest: Digest, model: Model, allocation: DataFrame[Allocation], plan: Plan, findings: Findings
) -> Tables:
    """How whole each place's total is, and how the places compare."""
    inventory, headlines = plan.inventory, unpacked(by_level["totals"].filter(category=TOTAL))
    scale = indicators.denominators(model.grouping.activity, plan.members)
    weights = indicators.weights(scale, plan.members, by_subject.years_of(inventory))

    measured = indicators.by_measure(headlines)
    gross = measured.filter(level=levels.INVENTORY).select("year", "measure", whole="gross_t")
    peers.report(plan.uncovered, digest.at_stake, gross, model.places, findings)
    standing = peers.standing(plan.uncovered, digest.at_stake, gross, weights)

    present = [
        main_sectors.with_gases(unpacked(by_level["totals"].filter(substance=CO2E))),
        main_sectors.accounted_for(by_level["completeness"]),
        main_sectors.covered(plan.coverage, digest.emitting),
    ]
    missing = main_sectors.missing(pl.concat(present), weights.clear() if inventory.is_organisation else weights)
    of_gases = headlines.filter(substance=CO2E)
    return {
        "indicators": indicators.table(measured, scale, standing, are_places=not inventory.is_organisation),
        "summary": summary.table(of_gases, digest.by_basis, missing, digest.gaps, summary.unplaced(allocation)),
        "coverage": coverage.build(plan.coverage, digest.emitting, digest.worst_bases, plan.members, inventory),
        "gaps": digest.gaps,
    }


def _beside_totals(digest: Digest, model: Model, allocation: DataFrame[Allocation], plan: Plan) -> Tables:
    if not plan.has_totals:
        return {"comparison": Comparison.from_rows(), "allocation": allocation}
    decaying = set(model.grouping.series.join(model.grouping.deposits, "series_id", "semi")["activity"])
    totals = allocation.filter(pl.col("year").is_in(plan.inventory.years))
    return {
        "comparison": official.comparison(totals, digest.for_comparison, plan.members, decaying, plan.inventory),
        "allocation": totals.filter(~official.IS_MUNICIPAL | (pl.col("quantity") != 0)),
    }


def analyse(
    departments: Iterable[Analysed], model: Model, allocation: DataFrame[Allocation], plan: Plan, findings: Findings
) -> Tables:
    """From the results of `department_jobs`, in order."""
    found, digests, sums = [], [], intervals.Sums()
    for analysed in departments:
        found += analysed.tables
        digests.append(analysed.digest)
        sums.add(analysed.uncertainty)  # as they come, since its arrays are large
    inventory, digest = plan.inventory, Digest.joined(digests)

    label = partial(levels.of_inventory, name=inventory.title or inventory.name)
    own = summaries.of_region(digest.leaves, digest.gpc_sums, plan.members["territory_code"], label, inventory)
    completeness.report(own["completeness"], inventory, findings)
    by_level = _stacked([*found, own, intervals.of_inventory(sums, plan.uncertainty)])
    with ThreadPoolExecutor(1) as pool:  # the comparison is plain Python, and polars leaves the interpreter free
        beside_totals = pool.submit(_beside_totals, digest, model, allocation, plan)
        standing = _standing(by_level, digest, model, allocation, plan, findings)
    like_for_like.report(digest.left_out, model.places, model.grouping.amounts["year"].unique().to_list(), findings)
    return {
        **by_level,
        **standing,
        **beside_totals.result(),
        "left_out": digest.left_out,
        "key_categories": key_categories.assess(ipcc.leaves(digest.leaves), plan.base_year, digest.left_out),
        "contributors": contributors.table(sums, plan.uncertainty),
        "ranges": ranges.used(model, findings),
    }
