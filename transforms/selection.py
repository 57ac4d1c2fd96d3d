"""Which activity rows an inventory's settings single out. Preparing and calculating must agree on them."""

import re
from collections.abc import Sequence
from functools import cache

import polars as pl

from ingei import data
from ingei.schemas import vocabulary
from ingei.schemas.inventory import Inventory
from ingei.schemas.messages import Message
from ingei.schemas.text import fold
from ingei.transforms import trees
from ingei.transforms.frames import mapped

COUNTRY = "CO"
NOTHING = "nothing"  # as `covers`: the row is kept, and feeds no emission
OF_DEPARTMENT = (pl.col("territory_code").str.len_chars() == 2) & (pl.col("territory_code") != COUNTRY)
SITE_MARK = " @ "  # in a subject, the user's name for a site follows this


@cache
def municipality_counts() -> dict[str, int]:
    """How many municipalities and non-municipalised areas each department has."""
    return {row["department"]: int(row["count"]) for row in data.rows("municipalities.csv")}


def subject_name(subject: str) -> Message:
    """A unit of coverage in words: `fuel_combustion natural_gas 1.A.4.b` is "natural gas (1.A.4.b)"."""
    ours, _, site = subject.partition(SITE_MARK)
    words = ours.split()
    codes = [word for word in words if re.fullmatch(r"\d(\.\w+)*", word)]
    words = [word for word in words if word not in codes]
    if len(words) > 1 and words[0] in ("fuel_combustion", "reported_emission"):
        words = words[1:]  # the fuel or the gas says enough
    spanish = vocabulary.in_spanish() | {"cattle": "bovinos"}
    place = f" ({', '.join([*codes, site] if site else codes)})" if codes or site else ""
    english = ", ".join(word.replace("_", " ") for word in words)
    return Message("", english + place, ", ".join(spanish.get(word, word) for word in words) + place)


def in_territories(code: pl.Expr, chosen: Sequence[str]) -> pl.Expr:
    """A department has its municipalities. Where none is chosen, all are."""
    return code.is_in(chosen) | code.str.head(2).is_in(chosen) if chosen else code.is_not_null()


def is_selected(code: pl.Expr, inventory: Inventory) -> pl.Expr:
    return in_territories(code, inventory.territories)


def in_category(code: str) -> pl.Expr:
    """Whether a row's `category` is this one, or lies within it."""
    return trees.category_contains(pl.lit(code), pl.col("category"))


def decays(activity: pl.DataFrame, inventory: Inventory) -> pl.Expr:
    """True for landfill rows under first-order decay, as opposed to methane commitment."""
    chosen = {fold(site.name): site.method for site in inventory.waste.sites}
    names = activity["site"].drop_nulls().unique() if chosen else ()
    method = mapped("site", {name: chosen.get(fold(name)) for name in names}).fill_null(inventory.landfill_method)
    return (pl.col("activity") == "waste_disposal") & (method == "decay")
