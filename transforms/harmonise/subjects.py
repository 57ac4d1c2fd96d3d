"""The unit of coverage: a species, a fuel in a use, a crop. Years and territories are compared subject by subject."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.transforms import trees
from ingei.transforms.frames import look_up
from ingei.transforms.harmonise.conditions import COUNTS, IS_TYPED
from ingei.transforms.harmonise.defaults import OWN_CATEGORY
from ingei.transforms.selection import SITE_MARK

REPORTED = "reported_emission"
_USES = ("1.A.2", "1.A.3.b")  # sources divide these in different ways, or not at all
_BY_USE = ("fuel_combustion", "electricity", "gas_release", "other_activity")
_SUBJECT = ["territory_code", "subject"]
_DIVIDED_BY = ("item", "category", "site")
_OF_THE_TOWN = ("waste_disposal", "methane_recovery")  # where one site closes, the same waste goes to another


def use(category: str) -> str:
    return next((code for code in _USES if vocabulary.within(category, code)), category)


def _subject(activity: str, item: str, category: str | None, part: str | None) -> str:
    if activity == REPORTED:
        return " ".join(filter(None, (activity, item, category, part)))
    if activity in ("crop_area", "crop_production", "crop_burning", "fertilised_area"):
        return f"{activity} {item}"  # maize is no other name for rice, though both are cereals
    topic = trees.topic(activity, item)
    by_use = category and activity in _BY_USE
    return f"{topic} {use(category)}" if category and by_use else topic


def assign(rows: pl.DataFrame) -> pl.DataFrame:
    """Add `topic`, `subject` and `basis`."""
    is_reported = pl.col("activity") == REPORTED
    of_rows = rows.select("activity", "item", "category", part=pl.when(is_reported).then("technology"))
    kinds = of_rows.unique()
    kinds = kinds.with_columns(
        topic=pl.Series([trees.topic(kind["activity"], kind["item"]) for kind in kinds.to_dicts()], dtype=pl.String),
        subject=pl.Series([_subject(**kind) for kind in kinds.to_dicts()], dtype=pl.String),
    )
    as_given = pl.when(is_reported).then(pl.lit("reported")).otherwise(pl.lit("local"))
    basis = pl.when("estimated").then(pl.lit("modelled")).otherwise(as_given)
    named = look_up(of_rows, kinds, of_rows.columns)
    return rows.with_columns(named["topic"], named["subject"], basis=basis)


def _changing(parts: pl.DataFrame, column: str) -> pl.DataFrame:
    """The territories and subjects in which some value of `column` is there in one year and not in another."""
    years = parts.group_by(*_SUBJECT, column).agg(pl.col("year").n_unique(), pl.first("years"))
    lasting = pl.col("year") == pl.col("years")
    found = years.group_by(_SUBJECT).agg(changes=~lasting.all(), some_last=lasting.any()).filter("changes")
    # Items that are all new are another way to divide the same thing: `diesel` one year, `diesel_b10` the next.
    found = found.filter("some_last") if column == "item" else found
    return found.select(*_SUBJECT, pl.lit(True).alias(f"by_{column}"))


def _changes(parts: pl.DataFrame) -> list[pl.DataFrame]:
    """`_changing` for each of the columns that divide a subject."""
    divided = parts.select(*_SUBJECT, *_DIVIDED_BY).unique().filter(pl.len().over(_SUBJECT) > 1)
    parts = parts.join(divided, _SUBJECT, "semi").unique().with_columns(years=pl.col("year").n_unique().over(_SUBJECT))
    return [_changing(parts, column) for column in _DIVIDED_BY]


def refine(rows: pl.DataFrame, compared: pl.Expr) -> pl.DataFrame:
    """A typed row covers only itself. Where a plant, branch or class lacks a year, each becomes its own subject."""
    typed = IS_TYPED & COUNTS & ~pl.col("activity").is_in(_OF_THE_TOWN)
    stated_category = pl.when(pl.col("activity").is_in(OWN_CATEGORY)).then("category")  # any other follows the item
    changing = _changes(rows.filter(typed & compared).select(*_SUBJECT, "year", "item", "site", stated_category))
    if not any(found.height for found in changing):
        return rows
    for found in changing:
        rows = look_up(rows, found, _SUBJECT)
    subject = pl.col("subject")
    is_named = {name: subject.str.split(" ").list.contains(pl.col(name)) for name in ("item", "category")}
    words = [pl.when(typed, f"by_{name}", ~named).then(name) for name, named in is_named.items()]
    spelt = pl.concat_str(subject, *words, separator=" ", ignore_nulls=True)
    located = pl.concat_str(spelt, pl.when(typed, "by_site").then("site"), separator=SITE_MARK, ignore_nulls=True)
    return rows.with_columns(subject=located).drop(f"by_{column}" for column in _DIVIDED_BY)
