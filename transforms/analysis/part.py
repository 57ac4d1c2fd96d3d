"""The analyses of some territories, from their computed rows. Territories are independent, so each part is a job."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from ingei.schemas import tables
from ingei.transforms.analysis import codes, levels
from ingei.transforms.analysis.comparing import official
from ingei.transforms.analysis.coverage import main_sectors, peers, years
from ingei.transforms.analysis.coverage import table as coverage
from ingei.transforms.analysis.measures import TOTAL
from ingei.transforms.analysis.plan import Plan
from ingei.transforms.analysis.totals import gpc, ipcc, summaries, summary
from ingei.transforms.analysis.totals.summaries import Piece, Tables
from ingei.transforms.analysis.trends import like_for_like
from ingei.transforms.analysis.uncertainty import intervals as uncertainty
from ingei.transforms.engine import emissions
from ingei.transforms.engine.decay import Histories
from ingei.transforms.engine.emissions import Part


class Digest(NamedTuple):
    """What the whole needs of some territories' rows. It is small beside them, and joins by concatenation."""

    leaves: pl.DataFrame
    gpc_sums: pl.DataFrame
    headlines: pl.DataFrame  # the `total` rows of `totals`
    left_out: pl.DataFrame
    gaps: pl.DataFrame
    at_stake: pl.DataFrame  # see `peers.tonnes_at_stake`
    emitting: pl.DataFrame  # subject, category, is_ghg
    worst_bases: pl.DataFrame  # see `coverage.of_rows`
    by_basis: pl.DataFrame  # see `summary.by_basis`
    for_comparison: pl.DataFrame  # see `official.sums`
    main_sectors: pl.DataFrame  # those that each territory has, or declares that it has not

    @classmethod
    def joined(cls, digests: Sequence["Digest"]) -> "Digest":
        return cls(*(pl.concat(frames) for frames in zip(*digests, strict=True)))


class Share(NamedTuple):
    """What some territories add to their department, and to the whole."""

    digest: Digest
    uncertainty: uncertainty.Sums


class Analysed(NamedTuple):
    pieces: list[Piece]  # finished
    intervals: Tables  # `uncertainty` and `trend`, among whose rows the department's own are still to be put
    share: Share


def headlines_of(rolled_up: pl.DataFrame) -> pl.DataFrame:
    return tables.shaped("totals", rolled_up.filter(category=TOTAL))


def _emitting(counted: pl.DataFrame) -> pl.DataFrame:
    kinds = counted.select("subject", "category", "gwp").filter(counted["is_first_of_kind"])
    return kinds.select("subject", "category", is_ghg=pl.col("gwp").is_not_null()).unique()


def analyse(rows: pl.DataFrame, part: Part, plan: Plan) -> Analysed:
    """`rows` are what `emissions.compute` gives for `part`."""
    counted, memo, gpc_sums = codes.with_codes(emissions.counted(rows)), emissions.memo(rows), gpc.sums(rows)
    inventory = plan.inventory
    members = plan.members.filter(pl.col("territory_code").is_in(part.series["territory_code"].implode()))
    own = summaries.of_places(levels.of_territories(counted), gpc_sums, levels.of_territories(members), inventory)
    pieces = [("emissions", counted), ("memo", memo), *own.items()]

    holes = plan.holes.join(part.series, "series_id", "semi")
    left_out = like_for_like.rows_left_out(counted, memo, holes, inventory, plan.base_year)
    intervals, sums = uncertainty.of_territories(counted, left_out, Histories.of(part.deposits), plan.uncertainty)

    sectors = [main_sectors.with_gases(own["totals"]), main_sectors.accounted_for(own["completeness"])]
    digest = Digest(
        leaves=ipcc.leaves(counted),
        gpc_sums=gpc_sums,
        headlines=headlines_of(own["totals"]),
        left_out=like_for_like.table(left_out, plan.base_year),
        gaps=years.gaps(like_for_like.without_declared_changes(counted, inventory), holes, len(inventory.years)),
        at_stake=peers.tonnes_at_stake(counted, plan.lacks),
        emitting=_emitting(counted),
        worst_bases=coverage.of_rows(counted),
        by_basis=summary.by_basis(counted),
        for_comparison=official.sums(counted if plan.has_totals else counted.clear(), plan.with_own_totals),
        main_sectors=pl.concat(sectors),
    )
    return Analysed([(name, tables.shaped(name, frame)) for name, frame in pieces], intervals, Share(digest, sums))
