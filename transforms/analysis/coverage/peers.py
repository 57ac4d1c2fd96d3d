"""Which sources the territories of an inventory have in common, so that they can be ranked and added up fairly."""

from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.text import some
from ingei.transforms.analysis import wording
from ingei.transforms.analysis.coverage.by_subject import ALLOCATED, KEYS, SubjectCoverage, stem
from ingei.transforms.analysis.levels import DEPARTMENT, INVENTORY, TERRITORY, department_of, is_remainder
from ingei.transforms.analysis.measures import CO2E, IS_REMOVAL, MEASURE, TONNES

# These three are our judgement.
COMMON_FROM = 0.9  # a source that this share of the peers have is ranked on, so that one gap does not drop it for all
TOLERATED = 0.05  # a place that lacks more than this share of the emissions has no rank, and a region no ratio
WORTH_A_WARNING = 0.01  # share of the gross emissions

_SOURCE = ["year", "subject"]
_IN_LEVEL = ["territory_code", "year", "measure"]
_STANDING = ["level", *_IN_LEVEL]


class Uncovered(NamedTuple):
    peers: pl.DataFrame  # territory_code, year: the municipalities that have any data in that year
    rows: pl.DataFrame  # KEYS: a subject that is unknown there, though another territory has it
    with_remainder: pl.DataFrame  # KEYS: a subject that is given for a department as a whole


def _filled(coverage: SubjectCoverage) -> pl.DataFrame:
    """KEYS for which an allocated share stands in: a town with a share of livestock's methane does not lack cattle."""
    stems = coverage.categories.select("subject", stem()).unique()
    allocated = coverage.rows.filter(basis=ALLOCATED).select(KEYS)
    allocated = allocated.join(stems, "subject").select("territory_code", "year", "stem")
    return allocated.unique().join(stems, "stem").select(KEYS)


def uncovered(coverage: SubjectCoverage, members: pl.DataFrame) -> Uncovered:
    def of(territories: pl.DataFrame) -> pl.DataFrame:
        is_theirs = pl.col("territory_code").is_in(territories["territory_code"].to_list())
        return coverage.rows.select(KEYS).filter(
            is_theirs, pl.col("subject").is_in(coverage.categories["subject"].to_list())
        )

    of_towns, of_remainders = of(members.filter(~is_remainder())), of(members.filter(is_remainder()))
    peers = of_towns.select("territory_code", "year").unique()
    having = of_towns.group_by(_SOURCE).len("having")
    in_all = having.join(peers.group_by("year").len(), "year").filter(pl.col("having") == pl.col("len"))
    uneven = pl.concat([having.select(_SOURCE), of_remainders.select(_SOURCE)]).unique().join(in_all, _SOURCE, "anti")
    rows = peers.join(uneven, "year").select(KEYS)
    if rows.height:
        rows = rows.join(pl.concat([coverage.keys(), _filled(coverage)]), KEYS, "anti")
    return Uncovered(peers, rows, of_remainders)


def tonnes_at_stake(counted: pl.DataFrame, found: Uncovered) -> pl.DataFrame:
    """Some territories' tonnes of the subjects that some territory lacks."""
    uneven = found.rows.select(_SOURCE).unique()
    rows = counted.select(*KEYS, "gwp", "substance", "category", "mass_t", "co2e_t")
    rows = rows.join(uneven, _SOURCE, "semi", maintain_order="left") if uneven.height else rows.clear()
    groups = rows.group_by(*KEYS, MEASURE, maintain_order=True)
    return groups.agg(net=TONNES.sum(), gross=TONNES.filter(~IS_REMOVAL).sum())


def _lacked_by_regions(found: Uncovered, weights: pl.DataFrame, region: pl.Expr) -> pl.DataFrame:
    """For each region and subject: the share of its people whose municipality lacks it, with no remainder given."""
    remainders = found.with_remainder.rename({"territory_code": "department"})
    rows = found.rows.with_columns(department=department_of()).join(remainders, ["department", *_SOURCE], "anti")
    weighed = found.peers.join(weights, ["territory_code", "year"]).with_columns(region=region)
    weighed = weighed.with_columns(lacking=pl.col("weight") / pl.sum("weight").over("region", "year"))
    sums = rows.join(weighed, ["territory_code", "year"]).group_by("region", *_SOURCE).agg(pl.sum("lacking"))
    return sums.rename({"region": "territory_code"})


