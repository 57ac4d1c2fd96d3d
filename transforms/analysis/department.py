"""The analyses of one department and its territories. Departments are independent, so each is a job."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import polars as pl

from ingei.schemas.tables import Tables
from ingei.schemas.tables.emissions import Emissions, Memo
from ingei.schemas.tables.table import DataFrame, unpacked
from ingei.transforms.analysis import codes, levels
from ingei.transforms.analysis.comparing import official
from ingei.transforms.analysis.coverage import peers, years
from ingei.transforms.analysis.coverage import table as coverage
from ingei.transforms.analysis.plan import Plan
from ingei.transforms.analysis.totals import gpc, ipcc, summaries, summary
from ingei.transforms.analysis.trends import like_for_like
from ingei.transforms.analysis.uncertainty import intervals
from ingei.transforms.engine.decay import Histories
from ingei.transforms.engine.emissions import Department


class Digest(NamedTuple):
    """What the whole needs of a department's rows. It is small beside them, and joins by concatenation."""

    leaves: pl.DataFrame
    gpc_sums: pl.DataFrame
    left_out: pl.DataFrame
    gaps: pl.DataFrame
    at_stake: pl.DataFrame  # see `peers.tonnes_at_stake`
    emitting: pl.DataFrame  # subject, category, is_ghg
    worst_bases: pl.DataFrame  # see `coverage.of_rows`
    by_basis: pl.DataFrame  # see `summary.by_basis`
    for_comparison: pl.DataFrame  # see `official.sums`

    @classmethod
    def joined(cls, digests: Sequence["Digest"]) -> "Digest":
        return cls(*(pl.concat(frames) for frames in zip(*digests, strict=True)))


class Analysed(NamedTuple):
    tables: list[Tables]  # its rows of the tables that have every level
    digest: Digest
    uncertainty: intervals.Sums


def _emitting(counted: pl.DataFrame) -> pl.DataFrame:
    kinds = counted.select("subject", "category", "gwp").filter(counted["is_first_of_kind"])
    return kinds.select("subject", "category", is_ghg=pl.col("gwp").is_not_null()).unique()


def analyse(emissions: DataFrame[Emissions], items: DataFrame[Memo], department: Department, plan: Plan) -> Analysed:
    counted, memo, inventory = codes.with_codes(unpacked(emissions)), unpacked(items), plan.inventory
    members = plan.members.filter(department_code=department.code)
    gpc_sums = gpc.sums(pl.concat([counted.select(memo.columns), memo]))
    found = [summaries.of_places(levels.of_territories(counted), gpc_sums, levels.of_territories(members), inventory)]

    coverage_gaps = plan.coverage_gaps.join(department.series, "series_id", "semi")
    left_out = like_for_like.rows_left_out(counted, memo, coverage_gaps, inventory, plan.base_year)
    of_towns, sums = intervals.of_territories(counted, left_out, Histories.of(department.deposits), plan.uncertainty)
    digest = Digest(
        leaves=ipcc.leaves(counted),
        gpc_sums=gpc_sums,
        left_out=like_for_like.table(left_out, plan.base_year),
        gaps=years.gaps(
            like_for_like.without_declared_changes(counted, inventory), coverage_gaps, len(inventory.years)
        ),
        at_stake=peers.tonnes_at_stake(counted, plan.uncovered),
        emitting=_emitting(counted),
        worst_bases=coverage.of_rows(counted),
        by_basis=summary.by_basis(counted),
        for_comparison=official.sums(counted if plan.has_totals else counted.clear(), plan.with_own_totals),
    )

    with_intervals = [of_towns]
    if plan.has_departments and members.height:
        label = partial(levels.of_department, code=department.code)
        found.append(summaries.of_region(digest.leaves, gpc_sums, members["territory_code"], label, inventory))
        with_intervals.append(intervals.of_department(sums, plan.uncertainty, department.code))
    return Analysed([*found, intervals.by_measure(with_intervals, plan.uncertainty)], digest, sums)
