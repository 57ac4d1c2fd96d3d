"""The steps of allocation, in their order."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.schemas.messages import suggestion
from ingei.schemas.tables.activity import Allocation, UnitEmissions
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.harmonise.conditions import COUNTS, IS_TYPED
from ingei.transforms.harmonise.notes import note_rows
from ingei.transforms.merge import per_unit
from ingei.transforms.merge.allocation import better_data, results, rules, stand_ins
from ingei.transforms.merge.allocation.estimates import IS_ESTIMATE, Estimates
from ingei.transforms.merge.allocation.measures import Measures
from ingei.transforms.merge.allocation.sharing import Shared, Sharer
from ingei.transforms.merge.allocation.totals import IS_EMISSION, gather, in_a_place
from ingei.transforms.merge.allocation.weights import Weigher
from ingei.transforms.merge.filling import history
from ingei.transforms.merge.own import OwnFigures
from ingei.transforms.selection import COUNTRY, OF_DEPARTMENT, is_selected


class Allocated(NamedTuple):
    rows: pl.DataFrame  # the inventory's, with its shares among them
    coverage: list[pl.DataFrame]
    accounts: DataFrame[Allocation]
    loads_used: list[int]  # the readings that serve as proxies


class _Shares(NamedTuple):
    rows: list[pl.DataFrame]
    coverage: list[pl.DataFrame]
    accounts: pl.DataFrame  # of every total, also those of other departments
    estimated: pl.DataFrame  # see `stand_ins.estimated`


class _Rank(NamedTuple):
    totals: pl.DataFrame
    shared: Shared


def _concerns(inventory: Inventory) -> pl.Expr:
    """True for the totals of an area that has some of the inventory's territories."""
    area = pl.col("territory_code")
    departments = [code[:2] for code in inventory.territories]
    return (area == COUNTRY) | area.is_in(departments) | is_selected(area, inventory)


def _check_choices(totals: pl.DataFrame, measures: Measures, inventory: Inventory, findings: Findings) -> None:
    kinds = [rules.Kind._make(kind) for kind in totals.select(rules.Kind._fields).unique().iter_rows()]
    for number, choice in enumerate(inventory.fill.proxies, 1):
        if not any(rules.selects(choice, kind) for kind in kinds):
            findings.add("proxy_choice_unused", FILE_NAME, number=number)
        for name in choice.use:
            if name not in measures.names():
                findings.add("unknown_proxy", FILE_NAME, name=name, near=suggestion(name, measures.names()))
            elif measures.get(name, inventory.years[-1], choice.locates) is None:
                findings.add("proxy_not_given", FILE_NAME, name=name)


def _report(accounts: pl.DataFrame, own: pl.DataFrame, inventory: Inventory, findings: Findings) -> None:
    if not inventory.fill.allocate:
        note_rows(accounts.filter(COUNTS), "totals_only_compared", findings)
        return
    allocated = accounts.filter(pl.col("allocated") != 0)
    note_rows(allocated.filter(~IS_ESTIMATE), "totals_allocated", findings)
    note_rows(allocated.filter(IS_ESTIMATE), "estimates_taken", findings)
    stated = own.filter(OF_DEPARTMENT, IS_TYPED, COUNTS, ~pl.col("unplaced"), pl.col("year").is_in(inventory.years))
    for row in stated.group_by("source_file", "territory_code").agg(pl.min("source_row")).sort(pl.all()).to_dicts():
        name = vocabulary.departments().get(row["territory_code"], row["territory_code"])
        findings.add(
            "department_row_not_shared", row["source_file"], row["source_row"], row["territory_code"], name=name
        )


def _ranks(totals: pl.DataFrame) -> list[pl.DataFrame]:
    """Activity comes before emissions, since pollutants follow from it; and a department before the country."""
    ranked = totals.with_columns(of_emissions=IS_EMISSION, national=pl.col("territory_code") == COUNTRY)
    return ranked.sort("of_emissions", "national", "total").partition_by("of_emissions", "national", include_key=False)


