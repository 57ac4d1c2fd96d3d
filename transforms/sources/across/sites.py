"""Placing the rows that name a site and no municipality, by another source's list of sites."""

import re
from collections.abc import Sequence

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.text import fold, some
from ingei.transforms.sources.across import daily
from ingei.transforms.sources.kinds import READERS
from ingei.transforms.sources.read import Reading

_PLACE = ("territory_code", "territory_name", "department")
_SHORTEST_STEM = 5
# What editions add to a plant's name or take from it: its kind, its unit's number, its cycle.
_NOT_THE_NAME = re.compile(r"\b(autog|agpe|cogenerador|central|planta|cc|i{1,3}|iv|[a-z]?\d+[a-z]?)\b")


def _stem(name: str) -> str:
    return _NOT_THE_NAME.sub("", fold(name)).replace(" ", "")


def _place_of(name: str, listed: dict[str, tuple]) -> tuple | None:
    """By the whole name, else by its stem, else by a stem that only adds a letter or two. It must fit one place."""
    stem = _stem(name)

    def is_near(other: str) -> bool:
        shorter, longer = sorted((stem, _stem(other)), key=len)
        return len(shorter) >= _SHORTEST_STEM and longer.startswith(shorter) and len(longer) - len(shorter) <= 2

    def is_same(other: str) -> bool:
        return fold(other).removesuffix(" 1") == fold(name).removesuffix(" 1")  # XM has come to number single units

    for fits in (is_same, lambda other: stem and _stem(other) == stem, is_near):
        places = {place for other, place in listed.items() if fits(other)}
        if places:
            return places.pop() if len(places) == 1 else None
    return None


def _placed(reading: Reading, lists: list[pl.DataFrame], findings: Findings) -> Reading:
    """A site that is in no list keeps its own name for a place, so that `[aliases]` can place it."""
    listed = {row[0]: row[1:] for rows in lists for row in rows.select("site", *_PLACE).drop_nulls("site").iter_rows()}
    places = {site: _place_of(site, listed) for site in reading.rows["site"].unique().sort()}
    found = [(site, *place) for site, place in places.items() if place]
    if not lists and reading.rows.height:
        kind = READERS[reading.kind].placed_by
        findings.add("no_list_of_sites", reading.rows["source_file"][0], kind=kind, sites=some(places))
    known = pl.DataFrame(found, dict.fromkeys(("site", *_PLACE), pl.String), orient="row")
    return reading._replace(rows=reading.rows.update(known, on="site", include_nulls=True))


def located(readings: Sequence[Reading], findings: Findings) -> list[Reading]:
    """The readings, with each site in its municipality. A list's rows of 0 have then served, and are dropped."""
    list_kinds = {reader.placed_by for reader in READERS.values()}
    result = []
    for reading in daily.joined(readings, findings):
        placed_by = READERS[reading.kind].placed_by
        if placed_by and reading.rows.height:
            lists = [other.rows for other in readings if other.kind == placed_by and other.rows.height]
            result.append(_placed(reading, lists, findings))
        elif reading.kind in list_kinds and reading.rows.height:
            result.append(reading._replace(rows=reading.rows.filter(pl.col("quantity") > 0)))
        else:
            result.append(reading)
    return result
