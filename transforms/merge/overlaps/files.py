"""Overlaps between two files, and within one."""

import polars as pl

from ingei.schemas.findings import Findings
from ingei.transforms import trees
from ingei.transforms.harmonise.amounts import in_base_units
from ingei.transforms.harmonise.conditions import COUNTS, DEPARTMENT, IS_REGISTER, IS_TYPED, PLACE, read_by
from ingei.transforms.selection import COUNTRY, OF_DEPARTMENT
from ingei.transforms.sources.parts.common import WHOLE_YEAR

_MATTER = [*PLACE, "topic"]
_ENTRY = ["activity", "item", "category", "site", "part"]
_ORIGIN = ["load", "source_file"]
_IS_DAILY = read_by(lambda reader: reader.placed_by is not None)  # its tables of one load were compared day by day


def _holds_another() -> pl.Expr:
    """Of two entries side by side: is the first a whole of which the second is a part?

    Plain `diesel` beside a named blend is another fuel, and mixed waste beside food is another load.
    """
    is_herd = pl.col("activity") == "livestock"
    by_category = (pl.col("category") != _other("category")) & trees.category_contains(
        pl.col("category"), _other("category")
    )
    by_item = (pl.col("item") != _other("item")) & _other("lineage").list.contains(pl.col("item"))
    return pl.when(is_herd).then(by_item).otherwise(by_category)


def _nesting_topics(rows: pl.DataFrame) -> pl.Series:
    """Those in which some typed entry is a part of another, in whatever territory."""
    entries = trees.with_lineage(rows.select("typed", "topic", "activity", "item", "category").unique().filter("typed"))
    return entries.join(entries, "topic").filter(_holds_another())["topic"].unique()


def _doubtful(entries: pl.DataFrame) -> pl.DataFrame:
    """The places, years and topics with several files, or with several entries of a topic whose entries nest."""
    several_files = (pl.col("load").n_unique() > 1) | (pl.col("source_file").n_unique() > 1)
    several_entries = pl.first("nests") & ((pl.col("item").n_unique() > 1) | (pl.col("category").n_unique() > 1))
    return entries.group_by(_MATTER).agg(doubtful=several_files | several_entries).filter("doubtful")


def _parts(rows: pl.DataFrame) -> pl.DataFrame:
    """The distinct entries that each file gives, in the places where a topic has more than one."""
    rows = rows.filter(pl.col("covers").is_null(), ~pl.col("unplaced")).with_columns(typed=IS_TYPED)
    nests = pl.col("topic").is_in(_nesting_topics(rows).implode())
    # A publisher's classes do not overlap, and its sites are all of that place.
    is_reported = pl.col("activity") == "reported_emission"
    entries = rows.with_columns(site=pl.when("typed").then("site"), part=pl.when(is_reported).then("technology"))
    columns = [*_MATTER, *_ORIGIN, *_ENTRY, "typed", "area", "months", "source_row", "quantity", "unit"]
    narrow = entries.select(*columns, nests=nests, by_day=_IS_DAILY)
    is_blank = pl.col("months").is_null() & pl.col("months").is_not_null().any().over(*_ORIGIN, "year", "topic")
    narrow = narrow.with_columns(is_blank=is_blank & ~pl.col("typed"))
    narrow = narrow.join(_doubtful(narrow), _MATTER, "semi")
    grouped = in_base_units(narrow).group_by(*_MATTER, *_ORIGIN, *_ENTRY, "typed", "area", "by_day", "is_blank")
    parts = grouped.agg(pl.col("months").fill_null(WHOLE_YEAR).bitwise_or(), pl.min("source_row"), pl.sum("quantity"))
    origin = pl.struct("load", pl.when(~pl.col("by_day")).then("source_file")).rank("dense")
    return trees.with_lineage(parts).with_columns(origin=origin).with_row_index("id")


def _other(name: str) -> pl.Expr:
    return pl.col(f"{name}_right")


def _same_or_unstated(name: str) -> pl.Expr:
    return (pl.col(name) == _other(name)).fill_null(True)


