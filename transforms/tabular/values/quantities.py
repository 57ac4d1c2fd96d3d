"""A table's columns as numbers: their decimal mark, their codes for no data, and their unit."""

from collections.abc import Collection, Mapping

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import InputError
from ingei.schemas.messages import Message, Refusal, message
from ingei.transforms.tabular.finding.header import ANY_UNIT
from ingei.transforms.tabular.finding.sheets import NO_SOURCE
from ingei.transforms.tabular.text_table import TextTable
from ingei.transforms.tabular.values import conversion, numbers
from ingei.transforms.tabular.values.conversion import Conversion
from ingei.transforms.tabular.values.numbers import Readings


def is_parameter(field: str) -> bool:
    return field.endswith("_pct") or field in vocabulary.ROW_PARAMETERS


def _marks_for(table: TextTable, index: int, has_own_counts: bool) -> set[str]:
    """Parameters are typed apart from the quantities, often by another hand, so they prove nothing about them."""
    if table.source.decimal:
        return {table.source.decimal}
    if table.marks[index] or has_own_counts:
        return table.marks[index]
    fields = table.header.fields
    borrows_any = is_parameter(fields.get(index, ""))
    lenders = [other for other in table.marks if borrows_any or not is_parameter(fields.get(other, ""))]
    return set().union(*(table.marks[other] for other in lenders))


def _check_setting(table: TextTable, index: int, readings: Readings) -> None:
    """The source's `decimal` cannot settle a doubtful number in a column that plainly uses the other mark."""
    mark = table.source.decimal
    against = readings.proving("." if mark == "," else ",")
    if against.any() and readings.ambiguous.any():

        def cause(text: str) -> Message:
            return message("decimal_contradicted", column=table.label(index), text=text, mark=mark)

        table.reject(against, readings.text.alias(str(index)), "decimal_contradicted", cause, alike=True)
    elif against.any():
        table.note("decimal_not_followed", table.header.row, mark=mark)


def _decided(table: TextTable, index: int, readings: Readings, whole: bool | pl.Series) -> pl.Series:
    label, texts = table.label(index), readings.text.alias(str(index))
    by_row = isinstance(whole, pl.Series)
    counts = whole.fill_null(False) if isinstance(whole, pl.Series) else pl.repeat(whole, texts.len(), eager=True)
    marks = _marks_for(table, index, by_row and counts.all())
    values = readings.values(min(marks, default=None))
    unread = values.is_null() & texts.is_not_null()
    table.reject(unread, texts, "bad_number", lambda text: message("cell_not_a_number", column=label, text=text), True)
    if table.source.decimal:
        _check_setting(table, index, readings)
    is_borrowed = not (table.source.decimal or table.marks[index])
    # Another column's decimals are too little to make `2.500` head two and a half.
    breaks_counts = is_borrowed and len(marks) == 1 and (counts & (values != readings.as_counts)).any()
    if (len(marks) == 1 and not breaks_counts) or not readings.ambiguous.any():
        return values
    fix = message("drop_thousands_mark" if table.source is NO_SOURCE else "set_decimal")

    def in_doubt(text: str) -> Message:
        return message("mark_in_doubt", column=label, text=text, fix=fix)

    table.reject(readings.ambiguous & (~counts | breaks_counts), texts, "ambiguous_number", in_doubt, alike=True)
    return readings.as_counts.zip_with(counts, values)


def _without_codes_for_no_data(table: TextTable, index: int, values: pl.Series) -> pl.Series:
    explained = numbers.codes_for_no_data([*table.notes, *table.shared_notes])
    if explained:
        values = values.set(values.is_in(explained).fill_null(False), None)
    nines = numbers.all_nines(values)
    if not nines.any():
        return values
    row, value = table.rows["row"].filter(nines)[0], values.filter(nines)[0]
    key = "nines_left_out" if (values.filter(nines) < 0).any() else "nines_counted"
    table.note(key, row, column=table.label(index), value=value, cells=nines.sum())
    return values.set(nines & (values < 0).fill_null(False), None)


def _wanted_unit(table: TextTable, index: int) -> str | None:
    return table.layout.units.get(table.header.fields.get(index, ""))


def _check_measure(table: TextTable, around: conversion.Surroundings) -> None:
    """The headers of a herd may stand over farms, and those of consumption over subscribers."""
    if table.layout.is_other_measure(around.group):
        raise InputError(message("headed_by_other_measure", text=around.group), table.file, table.header.row)
    footnotes = filter(conversion.is_of_the_figures, around.footnotes)
    for text in () if any(table.header.groups) else (*table.notes[: table.titles], *footnotes):
        if table.layout.is_other_measure(text):
            table.note("titled_as_other_measure", text=text[:100])


