"""Each expected category has a value, or a notation key with its reason."""

from collections.abc import Callable

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME, Inventory, Notation
from ingei.schemas.messages import joined, message
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.tables.totals import Completeness
from ingei.transforms import selection
from ingei.transforms.analysis import wording
from ingei.transforms.analysis.levels import PLACE
from ingei.transforms.analysis.measures import CO2E

NOT_ESTIMATED = message("reason_not_estimated").en  # as it is stored


def expected(inventory: Inventory) -> list[str]:
    """The usual categories, and any finer one for which a key is declared."""
    rows = vocabulary.table("categories", "category")
    marks = ("all",) if inventory.is_organisation else ("all", "yes")
    usual = [code for code, row in rows.items() if row["expected"] in marks]
    above_usual = {ancestor for code in usual for ancestor in vocabulary.ancestors(code)}
    finer = {notation.category for notation in inventory.notation} - above_usual
    return [code for code in rows if code in usual or code in finer]


def in_reach(notation: Notation) -> pl.Expr:
    """Whether a row's `territory_code` and `year` are among those for which the key is declared."""
    applies = selection.in_territories(pl.col("territory_code"), notation.territories) | (not notation.territories)
    return applies & pl.col("year").is_in(notation.years) if notation.years else applies


def in_category(notation: Notation) -> pl.Expr:
    """Whether a row's `category` is the key's, or lies within it."""
    return selection.in_category(notation.category or "")


def with_keys(rows: pl.DataFrame, inventory: Inventory, concerns: Callable[[Notation], pl.Expr]) -> pl.DataFrame:
    """Add `notation_key` and `reason` to the rows whose `co2e_t` is null. The first declaration that applies wins."""
    keys, reasons = [], []
    for notation in inventory.notation:
        applies = pl.when(concerns(notation) & in_reach(notation))
        keys.append(applies.then(pl.lit(notation.key)))
        reasons.append(applies.then(pl.lit(notation.reason)))
    absent = pl.when(pl.col("co2e_t").is_null())
    return rows.with_columns(
        notation_key=absent.then(pl.coalesce(*keys, pl.lit("NE"))),
        reason=absent.then(pl.coalesce(*reasons, pl.lit(NOT_ESTIMATED))),
        declared=pl.coalesce(*keys, pl.lit(None, pl.String)).is_not_null(),
    )


def grid(places: pl.DataFrame, inventory: Inventory, lines: pl.DataFrame) -> pl.DataFrame:
    """Every place, year and line."""
    years = pl.DataFrame({"year": inventory.years}, {"year": pl.Int32})
    places_by_year = places.select(PLACE).join(years, how="cross", maintain_order="left_right")
    return places_by_year.join(lines, how="cross", maintain_order="left_right")


def assess(totals: pl.DataFrame, places: pl.DataFrame, inventory: Inventory) -> DataFrame[Completeness]:
    """For places of one level, from their `totals`."""
    codes, keys = expected(inventory), ["territory_code", "year", "category"]
    values = totals.select(*keys, "substance", "co2e_t").filter(substance=CO2E).filter(pl.col("category").is_in(codes))
    rows = grid(places, inventory, pl.DataFrame({"category": codes}))
    rows = rows.join(values.select(*keys, "co2e_t"), keys, "left", nulls_equal=True, maintain_order="left")
    return Completeness.shaped(with_keys(rows, inventory, in_category))


def report(whole: pl.DataFrame, inventory: Inventory, findings: Findings) -> None:
    """From the completeness of the whole inventory."""
    has_value, with_key = pl.col("co2e_t").is_not_null(), {notation.category for notation in inventory.notation}
    for code in whole.filter("declared", has_value)["category"].unique(maintain_order=True):
        if code in with_key:
            findings.add("key_with_value", FILE_NAME, category=code)
    unknown_in_every_year = (~has_value & ~pl.col("declared")).all().over("category")
    absent = whole.filter(unknown_in_every_year)["category"].unique(maintain_order=True)
    if len(absent):
        findings.add("no_data", names=joined(map(wording.category, absent), "; "))
