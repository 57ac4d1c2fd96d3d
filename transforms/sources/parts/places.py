"""How a file names a municipality: by code, by name, and by department."""

import polars as pl

from ingei.schemas.findings import InputError
from ingei.schemas.messages import joined, message
from ingei.schemas.text import fold
from ingei.transforms.tabular.finding import synonyms
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values import codes

_CODE = r"(código|cód|id)( dane)?( del?)?"
MUNICIPALITY = r"((nombre|nom)( del?)? )?(municipios?|mpio)( nombre)?|dpmp|mpnom|ciudad|municipality"
PLACE: dict[str, str | tuple[str, ...]] = {
    "territory_code": (
        rf"{_CODE} (municipio|mpio|mun|muni)( dane)?|territory code",
        r"(código|cód) (dane|divipola)|divipola|dane|código|cód",
    ),
    "municipality": MUNICIPALITY,
    "department": rf"((nombre|nom|{_CODE})( del?)? )?(departamentos?|dpto|depto|dep)( nombre| código)?|dp|dpnom",
}
NAMES_A_PLACE = ("territory_code", "municipality")
NAMES_A_TERRITORY = (*NAMES_A_PLACE, "department")
_NO_CODE = r"(?i)^(0+|n\.?/?[ad]\.?|-+|sin .*)$"


def place_columns(table: Table) -> list[int]:
    return [index for name in PLACE for index in table.header.columns.get(name, ())]


def _holds_codes(texts: pl.Series) -> bool:
    return texts.str.contains(r"^[='\" ]*(CO)?\d").sum() > texts.count() / 2


def territory_codes(table: Table, texts: pl.Series) -> pl.Series:
    given = texts.set(texts.str.contains(_NO_CODE).fill_null(False), None)
    return table.translate(given, codes.territory, "bad_territory")


def _refuse_two_places(table: Table, columns: list[int]) -> None:
    """Two tables side by side would give the figures of the second to the places of the first."""
    seen: dict[tuple[str, str], int] = {}
    for index in columns:
        first = seen.setdefault((fold(table.header.groups[index]), fold(table.label(index))), index)
        one, other = table.text(first), table.text(index)
        if _holds_codes(one) == _holds_codes(other) and (one != other).any():
            both = joined([repr(table.label(index))] * 2, message("list_and"))
            field = table.header.fields[index]
            raise InputError(message("columns_alike", columns=both, field=field), table.file, table.header.row)


def _departments(table: Table) -> pl.Series:
    found = table.text("")
    for texts in map(table.text, table.header.columns.get("department", ())):
        found = found.fill_null(table.translate(texts, codes.department, "bad_territory"))
    return found


def whole_codes(table: Table, column: str | int) -> pl.Series:
    """A column's texts. A map's `1` for a municipality is `001` of its department, and never a department's code."""
    texts = table.text(column)
    if not texts.count() or not synonyms.is_code_within_department(table.label(column)):
        return texts
    is_short = texts.str.contains(r"^\d{1,3}$").fill_null(False)
    return (_departments(table) + texts.str.zfill(3)).zip_with(is_short, texts).alias(texts.name)


def place(table: Table) -> pl.DataFrame:
    """Code, name and department of each row. Content tells a code from a name: editions swap `MPIO` and `DPMP`."""
    nothing, department = table.text(""), _departments(table)
    columns = [index for name in NAMES_A_PLACE for index in table.header.columns.get(name, ())]
    if len({fold(table.label(index)) for index in columns}) < len(columns):
        _refuse_two_places(table, columns)
    coded: list[pl.Series] = []
    named: list[pl.Series] = []
    for texts in (whole_codes(table, index) for index in columns):
        (coded if _holds_codes(texts) else named).append(texts)
    code = max(coded, key=lambda texts: texts.str.len_chars().sum(), default=nothing)
    is_within_department = code.str.contains(r"^\d{3}$").any() and not code.str.contains(r"\d{4}").any()
    if is_within_department:
        code = (department + code.str.zfill(3)).fill_null(code)
    name = next((texts for texts in named if texts.count()), nothing)
    found = {"territory_code": territory_codes(table, code), "territory_name": name, "department": department}
    return pl.DataFrame(found).with_columns(source_row=table.rows["row"])


def place_of_site(table: Table) -> pl.DataFrame:
    """For a register of sites. In an edition that names no municipality, each row is its department's."""
    rows = place(table)
    names_none = not (rows["territory_code"].count() or rows["territory_name"].count())
    return rows.with_columns(territory_code="department") if names_none else rows


def same_place() -> list[pl.Expr]:
    """Keys for the rows of `place`. A code decides alone: its rows may spell the name in several ways."""
    code = pl.col("territory_code")
    return [code, *(pl.when(code.is_null()).then(name).alias(name) for name in ("territory_name", "department"))]
