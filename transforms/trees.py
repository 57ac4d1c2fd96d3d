"""Categories and items are trees. Two rows can hold the same activity only where one contains the other."""

from functools import cache

import polars as pl

from ingei.schemas import vocabulary

# Items that stand for all of their family or species, though the vocabulary does not hang the others from them.
_WHOLE_ITEMS = {"population": "total", "waste_disposal": "mixed", "waste_burning": "mixed", "livestock": "cattle"}
# All items of these activities count one thing: the people, the waste, the power or the forest of a territory.
_UNDIVIDED = ("population", "waste_disposal", "electricity", "forest_loss")


@cache
def root(activity: str, item: str) -> str:
    """The widest item that holds this one, short of groups such as `liquid_fuel`: `diesel` for `diesel_b10`."""
    lineage = vocabulary.item(activity, item).lineage
    singles = [name for name in lineage if "group" not in vocabulary.item(activity, name).flags]
    return singles[-1] if singles else item


@cache
def topic(activity: str, item: str) -> str:
    """What a row is a count of: a species, a fuel, a class of vehicle; all people or all waste."""
    if activity == "livestock":
        species = root(activity, item)
        return "cattle" if species.endswith("cattle") else species
    if activity in _UNDIVIDED:
        return activity
    return f"{activity} {root(activity, item)}"


@cache
def lineage(activity: str, item: str) -> tuple[str, ...]:
    """An item, and all that contain it."""
    whole = _WHOLE_ITEMS.get(activity)
    if item == whole:
        return (item,)
    own = vocabulary.item(activity, item).lineage
    has_whole = whole and (activity != "livestock" or topic(activity, item) == whole)
    return (*own, whole) if whole and has_whole else own


def category_contains(wide: pl.Expr, narrow: pl.Expr) -> pl.Expr:
    """A row with no category may be of any."""
    return wide.is_null() | (narrow + ".").str.starts_with(wide + ".").fill_null(False)


def with_lineage(rows: pl.DataFrame) -> pl.DataFrame:
    """For a frame of few rows, or of few distinct items."""
    pairs = rows.select("activity", "item").unique()
    lineages = [list(lineage(activity, item)) for activity, item in pairs.iter_rows()]
    pairs = pairs.with_columns(lineage=pl.Series(lineages, dtype=pl.List(pl.String)))
    return rows.join(pairs, ["activity", "item"], maintain_order="left")


def nested(suffix: str = "_right") -> pl.Expr:
    """For two rows side by side, each `with_lineage`: can they share activity, by their category, item and site?"""
    category, other_category = pl.col("category"), pl.col(f"category{suffix}")
    site, other_site = pl.col("site"), pl.col(f"site{suffix}")
    by_category = category_contains(category, other_category) | category_contains(other_category, category)
    by_item = pl.col("lineage").list.contains(pl.col(f"item{suffix}"))
    by_item |= pl.col(f"lineage{suffix}").list.contains(pl.col("item"))
    by_site = site.is_null() | other_site.is_null() | (site.str.to_lowercase() == other_site.str.to_lowercase())
    return by_category & by_item & by_site