def _amount(quantity: str, identity: str) -> pl.Expr:
    """One side's sum over some pairs, in which an entry may stand several times."""
    return pl.col(quantity).filter(pl.col(identity).is_first_distinct()).sum().round_sig_figs(12)


def _without_blank_months(pairs: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """Where publishers' tables overlap only by a row that lacks its month, that row is the one at fault."""
    by_blank = (pl.col("is_blank") | _other("is_blank")) & ~(pl.col("typed") | _other("typed"))
    pairs = pairs.with_columns(by_blank=by_blank.all().over("origin", "origin_right"))
    sides = [
        pairs.filter("by_blank", f"is_blank{own}").select(
            "year", file=f"source_file{own}", row=f"source_row{own}", other=f"source_file{other}"
        )
        for own, other in (("", "_right"), ("_right", ""))
    ]
    blank = pl.concat(sides).sort("file", "row", "other").unique(["file", "row"], keep="first", maintain_order=True)
    for year, file, row, other in blank.iter_rows():
        findings.add("blank_month_overlaps", file, row, year=year, other=other)
    return pairs.filter(~pl.col("by_blank"))


def _between_files(pairs: pl.DataFrame, findings: Findings) -> None:
    """Two publishers' files that overlap are an error. A typed row may be an addition, unless it is the same amount."""
    overlaps = (
        _without_blank_months(pairs, findings)
        .group_by(*_MATTER, "origin", "origin_right", "category")
        .agg(
            pl.min("source_file"),
            pl.col("source_file_right", "source_row_right").sort_by("source_row_right", "source_file_right").first(),
            typed=(pl.col("typed") | _other("typed")).any(),
            same=_amount("quantity", "id") == _amount("quantity_right", "id_right"),
        )
    )
    worst_first = overlaps.sort(~pl.col("same"), "year", "source_row_right", "territory_code", "topic")
    for found in worst_first.unique(["origin", "origin_right", "topic"], keep="first", maintain_order=True).to_dicts():
        at = (found["source_file_right"], found["source_row_right"])
        values = {"subject": found["topic"], "year": found["year"], "other": found["source_file"]}
        if found["topic"] == "population":
            findings.add("two_populations", *at, **values)
        elif found["typed"] and not found["same"]:
            findings.add("possible_overlap", *at, found["territory_code"], **values)
        else:
            findings.add("files_overlap", *at, **values)


def _within_typed_file(pairs: pl.DataFrame, findings: Findings) -> None:
    """A whole beside its part. The wider row may be meant as the rest, so both count."""
    of_one_file = pairs.filter(pl.col("origin") == _other("origin"), "typed").filter(trees.nested())
    nested = of_one_file.filter(_holds_another(), pl.col("site").is_null() | _other("site").is_not_null())
    firsts = nested.sort("source_row", "source_row_right").unique(
        ["origin", "topic"], keep="first", maintain_order=True
    )
    for found in firsts.to_dicts():
        at = (
            found["source_file"],
            found["source_row"],
            None if found["territory_code"] == COUNTRY else found["territory_code"],
        )
        findings.add("whole_and_part", *at, subject=found["topic"], year=found["year"], other=found["source_row_right"])


def _editions_by_department(rows: pl.DataFrame, findings: Findings) -> None:
    """A register's edition by department holds all that another edition gives by municipality."""
    if not rows.select((IS_REGISTER & OF_DEPARTMENT).any()).item():
        return
    keys = ["source_kind", "year", "topic", "within"]
    sites = rows.filter(IS_REGISTER).with_columns(within=DEPARTMENT, is_whole=OF_DEPARTMENT)
    months = pl.col("months").fill_null(WHOLE_YEAR).bitwise_or()
    files = sites.group_by(*keys, *_ORIGIN, "is_whole").agg(months, pl.min("source_row"))
    pairs = files.filter("is_whole").join(files.filter(~pl.col("is_whole")), keys)
    pairs = pairs.filter(pl.col("load") != _other("load"), (pl.col("months") & _other("months")) != 0)
    ordered = pairs.sort("load", "load_right", "year", "source_row", "topic")
    for found in ordered.unique(["load", "load_right"], keep="first", maintain_order=True).to_dicts():
        values = {"subject": found["topic"], "year": found["year"], "other": found["source_file_right"]}
        findings.add("files_overlap", found["source_file"], found["source_row"], **values)


def _census_rows_twice(rows: pl.DataFrame, findings: Findings) -> None:
    census = rows.filter(read_by(lambda reader: reader.one_row_per_place))
    is_repeat = ~pl.struct(*_ORIGIN, "territory_code", "year", "item", "source_column").is_first_distinct()
    again = census.filter(is_repeat, pl.col("quantity") != 0)
    for row in again.unique(["source_file", "territory_code"], keep="first", maintain_order=True).to_dicts():
        file, number, code = row["source_file"], row["source_row"], row["territory_code"]
        if row["activity"] == "population":
            findings.add("population_twice", file, number, place=code, year=row["year"])
        else:
            findings.add("territory_twice", file, number, code, name=code)


def _totals_among_parts(rows: pl.DataFrame, findings: Findings) -> None:
    sold = rows.filter(read_by(lambda reader: reader.is_metered))
    people = rows.filter(IS_TYPED, activity="population")
    is_year = pl.col("months").fill_null(WHOLE_YEAR) == WHOLE_YEAR
    mixes = [
        ("year_and_months", sold, is_year, "note"),  # the note names the company
        ("total_and_area", sold, pl.col("area").is_null(), "note"),
        ("population_and_area", people, pl.col("item") == "total", "site"),
    ]
    for cause, frame, is_whole, apart in mixes:
        has_parts = (~is_whole).any().over(*_ORIGIN, "territory_code", "year", "category", apart)
        mixed = frame.filter(is_whole & has_parts)
        for file, row in mixed.group_by("source_file").agg(pl.min("source_row")).sort("source_file").iter_rows():
            findings.add(cause, file, row)


def _totals_under_another_name(rows: pl.DataFrame, findings: Findings) -> None:
    """A reader matches a total to its parts by name, before two spellings are known to be one municipality."""
    if not rows["lone_total"].any():
        return
    same = [*_ORIGIN, "territory_code", "year", "months", "area", "note"]
    respelt = pl.col("territory_name").n_unique().over(same) > 1
    for row in rows.filter(pl.col("lone_total") & respelt).to_dicts():
        values = {"name": row["territory_name"], "year": row["year"]}
        findings.add("total_spelt_otherwise", row["source_file"], row["source_row"], **values)


def _pairs(rows: pl.DataFrame) -> pl.DataFrame:
    """The entries that share a territory, a year, a topic, some month and some area, side by side."""
    parts = _parts(rows)
    pairs = parts.join(parts, _MATTER).filter(
        (pl.col("months") & _other("months")) != 0, _same_or_unstated("area"), _same_or_unstated("part")
    )
    # A herd's category follows from its item.
    return pairs.with_columns(pl.when(pl.col("activity") != "livestock").then(pl.col("category", "category_right")))


def check_typed_totals(totals: pl.DataFrame, findings: Findings) -> None:
    """A published table that was typed with its subtotals."""
    _within_typed_file(_pairs(totals.filter(COUNTS, IS_TYPED, pl.col("category").is_not_null())), findings)


def check(rows: pl.DataFrame, findings: Findings) -> None:
    """Rows of one place and time overlap where one contains the other."""
    counted = rows.filter(COUNTS, ~pl.col("unplaced"))
    pairs = _pairs(counted)
    of_census = (pl.col("activity") == "livestock") & ~(pl.col("typed") & _other("typed"))  # each has its own classes
    _between_files(pairs.filter(pl.col("origin") < _other("origin"), trees.nested() | of_census), findings)
    _within_typed_file(pairs, findings)
    _editions_by_department(counted, findings)
    placed = counted.filter(~OF_DEPARTMENT)
    _census_rows_twice(placed, findings)
    _totals_among_parts(placed, findings)
    _totals_under_another_name(placed, findings)
