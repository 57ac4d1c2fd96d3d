"""ICA's livestock censuses. The columns say which species a sheet holds."""

import re
from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import InputError
from ingei.schemas.messages import message
from ingei.schemas.text import fold
from ingei.transforms.sources.parts import common, stocks
from ingei.transforms.sources.publishers import ica_classes
from ingei.transforms.sources.reader import Reader
from ingei.transforms.tabular.checks import slips
from ingei.transforms.tabular.checks.totals import without_totals
from ingei.transforms.tabular.finding.header import Layout
from ingei.transforms.tabular.table import Table

_YEAR = r"( \d{4})?"
_UNDER_1, _OVER_3 = r"(<|menor(es)?( de| a)?) 1 años?", r"(>|mayor(es)?( de| a)?) 3 años"
_OCCUPIED = r"(total )?(de )?(aves )?(capacidad )?ocupada "
_FARMS = r".*\b(fincas?|predios?|instalada|(número|no|n|total)( de)? granjas)\b.*"
# Sums of classes that the sheet also has, by kind of farm.
_SUBTOTALS = r"total (cerdos|porcinos) (granjas )?(comercial|tecnificad).*|total aves capacidad ocupada( \d{4})?"

# Columns that name their own item.
_CATTLE = {
    "cattle_female_under_1": rf"(terneras|bucerras)( {_UNDER_1})?|hembras {_UNDER_1}",
    "cattle_male_under_1": rf"(terneros|bucerros)( {_UNDER_1})?|machos {_UNDER_1}",
    **{
        f"cattle_{sex}_{name}": rf"{spanish} (bufal\w+ )?(de )?{age}"
        for name, age in (("1_2", "1 (a )?2 años"), ("2_3", "2 (a )?3 años"), ("over_3", _OVER_3))
        for sex, spanish in (("female", "hembras"), ("male", "machos"))
    },
}
_POULTRY = {
    "broilers": _OCCUPIED + "engorde",
    "pullets": _OCCUPIED + "levante",
    "layers": _OCCUPIED + "postura",
    "breeder_poultry": _OCCUPIED + "(material genético|reproductoras).*",
    "backyard_poultry": rf"(total )?(de )?aves (de )?traspatio{_YEAR}",
}
_TOTALS = {
    "cattle": rf"(total )?(de )?bovinos{_YEAR}",
    "buffalo": rf"(total )?(de )?(búfalos|bufalinos){_YEAR}",
    "horses": rf"(total )?(de )?(equinos|équidos|caballos){_YEAR}",
    "mules_asses": rf"(total )?(de )?(mulares|asnales|asnares|mulares y asnales){_YEAR}",
    "goats": rf"(total )?(de )?(caprinos|cabras){_YEAR}",
    "sheep": rf"(total )?(de )?(ovinos|ovejas){_YEAR}",
    "swine": rf"(total )?(de )?(porcinos|cerdos){_YEAR}",
    "poultry": rf"total (de )?aves( capacidad ocupada (más|y) (aves )?traspatio)?{_YEAR}",
}
# Columns that may stand several times in a sheet, once for each kind of farm or for each sex.
_PIGS = {
    "breeding_swine": r"(hembras (de )?(cría|reemplazo)|machos reproductores).*",
    "market_swine": r"(lechones|(porcinos |cerdos )?(levante|ceba)).*",
    "backyard_swine": rf"(total )?(cerdos|porcinos) (de )?traspatio{_YEAR}",
}
_PIG_SUMS = {
    "total_breeding_swine": r"total (hembras (de )?(cría|reemplazo)|machos reproductores)",
    "total_market_swine": r"total (porcinos )?levante (y )?ceba",
}
_BY_SEX = {
    f"{item}_by_sex": rf"(total )?((machos|hembras) {name}|{name} (machos|hembras))( .*)?"
    for item, name in (("horses", "equin[oa]s"), ("goats", "caprin[oa]s"), ("sheep", "ovin[oa]s"))
}
_ANIMALS = {**_CATTLE, **_POULTRY, **_TOTALS, **_PIG_SUMS, **_PIGS, **_BY_SEX}
LAYOUT = Layout(
    {
        **common.PLACE,
        "year": common.YEAR,
        "moment": r"mes|fecha( de)?( corte)?|corte|ciclo|semestre|período",
        "unit": common.UNIT,
        **_ANIMALS,
        "row_total": r"total( general| animales)?",
    },
    [common.NAMES_A_PLACE, tuple(_ANIMALS)],
    units=dict.fromkeys((*_ANIMALS, "row_total"), "head"),
    other_measures=r"^((número|no|n|total|cantidad) (de )?)?(fincas|predios|hatos)|sacrificio|ugg|gran ganado",
    ignored=f"{_FARMS}|{_SUBTOTALS}",
)


class _Species(NamedTuple):
    total: str
    parts: dict[int, str]  # column to item
    complete: bool


def _columns(table: Table, fields: dict[str, str]) -> dict[int, str]:
    return {index: item for name, item in fields.items() for index in table.header.columns.get(name, ())}


