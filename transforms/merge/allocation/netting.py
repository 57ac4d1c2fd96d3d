"""How much of each total, and of each share of it, better data already covers."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from ingei.transforms.frames import look_up
from ingei.transforms.harmonise.conditions import DEPARTMENT, PLACE
from ingei.transforms.merge.allocation import whole_coverage
from ingei.transforms.merge.allocation.activity_types import ActivityType, could_bear, is_stand_in
from ingei.transforms.merge.allocation.parts import parts_of
from ingei.transforms.merge.allocation.whole_coverage import Holds, Mark
from ingei.transforms.selection import COUNTRY

_PARTS = {"kind": pl.UInt32(), "type_id": pl.UInt32(), "pool": pl.String(), "worth": pl.Float64()}
_WHOLLY = {"kind": pl.UInt32(), "place": pl.UInt32(), "keeps_pollutants": pl.Boolean()}
Marks = dict[int, dict[int, list[Mark]]]  # by kind and type


class Links(NamedTuple):
    """Between the types that totals are of, as `kind`, and those of better data, as `type_id`."""

    sufficient: dict[int, list[Sequence[Mark]]]  # by kind
    marks: Marks
    marks_if_only_site: Marks  # where a typed plant is known to be its territory's only one
    parts: pl.DataFrame  # `_PARTS`


def link(types: Sequence[ActivityType], displaced: Mapping[int, str | None], better: Sequence[int]) -> Links:
    """`displaced` names, for each kind of total, the activity that only stands in for it, and so holds none of it."""
    marks: Marks = {kind: {} for kind in displaced}
    if_only_site: Marks = {kind: {} for kind in displaced}
    parts = []
    for kind, stand_in in displaced.items():
        total = types[kind]
        for number in better:
            own = types[number]
            if could_bear(total, own) and not is_stand_in(own.kind, stand_in):
                given = marks[kind][number] = whole_coverage.marks(total, own)
                if_only_site[kind][number] = (
                    whole_coverage.marks(total, own.as_only_site()) if own.is_one_site else given
                )
                parts += [(kind, number, part.pool, part.worth) for part in parts_of(total, own)]
    sufficient = {kind: whole_coverage.sufficient(types[kind]) for kind in displaced}
    return Links(sufficient, marks, if_only_site, pl.DataFrame(parts, _PARTS, orient="row"))


class Presence:
    """Which types each territory holds in each year."""

    def __init__(self, better: pl.DataFrame, types: int) -> None:
        self.places = better.select(PLACE).unique().with_row_index("place")
        located = better.join(self.places, PLACE)
        self.holds = np.zeros((types, self.places.height), bool)
        self.holds[located["type_id"].to_numpy(), located["place"].to_numpy()] = True

    def _has(self, mark: Mark, by_type: Mapping[int, list[Mark]]) -> np.ndarray:
        """For each place: does it hold some type that gives this mark?"""
        givers = [type_id for type_id, marks in by_type.items() if mark in marks]
        return np.logical_or.reduce(self.holds[givers], axis=0)

    def wholly(self, sufficient: Mapping[int, list[Sequence[Mark]]], marks: Marks) -> pl.DataFrame:
        """`kind`, territory and year where a whole share is covered; `keeps_pollutants` if just its gases are."""
        found = [pl.DataFrame(schema=_WHOLLY)]
        for kind, by_type in marks.items():
            is_whole = np.zeros(self.places.height, bool)
            for needed in sufficient[kind]:
                is_whole |= np.all([self._has(mark, by_type) for mark in needed], axis=0)
            places = np.flatnonzero(is_whole | self._has(Holds.ITS_GASES, by_type))
            if len(places):
                columns = {"kind": np.full(len(places), kind), "place": places, "keeps_pollutants": ~is_whole[places]}
                found.append(pl.DataFrame(columns, _WHOLLY))
        return pl.concat(found).join(self.places, "place").drop("place")


def _fractions(shares: pl.DataFrame, better: pl.DataFrame, links: Links, place: str) -> pl.DataFrame:
    """The fraction of each total's `share` that these amounts account for, in each `place`.

    An amount that bears on several totals, as all industry's gas does on each branch's, is divided by their shares.
    """
    # Sorted before each sum, so that it comes out the same every time.
    amounts = better.sort("quantity").group_by(place, "year", "type_id").agg(pl.sum("quantity"))
    drawn = amounts.join(links.parts, "type_id").join(shares, ["kind", place, "year"])
    drawn = drawn.with_columns(need=pl.col("share") / pl.col("worth")).filter(pl.col("need") * pl.col("quantity") > 0)
    fraction = pl.col("quantity") / pl.col("need").sum().over(place, "year", "type_id", "pool")
    ordered = drawn.sort("total", "type_id", "pool").with_columns(fraction=fraction)
    return ordered.group_by("total", place).agg(pl.sum("fraction"))


def _bearing(better: pl.DataFrame, links: Links, totals: pl.DataFrame) -> pl.DataFrame:
    types = links.parts.join(totals, "kind", "semi")["type_id"].unique()
    return better.filter(pl.col("type_id").is_in(types.implode()), pl.col("quantity") != 0)


def of_whole_areas(totals: pl.DataFrame, better: pl.DataFrame, links: Links) -> pl.DataFrame:
    """`total` and the `fraction` of it that all the better data in its area accounts for."""
    bearing = _bearing(better, links, totals)
    in_towns = bearing.filter(pl.col("territory_code").str.len_chars() == 5).with_columns(area="territory_code")
    wider = (bearing.with_columns(area=area) for area in (DEPARTMENT, pl.lit(COUNTRY)))
    of_areas = totals.select("total", "kind", "year", area="territory_code", share="quantity")
    in_areas = pl.concat([in_towns, *wider]).join(of_areas, "area", "semi")
    return _fractions(of_areas, in_areas, links, "area").drop("area")


def partly(
    shares: pl.DataFrame, totals: pl.DataFrame, better: pl.DataFrame, links: Links, covered_areas: pl.DataFrame
) -> pl.Series:
    """The fraction of each share that better data covers. The totals are all the country's, or all departments'.

    A part that a census gives for the whole area (`covered_areas`: load, year, area) comes off the total, so that the
    rest is shared. Any other comes off its own territory's share alone.
    """
    is_national = totals["territory_code"].eq(COUNTRY).all()
    bearing = _bearing(better, links, totals).with_columns(area=pl.lit(COUNTRY) if is_national else DEPARTMENT)
    everywhere, here = (
        bearing.join(covered_areas, ["load", "year", "area"], how).drop("area") for how in ("semi", "anti")
    )
    off_total = of_whole_areas(totals, everywhere, links)
    open_here = shares.filter(pl.col("keeps_pollutants").is_null())
    here = here.join(open_here, PLACE, "semi")
    off_share = _fractions(shares.select("total", "kind", *PLACE, "share"), here, links, "territory_code")
    wide = look_up(shares.select("total"), off_total, ["total"])["fraction"]
    local = look_up(shares.select("total", "territory_code"), off_share, ["total", "territory_code"])["fraction"]
    return (wide.fill_null(0) + local.fill_null(0)).clip(0, 1)
