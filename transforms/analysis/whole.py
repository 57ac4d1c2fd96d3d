"""The analyses of the whole inventory, from what each department adds to it."""

from collections.abc import Iterator
from functools import partial

import polars as pl

from ingei.schemas import tables
from ingei.schemas.findings import Findings
from ingei.transforms.analysis import levels
from ingei.transforms.analysis.comparing import official
from ingei.transforms.analysis.coverage import completeness, known, main_sectors, peers
from ingei.transforms.analysis.coverage import table as coverage
from ingei.transforms.analysis.measures import CO2E
from ingei.transforms.analysis.part import Digest, Share, headlines_of
from ingei.transforms.analysis.plan import Plan
from ingei.transforms.analysis.totals import indicators, ipcc, key_categories, summaries, summary
from ingei.transforms.analysis.totals.summaries import Piece, Tables
from ingei.transforms.analysis.trends import like_for_like
from ingei.transforms.analysis.uncertainty import contributors, intervals, ranges
from ingei.transforms.engine.model import Model


class Shares:
    """The departments' shares, in order. Their uncertainty is added as they come, since its arrays are large."""

    def __init__(self) -> None:
        self._digests: list[Digest] = []
        self.uncertainty = intervals.Sums()

    def append(self, share: Share) -> None:
        self._digests.append(share.digest)
        self.uncertainty.add(share.uncertainty)

    def digest(self) -> Digest:
        return Digest.joined(self._digests)


def _standing(digest: Digest, model: Model, plan: Plan, findings: Findings) -> Iterator[Piece]:
    """How whole each place's total is, and how the places compare."""
    inventory, covered = plan.inventory, known.of_sources(model)
    scale = indicators.denominators(model.grouping.activity, plan.members)
    weights = indicators.weights(scale, plan.members, known.years_of(inventory))

    measured = indicators.by_measure(digest.headlines)
    gross = measured.filter(level=levels.INVENTORY).select("year", "measure", whole="gross_t")
    peers.report(plan.lacks, digest.at_stake, gross, model.places, findings)
    standing = peers.standing(plan.lacks, digest.at_stake, gross, weights)
    yield "indicators", indicators.table(measured, scale, standing, are_places=not inventory.is_organisation)

    present = pl.concat([digest.main_sectors, main_sectors.covered(covered, digest.emitting)]).unique()
    missing = main_sectors.missing(present, weights.clear() if inventory.is_organisation else weights)
    of_gases = digest.headlines.filter(substance=CO2E)
    yield "summary", summary.table(of_gases, digest.by_basis, missing, digest.gaps, summary.unplaced(model.references))
    yield "coverage", coverage.build(covered, digest.emitting, digest.worst_bases, plan.members, inventory)
    yield "gaps", digest.gaps


def _beside_totals(digest: Digest, model: Model, plan: Plan) -> Tables:
    if not plan.has_totals:
        return {name: tables.from_rows(name, []) for name in ("comparison", "allocation")}
    decaying = set(model.grouping.series.join(model.grouping.deposits, "series_id", "semi")["activity"])
    references = model.references.filter(pl.col("year").is_in(plan.inventory.years))
    return {
        "comparison": official.comparison(references, digest.for_comparison, plan.members, decaying, plan.inventory),
        "allocation": references.filter(~official.IS_MUNICIPAL | (pl.col("quantity") != 0)),
    }


def analyse(shares: Shares, model: Model, plan: Plan, findings: Findings) -> Iterator[Piece]:
    """The rows that the stored tables still lack."""
    inventory, digest = plan.inventory, shares.digest()
    label = partial(levels.of_inventory, name=inventory.title or inventory.name)
    own = summaries.of_region(digest.leaves, digest.gpc_sums, plan.members["territory_code"], label, inventory)
    completeness.report(own["completeness"], inventory, findings)
    yield from own.items()

    digest = digest._replace(headlines=pl.concat([digest.headlines, headlines_of(own["totals"])]))
    yield from _standing(digest, model, plan, findings)
    yield from _beside_totals(digest, model, plan).items()

    yield "left_out", digest.left_out
    years_with_data = model.grouping.amounts["year"].unique().to_list()
    like_for_like.report(digest.left_out, model.places, years_with_data, findings)
    yield "key_categories", key_categories.assess(ipcc.leaves(digest.leaves), plan.base_year, digest.left_out)

    yield from intervals.of_inventory(shares.uncertainty, plan.uncertainty).items()
    yield "contributors", contributors.table(shares.uncertainty, plan.uncertainty)
    yield "ranges", ranges.used(model, findings)
