"""The `activity` source: what a compiler types by hand."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import filterfalse

import polars as pl

from ingei.schemas import units
from ingei.schemas.findings import InputError
from ingei.schemas.messages import Refusal, message
from ingei.transforms.sources.own import corrections, emissions, meanings, parameters, periods, places, words
from ingei.transforms.sources.own.quantities import in_stored_units
from ingei.transforms.sources.parts import blanks, common
from ingei.transforms.sources.reader import Reader
from ingei.transforms.tabular.checks import slips
from ingei.transforms.tabular.checks.totals import without_totals
from ingei.transforms.tabular.finding import synonyms
from ingei.transforms.tabular.finding.header import ANY_UNIT, Layout
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values import codes
from ingei.transforms.tabular.values.words import word

_NEEDED_IN_EACH_ROW = ("activity", "item", "quantity", "unit")
LAYOUT = Layout(
    {
        "facility": r"facility|instalación|sede",
        "scope": r"scope|alcance",
        "territory_code": (
            r"territory code|(codigo|cod) (dane )?(del? )?(territorio|municipio|mpio)( dane)?|(codigo|cod) dane",
            r"codigo|divipola|codigo divipola",
            r"territory|territorio|municipio|municipality",
        ),
        "territory_name": r"territory name|nombre (del )?(territorio|municipio)|municipio|territorio|municipality",
        "department": r"department|departamento|(codigo|cod|nombre) (del )?departamento|dpto|depto",
        "year": (r"year|ano|anio|a o|vigencia", r"date|fecha"),
        "month": r"month|mes",
        "period": periods.PERIOD,
        "activity": r"activity|actividad",
        "item": r"item|elemento|rubro|concepto|articulo|producto",
        "quantity": r"quantity|cantidad|valor|amount",
        "unit": r"units?|unidad(es)?( de medida)?",
        "category": r"(ipcc )?category|categoria( ipcc)?",
        "technology": r"technology|tecnologia",
        "site": r"site|sitio|planta",
        "site_territory_code": r"site territory code|(codigo|municipio) (del )?sitio",
        "covers": r"covers|cubre",
        "estimated": r"estimated|estimado",
        "role": r"role|rol",
        "gwp": r"gwp( set)?|pcg",
        "note": r"notes?|notas?|observaciones|observacion|comentarios?",
        "help": r"where to find it|dónde se encuentra",  # marks a line of the form, which may be left unfilled
        **parameters.HEADERS,
    },
    [
        ("territory_code", "territory_name", "department", "facility"),
        ("year",),
        *((name,) for name in _NEEDED_IN_EACH_ROW),
    ],
    ignored_sheets=r"lists|listas",
    units={"quantity": ANY_UNIT},
)
_BETWEEN = "\x1f"  # joins the cells of a row that are understood together
_SCOPES = {f"{prefix}{number}": number for prefix in ("", "scope ", "alcance ") for number in "123"}
_COVERS = {"ghg": "ghg", "gei": "ghg", "pollutants": "pollutants", "contaminantes": "pollutants"}
_YES_NO = {
    **dict.fromkeys(("yes", "si", "true", "verdadero", "1", "x"), "yes"),
    **dict.fromkeys(("no", "false", "falso", "0"), "no"),
}


def _for_activity(table: Table, activities: pl.Series, name: str, meaning: Callable[[str, str], str]) -> pl.Series:
    """The column `name`, whose words mean one thing or another by the row's activity."""
    pairs = (activities + _BETWEEN + table.text(name)).alias(name)  # its name says which cell an error is in
    return table.translate(pairs, lambda pair: meaning(*pair.split(_BETWEEN, 1)), f"bad_{name}")


def _one_of(table: Table, name: str, known: dict[str, str]) -> pl.Series:
    kind = message("own_word_scope") if name == "scope" else message("own_word_of_column", column=name)
    return table.translate(table.text(name), partial(word, kind, known), "bad_value")


def _check_labels(table: Table, frame: pl.DataFrame) -> None:
    measured = frame["activity"] + _BETWEEN + frame["item"] + _BETWEEN + frame["unit"]
    table.translate(measured.alias("unit"), lambda text: words.check_label(*text.split(_BETWEEN)), "bad_unit")


def _check_quantities(table: Table, rows: pl.DataFrame) -> None:
    given = table.text("quantity")
    is_unknown = given.is_not_null() & rows["quantity"].is_null() & ~given.str.contains(r"\d")
    table.reject(is_unknown, given, "missing_value", lambda text: message("own_quantity_unknown", text=text))
    is_negative = rows.select(corrections.is_wrongly_negative()).to_series()
    table.reject(is_negative, given, "negative", lambda text: message("own_quantity_negative", text=text))


