"""The `table` source: a row for each territory, and a column for each quantity or each year."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import polars as pl

from ingei.schemas.findings import Findings, InputError
from ingei.schemas.messages import Refusal, message, suggestion
from ingei.schemas.source import Meaning, Source
from ingei.schemas.text import fold, some
from ingei.transforms.sources.across import departments
from ingei.transforms.sources.own import corrections, emissions, headers, meanings, parts, periods, places, words
from ingei.transforms.sources.own.meanings import Column
from ingei.transforms.sources.own.quantities import in_stored_units
from ingei.transforms.sources.parts import common
from ingei.transforms.sources.reader import Reader
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.checks import slips
from ingei.transforms.tabular.checks.totals import labelled, without_totals
from ingei.transforms.tabular.finding.header import ANY_UNIT, Layout
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values import numbers

_ONLY_IF_NAMED = r"(?!)"  # a field that no header matches, but `columns` can name
FIELDS = {
    **common.PLACE,
    "municipality": rf"{common.PLACE['municipality']}|territorio|territory",
    "year": (rf"{common.YEAR}|(año|anio) (del? )?(servicio|corte|reporte|inventario)", r"fecha( de)?( corte)?|date"),
    "unit": common.UNIT,
    "month": periods.MONTH,
    "period": periods.PERIOD,
    **dict.fromkeys(("site", "item", "category", "technology"), _ONLY_IF_NAMED),
}
_DETAILS = ("site", "item", "category", "technology", "month", "period")


def _wanted_unit(meaning: Meaning) -> str:
    """What the file's own statements are converted to. Where that cannot be told, only an `en miles` is heard."""
    try:
        unit = words.unit(words.activity(meaning.activity or ""), meaning.unit or "")
    except Refusal:  # reported when the table is read
        return ANY_UNIT
    period = periods.period_of(unit)
    if period == "yr":
        return unit.rpartition("/")[0]
    return unit if period in (None, "day") else ANY_UNIT


def layout_for(source: Source) -> Layout:
    if not source.values:
        raise InputError(message("table_without_values"), source.path)
    patterns = {meanings.field_of(header): meanings.pattern_of(header) for header in source.values}
    required: list[tuple[str, ...]] = [(field,) for field in patterns]
    return Layout(
        {**patterns, **FIELDS},
        required if source.territory else [common.NAMES_A_TERRITORY, *required],
        ignored=".*",  # `values` says which columns are wanted, so the others are knowingly left
        units={meanings.field_of(header): _wanted_unit(meaning) for header, meaning in source.values.items()},
    )


def _has_any(table: Table, header: str, texts: Sequence[str]) -> pl.Series:
    column = table.text(meanings.position_of(table, header)).fill_null("")
    present = {text: fold(text) for text in column.unique()}
    for text in texts:
        if fold(text) not in present.values():
            near = suggestion(text, filter(None, present))
            table.findings.add("table_filter_matches_nothing", table.file, column=header, text=text, near=near)
    wanted = {fold(text) for text in texts}
    return column.is_in([text for text, folded in present.items() if folded in wanted])


def _filtered(table: Table, label_columns: Sequence[int]) -> Table:
    """The rows that `where` and `where_not` ask for. The file's own total is not theirs, and goes too."""
    wanted = pl.repeat(True, table.rows.height, eager=True)
    for header, texts in table.source.where.items():
        wanted &= _has_any(table, header, texts)
    for header, texts in table.source.where_not.items():
        wanted &= ~_has_any(table, header, texts)
    if wanted.all():
        return table
    wanted &= ~labelled(table, label_columns)
    if not wanted.any():
        raise InputError(message("table_nothing_selected"), table.file)
    table.findings.add("table_rows_left_out", table.file, count=(~wanted).sum(), kept=wanted.sum())
    return table.keep(wanted)


def _without_missing(table: Table, columns: Sequence[Column]) -> Table:
    blanked = []
    for name in (f"c{column.position}" for column in columns):
        is_missing = pl.col(name).str.strip_prefix(cells.NUMBER).is_in(table.source.missing)
        blanked.append(pl.when(~is_missing).then(name).alias(name))
    return replace(table, rows=table.rows.with_columns(blanked))


def _with_other_details(table: Table) -> tuple[Table, list[str]]:
    """A column that the source does not name, such as the sector, may have a row `Total` too."""
    known = table.header.fields
    unnamed = [index for index, label in enumerate(table.header.labels) if label and index not in known]
    others = {f"detail {index}": [index] for index in unnamed if labelled(table, [index]).any()}
    header = table.header._replace(columns=table.header.columns | others)
    return replace(table, header=header), [*_DETAILS, *others]


def _numbers(table: Table, columns: Sequence[Column], label_columns: Sequence[int]) -> tuple[Table, pl.DataFrame]:
    """Without the rows of totals. Counts are read apart: their `1.234` can only be a thousand and more."""
    detailed, details = _with_other_details(table)
    values = table.rows.select("row")
    for are_counts in (True, False):
        group = {c.key: c.position for c in columns if meanings.is_count(c.meaning) == are_counts}
        if not group:
            continue
        kept, read = without_totals(detailed, label_columns, dict(group), whole=are_counts, details=details)
        if are_counts:
            slips.fractions(kept, read, dict(group))
        values = values.join(read.with_columns(kept.rows["row"]), "row", maintain_order="left")
    return table.keep(table.rows["row"].is_in(values["row"].implode())), values.drop("row")


