"""`[fill] years`: a source's missing years, between and just beyond its editions (IPCC 2006, vol. 1, section 5.3.3)."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.messages import joined
from ingei.schemas.settings import FIRST_YEAR, LAST_YEAR
from ingei.schemas.source import YEAR_IN_PATH
from ingei.schemas.text import some
from ingei.transforms import trees
from ingei.transforms.harmonise.conditions import COUNTS
from ingei.transforms.merge import coverage
from ingei.transforms.merge.coverage import COLUMNS, KEYS
from ingei.transforms.selection import in_category, in_territories, subject_name

_SERIES = ["territory_code", "subject"]
_MOST_SUBJECTS_NAMED = 6
NOT_FILLED = {
    "filled_from": pl.lit(None, pl.Int32),
    "filled_through": pl.lit(None, pl.String),
    "carried": pl.lit(False),
}


class Filled(NamedTuple):
    rows: pl.DataFrame  # with `filled_from`, the year of their edition, and `carried`
    coverage: pl.DataFrame


def estimates(rows: pl.DataFrame) -> pl.DataFrame:
    """Rows scaled by `weight` and moved to the year `target`. They keep their file, row and `data_year`."""
    return rows.with_columns(
        quantity=pl.col("quantity") * pl.col("weight"),
        year="target",
        filled_through=pl.concat_str("filled_through", "year", separator=" ", ignore_nulls=True),
        note=pl.format("{} → {}: × {}", "year", "target", pl.col("weight").round_sig_figs(6)),  # in any language
        estimated=True,
        basis=pl.when(pl.col("basis") == "allocated").then("basis").otherwise(pl.lit("modelled")),
        source_quantity=None,
        source_unit=None,
    )


def nearer(before: pl.Expr, after: pl.Expr) -> pl.Expr:
    """Of the editions on either side of the year `target`, the nearer; the earlier, if it lies halfway."""
    target = pl.col("target")
    return pl.when(after - target < target - before).then(after).otherwise(pl.coalesce(before, after))


def _donors(covered: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    """For each gap, as `target`, the editions that fill it, as `year`, the `weight` of each, and the `data_year`."""
    editions = covered.filter("whole").select(KEYS).sort("year")
    targets = pl.DataFrame({"target": inventory.years}, {"target": pl.Int32})
    gaps = editions.select(_SERIES).unique().join(targets, how="cross")
    gaps = gaps.join(covered.select(*_SERIES, target="year"), [*_SERIES, "target"], "anti").sort("target")
    for side, strategy in (("before", "backward"), ("after", "forward")):
        gaps = gaps.join_asof(
            editions.rename({"year": side}),
            left_on="target",
            right_on=side,
            by=_SERIES,
            strategy=strategy,  # type: ignore[arg-type]
            check_sortedness=False,
        )
    target, before, after = pl.col("target"), pl.col("before"), pl.col("after")
    late = (target - before) / (after - before)
    gaps = gaps.with_columns(carried=late.is_null(), data_year=nearer(before, after))
    # The gaps within a landfill's history are filled with the rest of that history, site by site.
    between = gaps.filter(~pl.col("carried"), pl.col("subject") != "waste_disposal")
    nearest = pl.col("data_year")
    beyond = gaps.filter("carried", (target - nearest).abs() <= inventory.fill.carry_years)
    sides = [(between, before, 1 - late), (between, after, late), (beyond, nearest, pl.lit(1.0))]
    kept = [*_SERIES, "target", "carried", "data_year"]
    return pl.concat(side.select(*kept, year=year, weight=weight) for side, year, weight in sides)


def _within_declared_life(donors: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    """Nothing is filled in a year for which the inventory says that the source, activity or facility was not there."""
    target, place = pl.col("target"), pl.col("territory_code")
    files = donors["source_file"].unique().to_list()
    absent = pl.lit(False)
    for source in inventory.sources:
        pattern = source.path.replace("\\", "/").replace(YEAR_IN_PATH, "*")
        own = [file for file in files if file.startswith(pattern) or fnmatchcase(file, pattern + "*")]
        lives = target.is_between(source.first_year or FIRST_YEAR, source.last_year or LAST_YEAR)
        absent |= pl.col("source_file").is_in(own) & pl.col("carried") & ~lives
    for notation in inventory.notation:
        if notation.key == "NO" and notation.category:
            there = in_territories(place, notation.territories)
            then = target.is_in(notation.years or inventory.years)
            # A herd's category is that of its manure, and it is the same herd that ferments.
            absent |= in_category(notation.category.replace("3.A.1", "3.A.2")) & then & there
    for change in inventory.base_year.changes if inventory.base_year else ():
        of_facility = place.str.to_lowercase() == (change.facility or "").lower()
        if change.kind == "divestment":
            absent |= of_facility & (target >= change.first_year)
        elif change.kind == "acquisition":
            absent |= of_facility & (target < change.first_year)
    return donors.filter(~absent)


def _held_by_another_subject(moved: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """The gaps that only seem so: all industry's gas in one year, and each branch's in the next."""
    keys, described = ["territory_code", "target", "topic"], ["subject", "activity", "item", "category", "site"]
    wanted = moved.select(*keys, *described).unique()
    present = rows.select("territory_code", "topic", *described, target="year").join(wanted, keys, "semi").unique()
    pairs = trees.with_lineage(wanted).join(trees.with_lineage(present), keys)
    is_reported = pl.col("activity") == "reported_emission"  # whose subjects in one category are parts of it
    apart = is_reported & (pl.col("category") == pl.col("category_right")) & pl.col("site").eq_missing("site_right")
    return pairs.filter(trees.nested(), ~apart).select(*_SERIES, "target").unique()


def _coverage_with_gaps(rows: pl.DataFrame, without_rows: Sequence[pl.DataFrame], inventory: Inventory) -> pl.DataFrame:
    """Of the series that may lack a year. Pesos of one year say nothing of another, so value added is left out."""
    current = rows.lazy().filter(COUNTS, pl.col("year").is_in(inventory.years)).select(KEYS).unique()
    complete = current.group_by(_SERIES).len().filter(pl.col("len") == len(inventory.years)).collect()
    fillable = rows.filter(pl.col("activity") != "value_added")
    return coverage.table(
        *(frame.join(complete, _SERIES, "anti", maintain_order="left") for frame in (fillable, *without_rows))
    )


def fill(rows: pl.DataFrame, without_rows: Sequence[pl.DataFrame], inventory: Inventory) -> Filled:
    """The rows and the coverage to add, given what censuses cover `without_rows`."""
    covered = _coverage_with_gaps(rows, without_rows, inventory)
    donors = _within_declared_life(_donors(covered, inventory).join(covered, KEYS), inventory)
    counted = rows.filter(COUNTS)
    moved = counted.drop("carried", "data_year").join(
        donors.select(*KEYS, "target", "weight", "carried", "data_year"), KEYS, maintain_order="left"
    )
    seeming = _held_by_another_subject(moved, counted)
    moved, donors = (frame.join(seeming, seeming.columns, "anti", maintain_order="left") for frame in (moved, donors))
    added = estimates(moved.with_columns(filled_from="year")).sort("year", maintain_order=True)
    now_covered = donors.with_columns(year="target", basis=pl.lit("modelled")).select(COLUMNS)
    return Filled(added.select(rows.columns).cast(rows.schema), now_covered)


def of_editions(census_coverage: pl.DataFrame, added: pl.DataFrame) -> pl.DataFrame:
    """A census that fills a year covers there the same territories as in its own."""
    moves = added.select("load", target="year", year="filled_from").unique()
    return census_coverage.join(moves, ["load", "year"]).select("load", year="target", territory_code="territory_code")


def report(added: pl.DataFrame, findings: Findings) -> None:
    """What was filled, for each file."""
    groups = added.group_by("source_file", "carried").agg(
        pl.col("subject", "year", "filled_from").unique().sort(), pl.min("source_row")
    )
    for group in groups.sort("source_file", "carried").to_dicts():
        names = [subject_name(subject) for subject in group["subject"][:_MOST_SUBJECTS_NAMED]]
        others = len(group["subject"]) - len(names)
        findings.add(
            "years_carried" if group["carried"] else "years_interpolated",
            group["source_file"],
            group["source_row"],
            names=joined([*names, f"(+{others})"] if others else names, "; "),
            years=some(group["year"]),
            editions=some(group["filled_from"]),
        )