def _shared(totals: pl.DataFrame, own: pl.DataFrame, sharer: Sharer) -> Iterator[_Rank]:
    """The best totals first, each rank filling what own data and the earlier ranks leave open."""
    inventory = sharer.inventory
    better = better_data.of_own(own, sharer.census_coverage, sharer.weigher.measures.codes)
    of_extracts = better.clear()  # an estimate of a few categories may be only a part of a wider total
    municipal, wider = totals.filter("shareable", IS_ESTIMATE), totals.filter("shareable", ~IS_ESTIMATE)
    if municipal.height:
        emitting = better_data.still_decaying(better, sharer.decaying, inventory)
        measured = stand_ins.without_estimated(pl.concat([better, emitting]), sharer.estimates)
        shared = sharer.take_estimates(municipal, measured)
        extracts = shared.shares.join(municipal.filter(~pl.col("is_whole_inventory")), "total", "semi")
        of_extracts = better_data.of_shares(extracts)
        yield _Rank(municipal, shared)
    # Totals that are only compared with may overlap, so each file of them is accounted for by itself.
    for rank in [*_ranks(wider), *totals.filter(~pl.col("shareable")).partition_by("load")]:
        of_emissions, is_shared, is_estimate = rank.select(
            IS_EMISSION.any(), pl.col("shareable").all(), IS_ESTIMATE.all()
        ).row(0)
        of_gases = [better_data.still_decaying(better, sharer.decaying, inventory), of_extracts] if of_emissions else []
        all_better = pl.concat([better, *of_gases])
        shared = (
            sharer.take_estimates(rank, all_better, False) if is_estimate else sharer.share(rank, all_better, is_shared)
        )
        better = pl.concat([better, better_data.of_shares(shared.shares)])
        yield _Rank(rank, shared)


def _share_out(
    totals: pl.DataFrame, own: pl.DataFrame, weigher: Weigher, unit_emissions: DataFrame[UnitEmissions]
) -> _Shares:
    """Shares are worked out over each total's whole area, and only then cut to the inventory's territories."""
    inventory, columns = weigher.inventory, [*own.columns, *results.LINEAGE]
    emitted = per_unit.emitted(pl.concat([own, in_a_place(totals)], how="diagonal_relaxed"), unit_emissions)
    own, totals, types = better_data.numbered(own, totals, emitted)
    decaying = [*better_data.decaying_types(own, inventory), *better_data.decaying_types(totals, inventory)]
    estimates = Estimates(totals.filter("shareable", IS_ESTIMATE), types)
    sharer = Sharer(weigher, types, weigher.measures.census_coverage, inventory, estimates, decaying)
    rows, coverage, outcomes = [], [], []
    for rank, (shares, outcome) in _shared(totals, own, sharer):
        ours = shares.filter(is_selected(pl.col("territory_code"), inventory))
        rows.append(results.as_rows(ours, rank).select(columns))
        coverage.append(results.as_coverage(ours, rank))
        outcomes.append(outcome)
    accounts = results.accounts(totals, pl.concat(outcomes, how="diagonal"), emitted, unit_emissions)
    return _Shares(rows, coverage, accounts, stand_ins.estimated(estimates))


def _own_everywhere(
    rows: pl.DataFrame, totals: pl.DataFrame, everywhere: OwnFigures, inventory: Inventory
) -> pl.DataFrame:
    """The own rows that can bear on a total. Those of the inventory's territories come with their estimates."""
    is_ours = is_selected(pl.col("territory_code"), inventory)
    can_bear = COUNTS & (
        pl.col("year").is_in(totals["year"].unique().implode()) | (pl.col("activity") == "waste_disposal")
    )
    return pl.concat([everywhere.rows.filter(can_bear, ~is_ours), rows.filter(can_bear, is_ours)])


def fill(
    rows: pl.DataFrame,
    everywhere: OwnFigures,
    observations: pl.DataFrame,
    municipalities: Iterable[str],
    unit_emissions: DataFrame[UnitEmissions],
    inventory: Inventory,
    findings: Findings,
) -> Allocated:
    """Add to the inventory's rows its shares of the totals among the sources, and account for each total."""
    totals = gather(observations, inventory, findings)
    if totals.is_empty():
        if inventory.fill.allocate and "total" not in observations["role"]:
            findings.add("no_totals", FILE_NAME)
        return Allocated(rows, [], Allocation.from_rows(), [])
    weigher = Weigher(Measures(observations, everywhere.census_coverage, municipalities), inventory, findings)
    _check_choices(totals, weigher.measures, inventory, findings)
    shares = _share_out(totals, _own_everywhere(rows, totals, everywhere, inventory), weigher, unit_emissions)

    accounts = shares.accounts.filter(_concerns(inventory))
    weigher.report_missing()
    results.report_unallocated(accounts, weigher, findings)
    _report(accounts, everywhere.rows, inventory, findings)
    rows = stand_ins.give_way(rows, shares.accounts, shares.estimated, findings)
    rows = pl.concat([rows, *shares.rows], how="diagonal_relaxed")
    if "waste_disposal" in accounts.filter("shared")["activity"]:
        rows = history.interpolate(rows, inventory, findings)
        rows = history.extend(
            rows, everywhere.rows.filter(activity="population"), inventory, findings, basis="allocated"
        )
    serving = observations.filter(pl.col("source_file").is_in(list(weigher.files_used)))["load"].unique()
    return Allocated(rows, shares.coverage, Allocation.shaped(accounts), serving.to_list())
