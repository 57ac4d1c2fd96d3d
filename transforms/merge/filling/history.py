"""Landfill histories: first-order decay is only as good as the years of deposits that it is given."""

from collections.abc import Iterator

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.schemas.text import some
from ingei.transforms.harmonise import sanitation
from ingei.transforms.harmonise.amounts import people
from ingei.transforms.harmonise.conditions import COUNTS, IS_TYPED, PLACE
from ingei.transforms.harmonise.notes import FIRST_ROW, note_rows
from ingei.transforms.merge.filling.years import estimates, nearer
from ingei.transforms.selection import decays, is_selected

_SITE = ["territory_code", "site"]
_MOST_NAMED_APART = 5


def _deposits(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(COUNTS, activity="waste_disposal")


def _gaps(waste: pl.DataFrame, series: list[str]) -> pl.DataFrame:
    """Each missing year of a series, as `target`, with the years on either side: `year` and `after`."""
    years = waste.select(*series, "year").unique().sort(*series, "year")
    spans = years.with_columns(after=pl.col("year").shift(-1).over(series)).filter(pl.col("after") > pl.col("year") + 1)
    return spans.with_columns(target=pl.int_ranges(pl.col("year") + 1, "after", dtype=pl.Int32)).explode("target")


def _site_gaps(waste: pl.DataFrame) -> pl.DataFrame:
    """The years that a typed site lacks while its territory has others.

    A publisher lists all of a town's sites, and waste with no site may be that of any: neither leaves such a gap.
    """
    complete = (IS_TYPED & pl.col("site").is_not_null()).all()
    by_site = waste.group_by(PLACE).agg(complete=complete).filter("complete").select("territory_code", target="year")
    typed = waste.filter(IS_TYPED, pl.col("site").is_not_null())
    return _gaps(typed, _SITE).join(by_site, ["territory_code", "target"], "semi", maintain_order="left")


def _alike(histories: pl.DataFrame, fault: str) -> Iterator[tuple[dict, list[str]]]:
    """Each history with its territory; or, where many of one file have the same fault, the first with all of theirs."""
    for group in histories.partition_by("source_file", fault):
        if group.height > _MOST_NAMED_APART:
            yield group.row(0, named=True), group["territory_code"].to_list()
        else:
            yield from ((history, [history["territory_code"]]) for history in group.to_dicts())


def check(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> None:
    """A territory's deposits, at whichever sites, should reach back far enough and have no gaps."""
    waste = _deposits(rows)
    waste = waste.filter(decays(waste, inventory).any().over("territory_code")).sort("year", maintain_order=True)
    histories = waste.group_by("territory_code").agg(*FIRST_ROW, pl.col("year").unique(), first=pl.min("year"))
    missing = pl.int_ranges("first", inventory.years[-1], dtype=pl.Int32).list.set_difference("year").list.sort()
    histories = histories.sort("territory_code").with_columns(
        length=(inventory.years[0] - pl.col("first")).clip(0), gaps=missing
    )
    wanted = int(vocabulary.setting("history_years"))
    for history, codes in _alike(histories.filter(pl.col("length") < wanted), "first"):
        at = (history["source_file"], history["source_row"])
        values = {"first": history["first"], "length": history["length"], "wanted": wanted}
        if len(codes) == 1:
            findings.add("short_history", *at, codes[0], **values)
        else:
            findings.add("short_histories", *at, count=len(codes), names=some(codes), **values)
    for history, codes in _alike(histories.filter(pl.col("gaps").list.len() > 0), "gaps"):
        at = (history["source_file"], history["source_row"])
        if len(codes) == 1:
            findings.add("history_gap", *at, codes[0], years=some(history["gaps"]))
        else:
            findings.add("history_gaps", *at, count=len(codes), names=some(codes), years=some(history["gaps"]))
    of_sites = _site_gaps(waste).filter(pl.col("target") < inventory.years[-1])
    with_rows = of_sites.join(waste, [*_SITE, "year"], maintain_order="left_right").group_by(_SITE, maintain_order=True)
    for gap in with_rows.agg(*FIRST_ROW, pl.col("target").unique().sort()).to_dicts():
        at = (gap["source_file"], gap["source_row"])
        findings.add("site_history_gap", *at, gap["territory_code"], site=gap["site"], years=some(gap["target"]))


def _between(waste: pl.DataFrame, gaps: pl.DataFrame, series: list[str]) -> pl.DataFrame:
    """A missing year is a mix of the years on either side."""
    late = (pl.col("target") - pl.col("year")) / (pl.col("after") - pl.col("year"))
    gaps = gaps.with_columns(data_year=nearer(pl.col("year"), pl.col("after")))
    earlier = gaps.select(*series, "target", "data_year", "year", weight=1 - late)
    later = gaps.select(*series, "target", "data_year", year="after", weight=late)
    sides = pl.concat([earlier, later])
    weighted = waste.drop("data_year").join(sides, [*series, "year"], maintain_order="left_right")
    return estimates(weighted).select(waste.columns).cast(waste.schema)


def _interpolated(waste: pl.DataFrame) -> pl.DataFrame:
    of_sites = _between(waste, _site_gaps(waste), _SITE)
    whole = pl.concat([waste, of_sites])
    return pl.concat([of_sites, _between(whole, _gaps(whole, ["territory_code"]), ["territory_code"])])


def _extended(waste: pl.DataFrame, population: pl.DataFrame, back_to: int) -> pl.DataFrame:
    """A territory's first year of waste, in proportion to its population of each earlier year."""
    first = waste.filter(pl.col("year") == pl.col("year").min().over("territory_code"))
    inhabited = population.select(*PLACE, "people").filter(pl.col("people") > 0)
    anchored = first.join(inhabited, PLACE, maintain_order="left")
    earlier = population.select("territory_code", target="year", then="people").filter(pl.col("target") >= back_to)
    pairs = anchored.join(earlier, "territory_code", maintain_order="left_right")
    weighted = pairs.filter(pl.col("target") < pl.col("year")).with_columns(weight=pl.col("then") / pl.col("people"))
    return estimates(weighted)


def _from_population(waste: pl.DataFrame, inhabitants: pl.DataFrame, back_to: int) -> pl.DataFrame:
    """People, whom the method turns into waste, for the territories that have no tonnage in any year."""
    without = inhabitants.filter(COUNTS, pl.col("year") >= back_to).join(waste, "territory_code", "anti")
    firsts = without.unique(PLACE, keep="first", maintain_order=True)
    found = firsts.join(people(without).select(*PLACE, "people"), PLACE, maintain_order="left")
    return sanitation.as_waste(found.with_columns(quantity="people"))


def _with(rows: pl.DataFrame, added: pl.DataFrame, code: str, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    note_rows(added.filter(pl.col("year") <= inventory.years[-1]), code, findings)
    return pl.concat([rows, added.select(rows.columns).cast(rows.schema)])


def interpolate(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    if not (inventory.waste.interpolate_gaps or inventory.fill.years):
        return rows
    return _with(rows, _interpolated(_deposits(rows)), "history_interpolated", inventory, findings)


def extend(
    rows: pl.DataFrame, inhabitants: pl.DataFrame, inventory: Inventory, findings: Findings, basis: str | None = None
) -> pl.DataFrame:
    """Take histories back to `extend_history_to`; with `basis`, only those that begin with such rows."""
    back_to = inventory.waste.extend_history_to
    if not back_to:
        return rows
    waste = _deposits(rows)
    if basis:
        waste = waste.filter((pl.col("basis") == basis).sort_by("year").first().over("territory_code"))
    added = _extended(waste, people(inhabitants), back_to)
    starts = pl.concat(frame.select(PLACE) for frame in (waste, added)).group_by("territory_code").agg(pl.min("year"))
    late = starts.filter(pl.col("year") > back_to)["territory_code"].sort()
    if len(late):
        findings.add("history_not_extended", FILE_NAME, year=back_to, count=len(late), names=some(late))
    return _with(rows, added, "history_extended", inventory, findings)


def fill(rows: pl.DataFrame, inhabitants: pl.DataFrame, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    """Add the estimates that `[waste]` asks for. `inhabitants` are the population rows of every territory."""
    settings = inventory.waste
    if settings.needs_population and inhabitants.filter(COUNTS).is_empty():
        findings.add("waste_needs_population", FILE_NAME)
    rows = extend(interpolate(rows, inventory, findings), inhabitants, inventory, findings)
    if settings.estimate_from_population:
        own = inhabitants.filter(is_selected(pl.col("territory_code"), inventory))
        added = _from_population(_deposits(rows), own, settings.extend_history_to or 0)
        rows = _with(rows, added, "waste_from_population", inventory, findings)
    return rows
