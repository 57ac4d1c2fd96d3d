"""Finding, in a stored run, the territories and emissions that a user names."""

from collections.abc import Mapping

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import InputError
from ingei.schemas.messages import Message, message, suggestion
from ingei.schemas.stored import Stored
from ingei.schemas.text import fold, some
from ingei.transforms.analysis.measures import TOTAL
from ingei.transforms.selection import in_category
from ingei.transforms.tabular.values import codes


def _with_code(places: pl.DataFrame, text: str) -> pl.DataFrame:
    try:
        code = codes.department(text) or codes.territory(text)
    except ValueError:
        return places.clear()
    return places.filter((pl.col("territory_code") == code) | (pl.col("department_code") == code))


def territories(run: Stored, text: str) -> pl.DataFrame:
    """The run's territories that a code, a name or a department stands for."""
    places = run.table("territories")
    labels = places.select("territory_code", "territory_name").rows()
    named = places.filter(pl.Series([fold(text) in (fold(code), fold(name)) for code, name in labels]))
    if named.height > 1:
        raise InputError(message("names_several_territories", text=text, codes=some(named["territory_code"])))
    coded = _with_code(places, text)
    # Digits are first a code: `76` is the department, though its unallocated remainder has that label too.
    for found in (coded, named) if text.isdigit() else (named, coded):
        if found.height:
            return found
    raise InputError(message("run_lacks_territory", text=text, near=suggestion(text, places["territory_name"])))


def _within(category: str) -> pl.Expr:
    if fold(category) == TOTAL:
        return pl.lit(True)
    code = vocabulary.category_code(category)
    if code is None:
        near = suggestion(category, vocabulary.categories())
        raise InputError(message("explain_unknown_category", text=category, near=near))
    return in_category(code)


def _having(rows: pl.DataFrame, column: str, wanted: str) -> pl.DataFrame:
    """The rows whose `column` is `wanted`, in any of its spellings."""
    spellings = {fold(wanted)}
    if column != "site":
        spellings.add(fold(vocabulary.spellings(column).get(fold(wanted), wanted)))
    matching = [value for value in rows[column].drop_nulls().unique() if fold(value) in spellings]
    return rows.filter(pl.col(column).is_in(matching))


def _nothing_matches(run: Stored, of_year: pl.DataFrame, memo: bool) -> Message:
    there: Message | str = some(of_year["category"].unique().sort(), 40)
    if not there:
        there = message("explain_no_category", years=some(run.manifest["settings"]["years"]))
    return message("no_memo_matches", categories=there) if memo else message("no_emission_matches", categories=there)


def select(
    run: Stored, territory: str, year: int, category: str, memo: bool, filters: Mapping[str, str]
) -> pl.DataFrame:
    """The emission rows to explain, the largest first."""
    is_within = _within(category)
    in_territory = pl.col("territory_code").is_in(territories(run, territory)["territory_code"].implode())
    of_year = run.scan("memo" if memo else "emissions").filter(in_territory, pl.col("year") == year).collect()
    rows = of_year.filter(is_within)
    for column, wanted in filters.items():
        rows = _having(rows, column, wanted)
    if rows.is_empty():
        raise InputError(_nothing_matches(run, of_year, memo))
    sizes = (pl.col("co2e_t").abs(), pl.col("mass_t").abs())
    return rows.sort(*sizes, descending=True, nulls_last=True, maintain_order=True)
