"""How much of each total, and of each share of it, is already held."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from ingei.transforms.frames import look_up
from ingei.transforms.harmonise.conditions import DEPARTMENT, PLACE
from ingei.transforms.merge.allocation import wholes
from ingei.transforms.merge.allocation.parts import parts_of
from ingei.transforms.merge.allocation.things import Thing, could_bear, is_stand_in
from ingei.transforms.merge.allocation.wholes import Holds, Mark
from ingei.transforms.selection import COUNTRY

_PARTS = {"kind": pl.UInt32(), "thing": pl.UInt32(), "pool": pl.String(), "worth": pl.Float64()}
_WHOLLY = {"kind": pl.UInt32(), "place": pl.UInt32(), "only_gases": pl.Boolean()}
Marks = dict[int, dict[int, list[Mark]]]  # by kind and thing


class Links(NamedTuple):
    """Between the things that totals are of, as `kind`, and those that are held, as `thing`."""

    sufficient: dict[int, list[Sequence[Mark]]]  # by kind
    marks: Marks
    marks_if_only_site: Marks  # where a typed plant is known to be its territory's only one
    parts: pl.DataFrame  # `_PARTS`


def link(things: Sequence[Thing], displaced: Mapping[int, str | None], held: Sequence[int]) -> Links:
    """`displaced` names, for each kind of total, the activity that only stands in for it, and so holds none of it."""
    marks: Marks = {kind: {} for kind in displaced}
    if_only_site: Marks = {kind: {} for kind in displaced}
    parts = []
    for kind, stand_in in displaced.items():
        total = things[kind]
        for number in held:
            own = things[number]
            if could_bear(total, own) and not is_stand_in(own.kind, stand_in):
                given = marks[kind][number] = wholes.marks(total, own)
                if_only_site[kind][number] = wholes.marks(total, own.as_only_site()) if own.is_one_site else given
                parts += [(kind, number, part.pool, part.worth) for part in parts_of(total, own)]
    sufficient = {kind: wholes.sufficient(things[kind]) for kind in displaced}
    return Links(sufficient, marks, if_only_site, pl.DataFrame(parts, _PARTS, orient="row"))


class Presence:
    """Which things each territory holds in each year."""

    def __init__(self, held: pl.DataFrame, things: int) -> None:
        self.places = held.select(PLACE).unique().with_row_index("place")
        located = held.join(self.places, PLACE)
        self.holds = np.zeros((things, self.places.height), bool)
        self.holds[located["thing"].to_numpy(), located["place"].to_numpy()] = True

    def _has(self, mark: Mark, by_thing: Mapping[int, list[Mark]]) -> np.ndarray:
        """For each place: does it hold some thing that gives this mark?"""
        givers = [thing for thing, marks in by_thing.items() if mark in marks]
        return np.logical_or.reduce(self.holds[givers], axis=0)

    def wholly(self, sufficient: Mapping[int, list[Sequence[Mark]]], marks: Marks) -> pl.DataFrame:
        """`kind`, territory and year where a whole share is held; `only_gases` if just its gases are."""
        found = [pl.DataFrame(schema=_WHOLLY)]
        for kind, by_thing in marks.items():
            is_whole = np.zeros(self.places.height, bool)
            for needed in sufficient[kind]:
                is_whole |= np.all([self._has(mark, by_thing) for mark in needed], axis=0)
            places = np.flatnonzero(is_whole | self._has(Holds.ITS_GASES, by_thing))
            if len(places):
                columns = {"kind": np.full(len(places), kind), "place": places, "only_gases": ~is_whole[places]}
                found.append(pl.DataFrame(columns, _WHOLLY))
        return pl.concat(found).join(self.places, "place").drop("place")


def _fractions(shares: pl.DataFrame, held: pl.DataFrame, links: Links, place: str) -> pl.DataFrame:
    """The fraction of each total's `share` that these amounts account for, in each `place`.

    An amount that bears on several totals, as all industry's gas does on each branch's, is divided by their shares.
    """
    # Sorted before each sum, so that it comes out the same every time.
    amounts = held.sort("quantity").group_by(place, "year", "thing").agg(pl.sum("quantity"))
    drawn = amounts.join(links.parts, "thing").join(shares, ["kind", place, "year"])
    drawn = drawn.with_columns(need=pl.col("share") / pl.col("worth")).filter(pl.col("need") * pl.col("quantity") > 0)
    fraction = pl.col("quantity") / pl.col("need").sum().over(place, "year", "thing", "pool")
    ordered = drawn.sort("total", "thing", "pool").with_columns(fraction=fraction)
    return ordered.group_by("total", place).agg(pl.sum("fraction"))


def _bearing(held: pl.DataFrame, links: Links, totals: pl.DataFrame) -> pl.DataFrame:
    things = links.parts.join(totals, "kind", "semi")["thing"].unique()
    return held.filter(pl.col("thing").is_in(things.implode()), pl.col("quantity") != 0)


def of_whole_areas(totals: pl.DataFrame, held: pl.DataFrame, links: Links) -> pl.DataFrame:
    """`total` and the `fraction` of it that all that is held in its area accounts for."""
    bearing = _bearing(held, links, totals)
    in_towns = bearing.filter(pl.col("territory_code").str.len_chars() == 5).with_columns(area="territory_code")
    wider = (bearing.with_columns(area=area) for area in (DEPARTMENT, pl.lit(COUNTRY)))
    of_areas = totals.select("total", "kind", "year", area="territory_code", share="quantity")
    in_areas = pl.concat([in_towns, *wider]).join(of_areas, "area", "semi")
    return _fractions(of_areas, in_areas, links, "area").drop("area")


def partly(
    shares: pl.DataFrame, totals: pl.DataFrame, held: pl.DataFrame, links: Links, spans: pl.DataFrame
) -> pl.Series:
    """For each share, the fraction of it that is held. The totals are all the country's, or all departments'.

    A part that a census gives for the whole area (`spans`: load, year, area) comes off the total, so that the rest is
    shared. Any other comes off its own territory's share alone.
    """
    is_national = totals["territory_code"].eq(COUNTRY).all()
    bearing = _bearing(held, links, totals).with_columns(area=pl.lit(COUNTRY) if is_national else DEPARTMENT)
    everywhere, here = (bearing.join(spans, ["load", "year", "area"], how).drop("area") for how in ("semi", "anti"))
    off_total = of_whole_areas(totals, everywhere, links)
    open_here = shares.filter(pl.col("only_gases").is_null())
    here = here.join(open_here, PLACE, "semi")
    off_share = _fractions(shares.select("total", "kind", *PLACE, "share"), here, links, "territory_code")
    wide = look_up(shares.select("total"), off_total, ["total"])["fraction"]
    local = look_up(shares.select("total", "territory_code"), off_share, ["total", "territory_code"])["fraction"]
    return (wide.fill_null(0) + local.fill_null(0)).clip(0, 1)