def _single(table: Table, names: dict[str, str]) -> dict[int, str]:
    return {table.index(name): name for name in names if table.has(name)}


def _pigs(table: Table) -> dict[int, str]:
    """The sums by class if the sheet has them. Else its classes, and backyard pigs unless they have classes too."""
    if all(map(table.has, _PIG_SUMS)):
        return _columns(table, {name: name.removeprefix("total_") for name in _PIG_SUMS})
    parts = _columns(table, {"breeding_swine": "breeding_swine", "market_swine": "market_swine"})
    split = any("traspatio" in fold(table.label(index)) for index in parts)
    return parts if split else parts | _columns(table, {"backyard_swine": "backyard_swine"})


def _species(table: Table) -> list[_Species]:
    classes, birds = _single(table, _CATTLE), _single(table, _POULTRY)
    words = fold(" ".join([*table.header.labels, *table.notes[: table.titles], table.sheet or ""]))
    is_buffalo = not table.has("cattle") and bool(re.search("bucerr|bufal", words))
    herd = dict.fromkeys(classes, "buffalo") if is_buffalo else classes
    found = {
        "buffalo" if is_buffalo else "cattle": (herd, len(herd) == len(_CATTLE)),
        "poultry": (birds, len(birds) == len(_POULTRY)),
        "swine": (_pigs(table), False),
        **{item: (_columns(table, {f"{item}_by_sex": item}), False) for item in ("horses", "goats", "sheep")},
    }
    species = [_Species(total, *found.get(total, ({}, False))) for total in _TOTALS]
    return [kind for kind in species if kind.parts or table.has(kind.total)]


def _refuse_repeated_headers(table: Table, columns: list[int]) -> None:
    """A class may stand once for each kind of farm. Twice under one heading, or under two years, it would double."""
    groups = ["" if common.years_in([group]) else fold(group) for group in table.header.groups]
    headings = [(groups[index], re.sub(r" ?\b\d{4}$", "", fold(table.label(index)))) for index in columns]
    for index, heading in zip(columns, headings, strict=True):
        if headings.count(heading) > 1:
            table.index(table.header.fields[index])


def _report_lone_subtotals(table: Table, species: list[_Species]) -> None:
    """The farms' subtotals are left out because the classes or the total hold those animals. Here neither does."""
    for kind in species:
        if not table.has(kind.total) and all(item.startswith("backyard") for item in kind.parts.values()):
            for label in table.unknown_columns:
                if re.fullmatch(_SUBTOTALS, fold(label)):
                    table.note("unknown_column", table.header.row, column=label)


def _herd(table: Table, rows: pl.DataFrame, values: pl.DataFrame, kind: _Species) -> pl.DataFrame:
    items = {f"c{index}": item for index, item in kind.parts.items()}
    columns = {f"c{index}": index for index in kind.parts}
    found = common.with_remainder(table, rows, values, columns, kind.total, kind.complete)
    item = pl.col("key").replace(items)
    return found.with_columns(item=item, whole_of=pl.lit(kind.total), part=pl.when(item != kind.total).then(item))


def _with_classes_mended(table: Table, values: pl.DataFrame, species: list[_Species]) -> pl.DataFrame:
    """In a sheet of one species, a bare `TOTAL` is that species'."""
    for kind in (kind for kind in species if kind.parts):
        classes = {f"c{index}": index for index in kind.parts}
        if table.has(kind.total):
            values = ica_classes.without_negatives(table, values, classes, kind.total)
        elif table.has("row_total") and len(species) == 1:
            with_total = values.hstack(table.numbers({"row_total": "row_total"}, whole=True))
            values = ica_classes.without_negatives(table, with_total, classes, "row_total").drop("row_total")
    return values


def read(table: Table) -> pl.DataFrame:
    species = _species(table)
    if not species:
        raise InputError(message("census_lacks_total"), table.file)
    parts = {f"c{index}": index for kind in species for index in kind.parts}
    if not all(table.has(kind.total) for kind in species):  # with a total, a doubled class shows by itself
        _refuse_repeated_headers(table, list(parts.values()))
    _report_lone_subtotals(table, species)
    measures: dict[str, str | int] = {**parts, **{kind.total: kind.total for kind in species}}
    table, values = without_totals(table, common.place_columns(table), measures, whole=True, details=["moment"])
    slips.fractions(table, values, measures)
    values = _with_classes_mended(table, values, species)
    common.refuse_negatives(table, values)
    rows = common.place(table).with_columns(
        common.years(table),
        moment=table.text("moment").fill_null(table.text("year")),
        **common.constants(activity="livestock", unit="head"),
    )
    herds = pl.concat(_herd(table, rows, values, kind) for kind in species)
    common.check_row_total(table, herds, "row_total")
    return stocks.averaged(table, herds, [*common.same_place(), "year", "key"])


READER = Reader("ica-livestock", LAYOUT, read, covers="census", is_census=True, one_row_per_place=True)