def _stated(table: TextTable, index: int, wanted: str) -> Conversion | None:
    head, fields = table.header, table.header.fields
    around = conversion.Surroundings(
        label=head.labels[index],
        group=head.groups[index],
        cell_format=table.looks.cell_formats.get(index, ""),
        titles=[*table.notes[: table.titles], table.sheet or ""],
        footnotes=table.notes[table.titles :],
        shared_notes=table.shared_notes,
        other_headings=[
            f"{head.groups[i]} {label}" for i, label in enumerate(head.labels) if not _wanted_unit(table, i)
        ],
        other_units=[
            table.layout.units[name] for name in fields.values() if table.layout.units.get(name, wanted) != wanted
        ],
        has_months=table.has("month"),
    )
    _check_measure(table, around)
    return conversion.of_column(around, wanted)


def _of_column(table: TextTable, index: int, wanted: str) -> Conversion | None:
    """The source's own `unit` wins over the file, so that a user can overrule a wrong title."""
    try:
        setting = conversion.of_cell(table.source.unit, wanted, False) if table.source.unit else None
    except Refusal as error:
        raise InputError(error.cause, table.file) from None
    try:
        found = _stated(table, index, wanted)
    except Refusal as error:
        if setting is None:
            raise InputError(error.cause, table.file, table.header.row) from None
        table.note("unit_in_doubt", cause=error.cause)
        return setting
    if setting and found and (found.scale, found.unit) != (setting.scale, setting.unit):
        table.note("unit_overruled", stated=found.given or found.unit, setting=table.source.unit)
    if setting is None and found and found.doubt:
        table.note("unit_in_doubt", cause=found.doubt)
    if setting is None and found and found.given:
        table.note("unit_converted", stated=found.given, unit=found.unit, scale=found.scale)
    return setting or found


def _of_unit_column(table: TextTable, wanted: str) -> dict[str, Conversion]:
    found: dict[str, Conversion] = {}

    def meaning(text: str) -> str:
        try:
            found[text] = conversion.of_cell(text, wanted, table.has("month"))
        except Refusal:
            if not any(conversion.fits(text, other) for other in table.layout.units.values()):
                raise  # else it is the unit of another column: of a production, beside an area
        return text

    table.translate(table.text("unit"), meaning, "bad_unit")
    return found


def conversion_by_row(table: TextTable, index: int) -> pl.DataFrame:
    """A row's own unit, where the table has a column of them, comes before what is said of the whole column."""
    wanted = _wanted_unit(table, index)
    has_own_units = wanted not in (None, ANY_UNIT) and table.has("unit")
    own = _of_unit_column(table, wanted) if wanted and has_own_units else {}
    needs_column = not own or not table.text("unit").is_in(list(own)).fill_null(False).all()
    if wanted and needs_column and index not in table.conversions:
        table.conversions[index] = _of_column(table, index, wanted)
    usual = table.conversions.get(index) or Conversion(1.0, (wanted or ANY_UNIT).split("|")[0])
    choices = pl.DataFrame(
        [(each.scale, each.unit, each.given) for each in (usual, *own.values())],
        {"scale": pl.Float64, "unit": pl.String, "given": pl.String},
        orient="row",
    )
    if not own:
        return choices[pl.zeros(table.rows.height, pl.UInt32, eager=True)]
    positions = {text: position for position, text in enumerate(own, start=1)}
    return choices[table.text("unit").replace_strict(positions, default=0, return_dtype=pl.UInt32)]


def read(
    table: TextTable, columns: Mapping[str, str | int], whole: bool | pl.Series, percent: Collection[str]
) -> pl.DataFrame:
    present = {name: table.index(c) for name, c in columns.items() if isinstance(c, int) or table.has(c)}
    readings = {}
    for name, index in present.items():
        text = table.cells(index)
        if "_pct" in name or name in percent:
            text = text.str.strip_suffix("%").str.strip_chars()
        readings[name] = numbers.readings(text)
        table.marks.setdefault(index, set()).update(readings[name].marks)
    values = {}
    for name, index in present.items():
        scale = conversion_by_row(table, index)["scale"] if _wanted_unit(table, index) else None
        is_scaled = scale is not None and (scale != 1).any()  # thousands of head have decimals
        counts = False if is_scaled or is_parameter(name) else whole
        typed = _without_codes_for_no_data(table, index, _decided(table, index, readings[name], counts))
        values[name] = typed * scale if is_scaled else typed
    empty = pl.repeat(None, table.rows.height, dtype=pl.Float64, eager=True)
    return pl.DataFrame({name: values.get(name, empty) for name in columns})