def _in_our_words(columns: Sequence[Column]) -> list[Column]:
    """For comparing columns with one another. An item or unit that each row gives is the same in all of them."""
    understood = []
    for column in columns:
        given = column.meaning
        with suppress(Refusal):  # reported with the rows
            any_unit = words.usual_units(words.activity(given.activity or "")).partition(",")[0]
            filled = given.model_copy(update={"item": given.item or "any", "unit": given.unit or any_unit})
            understood.append(column._replace(meaning=meanings.understood(filled)))
    return understood


def _unused_counts(table: Table, used: Sequence[Column]) -> dict[Column, pl.Series]:
    """Columns of people or animals that the source does not take, but whose header is plain."""
    taken = {column.position for column in used}
    years = {column.meaning.year for column in used}
    found = {}
    for position, label in enumerate(table.header.labels):
        meaning = headers.guess(label) if label and position not in taken else None
        if meaning and meaning.unit:
            year = meanings.year_named(table, position) if len(years) > 1 else next(iter(years), None)
            column = Column(position, label, meaning.model_copy(update={"year": year, "role": table.source.role}))
            read = numbers.readings(table.cells(position))
            found[column] = read.as_counts.alias(column.key)
    return found


def _long(
    table: Table, rows: pl.DataFrame, given: pl.DataFrame, values: pl.DataFrame, columns: Sequence[Column]
) -> pl.DataFrame:
    """A row for each number. What a row's labels say beats what its column does."""
    if not all(column.meaning.year for column in columns):
        rows = rows.with_columns(common.years(table, is_typed=True))
    pieces = []
    for column in columns:
        meaning, key = column.meaning, column.key
        typed = common.as_given(table, column.position, given[key])
        is_changed = values[key] != given[key]
        piece = rows.with_columns(
            *(pl.col(name).fill_null(pl.lit(getattr(meaning, name), pl.String)) for name in meanings.WORDS),
            year=pl.lit(meaning.year, pl.Int32) if meaning.year else "year",
            quantity=values[key],
            source_quantity=pl.coalesce(typed["source_quantity"], pl.when(is_changed).then(given[key])),
            source_unit=typed["source_unit"],
            source_column=pl.lit(column.label),
        )
        piece = periods.of_column(piece, column.label).with_columns(pl.col("unit").fill_null(table.text("unit")))
        pieces.append(piece.filter("wanted").drop_nulls("quantity"))
        empty = rows.filter(given[key].is_null(), "wanted")["source_row"]
        if len(empty):
            table.findings.add("table_empty_cells", table.file, empty[0], column=column.label, rows=some(empty))
    return pl.concat(pieces, how="diagonal").sort("source_row", maintain_order=True)


def _check_rows(table: Table, rows: pl.DataFrame) -> None:
    corrections.refuse(table, rows.filter(corrections.is_wrongly_negative()))
    same = [*common.same_place(), "year", "moment", "site", "label", "item", "category", "technology", "source_column"]
    again = rows.filter(~pl.struct(same).is_first_distinct())["source_row"].unique(maintain_order=True)
    if len(again):
        table.findings.add("table_place_repeated", table.file, again[0], count=len(again), rows=some(again))


def read(table: Table) -> pl.DataFrame:
    columns = meanings.columns(table)
    labels = [meanings.position_of(table, header) for header in table.source.labels]
    others = [index for name in (*_DETAILS, "year") for index in table.header.columns.get(name, ())]
    label_columns = [*common.place_columns(table), *labels] or others or [0]
    table = _without_missing(_filtered(table, label_columns), columns)
    table, given = _numbers(table, columns, label_columns)

    used = _in_our_words(columns)
    unused = _unused_counts(table, used)
    values = parts.checked(table, given.with_columns(unused.values()), used, list(unused))
    values = parts.counted_once(table, values, used)

    about_rows = [
        places.of_table(table),
        periods.of_rows(table),
        meanings.of_rows(table),
        table.text("site").to_frame(),
    ]
    rows = pl.concat(about_rows, how="horizontal")
    if not rows["wanted"].all():
        table.findings.add("table_rows_left_out", table.file, count=(~rows["wanted"]).sum(), kept=rows["wanted"].sum())
    rows = meanings.in_our_words(table, _long(table, rows, given, values, columns))
    if rows.is_empty() and not table.findings.failed:
        raise InputError(message("table_no_numbers"), table.file)
    _check_rows(table, rows)

    unit_of_changed = pl.when(pl.col("source_quantity").is_not_null()).then("unit")
    rows = rows.with_columns(pl.col("source_unit").fill_null(unit_of_changed))
    rows = periods.with_stocks_averaged(table, periods.without_rates(table, rows))
    rows = emissions.as_mass(rows.rename({"gwp": "gwp_set"}), table.file, table.findings)
    rows = places.settled(table, rows)
    corrections.check(table, rows)
    return in_stored_units(rows)


def _without_subtotals(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """A department's row among its municipalities is their sum, unless it was given as a total to share out."""
    is_total = pl.col("role").is_in(["total", "split"]).fill_null(False)
    return pl.concat([departments.without_subtotals(rows.filter(~is_total), findings), rows.filter(is_total)])


READER = Reader(
    "table",
    Layout(FIELDS, [common.NAMES_A_TERRITORY]),
    read,
    recognises=lambda sample: False,  # only its owner can say what it holds; `init` proposes
    finish=_without_subtotals,
    layout_for=layout_for,
    settings=("values", "labels", "where", "where_not", "missing", "territory", "role", "gwp", "unit"),
    is_own=True,
)