def _shares(at_stake: pl.DataFrame, gross: pl.DataFrame) -> pl.DataFrame:
    """Each subject's share of the inventory's gross emissions."""
    sums = at_stake.group_by(*_SOURCE, "measure").agg(pl.sum("gross"))
    return sums.join(gross, ["year", "measure"]).select(
        *_SOURCE, "measure", share=(pl.col("gross") / pl.col("whole")).fill_nan(0)
    )


def _uncommon(lacking: pl.DataFrame, peers: pl.DataFrame) -> pl.DataFrame:
    """The subjects that too many of the peers lack to rank them on, by year."""
    counts = lacking.group_by(_SOURCE).agg(lacking=pl.len()).join(peers.group_by("year").len(), "year")
    having = (pl.col("len") - pl.col("lacking")) / pl.col("len")
    return counts.filter(having < COMMON_FROM).select(_SOURCE)


def _of_level(lacking: pl.DataFrame, peers: pl.DataFrame, at_stake: pl.DataFrame, shares: pl.DataFrame) -> pl.DataFrame:
    keys, uncommon = _IN_LEVEL, _uncommon(lacking, peers)
    unshared = at_stake.join(uncommon, _SOURCE, "semi", maintain_order="left")
    apart = unshared.group_by(keys).agg(apart_t=pl.sum("net"), apart_gross_t=pl.sum("gross"))
    short = lacking.join(uncommon, _SOURCE, "anti").join(shares, _SOURCE).group_by(keys)
    return apart.join(short.agg(unranked=pl.sum("share") > TOLERATED), keys, "full", coalesce=True)


def standing(found: Uncovered, at_stake: pl.DataFrame, gross: pl.DataFrame, weights: pl.DataFrame) -> pl.DataFrame:
    """By place and measure, where there is anything to say: the tonnes to leave out of ranks, `unranked` and `uneven`.

    `gross` has the inventory's `whole` by year and measure; `weights` each municipality's `weight` by year.
    A region is uneven if so much of it lacks a source that its sum must not be divided by all its people.
    """
    shares = _shares(at_stake, gross)
    in_departments = _lacked_by_regions(found, weights, department_of())
    in_inventory = _lacked_by_regions(found, weights, pl.lit(None, pl.String))
    departments = found.peers.select(department_of(), "year").unique()
    of_departments = in_departments.filter(pl.col("lacking") > 1 - COMMON_FROM).select(KEYS)
    if departments["territory_code"].n_unique() == 1:  # with no peer, it is ranked on all that it has
        of_departments = of_departments.clear()
    ranks = [
        _of_level(found.rows, found.peers, at_stake, shares).with_columns(level=pl.lit(TERRITORY)),
        _of_level(
            of_departments,
            departments,
            at_stake.with_columns(department_of()),
            shares,
        ).with_columns(level=pl.lit(DEPARTMENT)),
    ]
    regions = pl.concat(
        [
            in_departments.with_columns(level=pl.lit(DEPARTMENT)),
            in_inventory.with_columns(level=pl.lit(INVENTORY)),
        ]
    )
    missing_share = (pl.col("share") * pl.col("lacking")).sum()
    uneven = regions.join(shares, _SOURCE).group_by(_STANDING).agg(uneven=missing_share > TOLERATED)
    return pl.concat(ranks).join(uneven, _STANDING, "full", coalesce=True, nulls_equal=True)


def report(
    found: Uncovered, at_stake: pl.DataFrame, gross: pl.DataFrame, places: pl.DataFrame, findings: Findings
) -> None:
    """One warning, for the municipalities' sources that the ranks leave out."""
    shares = _shares(at_stake.filter(~is_remainder()), gross).filter(pl.col("measure") == CO2E, pl.col("share") > 0)
    left_out = shares.join(_uncommon(found.rows, found.peers), _SOURCE, "semi")
    left_out = left_out.filter(pl.sum("share").over("year") > WORTH_A_WARNING)
    if left_out.is_empty():
        return
    largest_first = left_out.sort("share", "subject", descending=[True, False])
    lacking = found.rows.join(left_out, _SOURCE, "semi")["territory_code"].unique().sort().to_list()
    findings.add(
        "unlike_territories",
        places=wording.places(lacking, dict(places.select("territory_code", "territory_name").iter_rows())),
        sources=wording.subjects(largest_first["subject"].unique(maintain_order=True).to_list()),
        years=some(left_out["year"].unique().sort()),
    )