def _places(table: Table, of_facilities: bool) -> pl.DataFrame:
    """An organisation's facilities are free text, in either column."""
    columns = [name for name in ("territory_code", "territory_name", "department") if table.has(name)]
    if of_facilities:
        column = "facility" if table.has("facility") else columns[0]
        table.require(column)
        named = {"territory_code": table.text(column), "territory_name": table.text("territory_name")}
        return pl.DataFrame(named).with_columns(department=pl.lit(None, pl.String))
    if table.has("scope") or not columns:
        raise InputError(message("own_columns_of_organisation"), table.file)
    is_nowhere = pl.DataFrame([table.cells(name) for name in columns]).select(pl.all_horizontal(pl.all().is_null()))
    table.keep(is_nowhere.to_series()).require(columns[0])
    return places.typed(table, common.whole_codes(table, "territory_code"), table.text("territory_name"))


def _are_counts(table: Table) -> pl.Series:
    """The rows of animals, people or vehicles, whose `1.234` can only be a thousand and more."""
    counted = [units.dimension(name) for name in meanings.COUNTED_IN]
    found = []
    for text in table.text("unit").drop_nulls().unique():
        with suppress(Refusal):  # reported with the row's activity
            found += [text] if units.parse(text).dimension in counted else []
    return table.text("unit").is_in(found).fill_null(False)


def _data_rows(table: Table) -> tuple[Table, pl.DataFrame]:
    """The rows that are not totals, with their quantity and parameters."""
    details = ["facility", "territory_code", "territory_name", "site", "month", "period"]
    labels = ["territory_code", "territory_name", "facility", "activity"]
    measures = {"quantity": "quantity"}
    table, values = without_totals(table, labels, measures, _are_counts(table), unless="item", details=details)
    are_counts = _are_counts(table)
    if are_counts.any():
        slips.fractions(table.keep(are_counts), values.filter(are_counts), measures)
    return table, values.hstack(parameters.read(table))


def _for_the_year(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """A typed row covers only itself, so a month that has no row is not missed."""
    if rows["moment"].count():
        rows = periods.with_stocks_averaged(table, periods.without_rates(table, rows))
    return rows.drop("months", "moment", strict=False)


def read(table: Table, of_facilities: bool = False) -> pl.DataFrame:
    for label in filterfalse(synonyms.is_of_map, table.unknown_columns):
        table.findings.add("unknown_column", table.file, table.header.row, column=label)
    table = table.keep(table.cells("quantity").is_not_null() | table.cells("help").is_null())
    if table.rows.is_empty():
        return pl.DataFrame(schema={"source_row": pl.Int32})
    table, values = _data_rows(table)
    years = blanks.with_years(table, "year", table.years("year"), is_typed=True)
    for name in _NEEDED_IN_EACH_ROW:
        table.require(name)

    activities = table.translate(table.text("activity"), words.activity, "bad_activity")
    items = _for_activity(table, activities, "item", words.item)
    source = table.source
    rows = _places(table, of_facilities).with_columns(
        *parameters.of_rows(table, values, items),
        *periods.of_rows(table),
        values["quantity"],
        _one_of(table, "scope", _SCOPES).cast(pl.Int32),
        table.translate(table.text("site_territory_code"), codes.territory, "bad_territory"),
        table.translate(table.text("category"), words.category, "bad_category"),
        _one_of(table, "covers", _COVERS),
        _one_of(table, "estimated", _YES_NO) == "yes",
        _for_activity(table, activities, "unit", words.unit),
        _for_activity(table, activities, "technology", words.technology),
        table.text("site"),
        table.text("note"),
        years,
        activities,
        items,
        role=pl.coalesce(table.translate(table.text("role"), words.role, "bad_value"), pl.lit(source.role)),
        gwp_set=pl.coalesce(table.translate(table.text("gwp"), words.gwp_set, "bad_value"), pl.lit(source.gwp)),
        source_row=table.rows["row"],
    )
    rows = rows.with_columns(source_item=words.as_typed(pl.lit(table.text("item"))))
    _check_quantities(table, rows)
    _check_labels(table, rows)
    rows = in_stored_units(emissions.as_mass(_for_the_year(table, rows), table.file, table.findings))
    rows = rows if of_facilities else places.settled(table, rows)
    corrections.check(table, rows)
    return rows


READER = Reader(
    "activity", LAYOUT, read, read_facilities=partial(read, of_facilities=True), settings=("role", "gwp"), is_own=True
)
