"""DANE: the list of municipalities, population projections and value added."""

import re
from dataclasses import replace

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.messages import message
from ingei.schemas.text import fold
from ingei.transforms.sources import signs
from ingei.transforms.sources.parts import common, stocks
from ingei.transforms.sources.reader import Reader, Sample
from ingei.transforms.tabular.checks import account, slips
from ingei.transforms.tabular.checks.subtotals import ROUNDING, step_of
from ingei.transforms.tabular.checks.totals import labelled, without_totals
from ingei.transforms.tabular.finding import synonyms
from ingei.transforms.tabular.finding.header import Layout
from ingei.transforms.tabular.table import Table, tables, year_of
from ingei.transforms.tabular.values.dates import YEAR_HEADER

_AREAS = {"urban": r"cabeceras?|urban\w*", "rural": r"rural\w*|resto|centros? poblados?", "total": "total"}

DIVIPOLA = Layout(
    {
        **common.PLACE,
        "territory_code": (*common.PLACE["territory_code"][:1], "municipio código", "código dane|divipola"),
    },
    [("territory_code",), ("municipality",)],
    ignored=r".*",
)
POPULATION = Layout(
    {
        **common.PLACE,
        "year": common.YEAR,
        "area": r"área( geográfica)?|zona|clase",
        "population": (r"población( total)?|total población|population", r"total( general)?"),
        "years": YEAR_HEADER,
        "unit": common.UNIT,
        "sex": r"sexo|género",
        "age": r"(grupos? (de )?)?edad(es)?",
        "moment": r"mes|fecha",
    },
    [common.NAMES_A_PLACE, ("population", "years")],
    units={"population": "person", "years": "person"},
    other_measures=r"hogares|viviendas|densidad|tasas? de crecimiento",
    ignored=r"(total )?(hombres|mujeres)\b.*|total \d+( .*)?",  # other cuts of the same people
)
_SECTORS = {
    "primary": r"(actividades|sector) primari[oa]s?",
    "secondary": r"(actividades|sector) secundari[oa]s?",
    "tertiary": r"(actividades|sector) terciari[oa]s?",
}
VALUE_ADDED = Layout(
    {
        **common.PLACE,
        "year": common.YEAR,
        "unit": common.UNIT,
        "value": r"valor agregado( total| \d{4}p?r?)?",
        "years": YEAR_HEADER,
        **_SECTORS,
    },
    [common.NAMES_A_PLACE, ("value", "years")],
    units=dict.fromkeys(("value", "years", *_SECTORS), "COP_1e9"),
    other_measures=r"per cápita|por habitante|tasas? de crecimiento",
    ignored=r"peso relativo.*|grado de importancia.*",
)


def divipola(table: Table) -> pl.DataFrame:
    return common.place(table).drop_nulls(["territory_code", "territory_name"])


def _by_year_columns(table: Table, whole: bool) -> pl.DataFrame:
    """A wide table in long form, with the merged header above each column in `group`."""
    columns: dict[str, str | int] = {str(index): index for index in table.header.columns["years"]}
    table, values = without_totals(table, common.place_columns(table), columns, whole, details=("sex", "age"))
    common.refuse_negatives(table, values)
    if whole:
        slips.fractions(table, values, columns)
    year = {key: year_of(table.label(int(key)).partition("(")[0].strip()) for key in columns}
    group = {key: table.header.groups[int(key)] for key in columns}
    rows = common.place(table).with_columns(area_name=table.text("area"), cut=_cut(table))
    return common.long(table, rows, values, columns).with_columns(
        year=pl.col("key").replace_strict(year, return_dtype=pl.Int32), group=pl.col("key").replace_strict(group)
    )


def _cut(table: Table) -> pl.Series:
    """The sex and age of each row, in the editions that split by them."""
    return table.text("sex").fill_null("") + table.text("age").fill_null("")


def _population_rows(table: Table) -> pl.DataFrame:
    if table.has("area"):
        texts = table.text("area")
        unknown = common.classify(texts, _AREAS).is_null() & ~labelled(table, common.place_columns(table))
        has_place = pl.any_horizontal(pl.col(f"c{index}").is_not_null() for index in common.place_columns(table))
        unknown &= table.rows.select(has_place).to_series()
        table.reject(unknown, texts, "bad_value", lambda text: message("not_an_area", text=text))
    if not table.has("population"):
        rows = _by_year_columns(table, whole=True)
        areas = common.classify(rows["area_name"], _AREAS).fill_null(common.classify(rows["group"], _AREAS))
        return rows.with_columns(item=areas.fill_null("total"))
    people = {"people": "population"}
    table, values = without_totals(table, common.place_columns(table), people, whole=True, details=("sex", "age"))
    common.refuse_negatives(table, values)
    slips.fractions(table, values, people)
    rows = common.place(table).with_columns(
        common.years(table),
        item=common.classify(table.text("area"), _AREAS).fill_null("total"),
        cut=_cut(table),
        moment=table.text("moment").fill_null(table.text("year")),
    )
    rows = common.long(table, rows, values, people)
    return stocks.averaged(table, rows, [*common.same_place(), "year", "item", "cut"])


def _with_cuts_added(rows: pl.DataFrame) -> pl.DataFrame:
    """One row for each place, year and area. A row that stands twice is left, to be refused as an overlap."""
    if rows["cut"].n_unique() <= 1:
        return rows
    keys = [*common.same_place(), pl.col("year"), pl.col("item")]
    occurrence = pl.int_range(pl.len()).over(*keys, "cut")
    rows = rows.with_columns(occurrence=occurrence)
    added = rows.with_columns(pl.col("quantity").sum().over(*keys, "occurrence"), source_quantity=None)
    return added.filter(pl.struct(*keys, "occurrence").is_first_distinct())


def population(table: Table) -> pl.DataFrame:
    """Urban and rural population. A municipality's total is checked, and kept only where it has no split."""
    is_total, keys = pl.col("item") == "total", [*common.same_place(), pl.col("year")]
    rows = _with_cuts_added(_population_rows(table)).with_columns(
        added=pl.col("quantity").filter(~is_total).sum().over(keys),
        areas=pl.col("item").filter(~is_total).n_unique().over(keys),
    )
    step = step_of(table, "population" if table.has("population") else table.header.columns["years"][0])
    gap = pl.col("quantity") - pl.col("added")
    differs = is_total & (pl.col("areas") > 0) & (gap.abs() > 2 * ROUNDING * step)
    has_rest = differs & (pl.col("areas") == 1) & (gap > 0)
    for key, where in (("row_total_larger", has_rest), ("row_total_mismatch", differs & ~has_rest)):
        wrong = rows.filter(where).select("added", "source_column", row="source_row", total="quantity")
        if wrong.height:
            slips.report_mismatches(table, key, wrong["source_column"][0], wrong)
    return rows.filter(~is_total | (pl.col("areas") == 0) | has_rest).with_columns(
        **common.constants(activity="population", unit="person", whole_of="people"),
        part=pl.when(~is_total).then("item"),
        lone_total=is_total & (pl.col("areas") == 0) & pl.col("territory_code").is_null(),
        quantity=pl.when(is_total).then(gap).otherwise("quantity"),
    )


def _of_one_year(table: Table) -> pl.DataFrame:
    """The total, and its three sectors where the sheet has them."""
    measures: dict[str, str | int] = {name: name for name in ("value", *_SECTORS) if table.has(name)}
    table, values = without_totals(table, common.place_columns(table), measures)
    if all(map(table.has, _SECTORS)):
        slips.parts(table, values, list(_SECTORS), "value")
    # The title also has the base year of the prices.
    titled = re.search(r"\bano (\d{4})", fold(" ".join(table.notes[: table.titles])))
    year = pl.lit(int(titled[1]), pl.Int32) if titled and not table.has("year") else common.years(table)
    rows = common.long(table, common.place(table).with_columns(year=year), values, measures)
    return rows.with_columns(item=pl.col("key").replace("value", "total"))


def value_added(table: Table) -> pl.DataFrame:
    """In thousand million current pesos, as DANE publishes it. The sectors are proxies, so that no sum doubles."""
    if table.has("years"):
        rows = _by_year_columns(table, whole=False)
        rows = rows.with_columns(item=common.classify(rows["group"], _SECTORS).fill_null("total"))
    else:
        rows = _of_one_year(table)
    is_total = pl.col("item") == "total"
    return rows.with_columns(
        activity=pl.when(is_total).then(pl.lit("value_added")).otherwise(pl.lit("proxy")),
        item=pl.when(is_total).then("item").otherwise("value_added_" + pl.col("item")),
        unit=pl.when(is_total).then(pl.lit("COP_1e9")).otherwise(pl.lit("1")),
    )


def _is_list_of_names(sample: Sample) -> bool:
    """Most files have a code and a name. DIVIPOLA has little else, and no amounts but those that describe a place."""
    is_map = sample.path.suffix.lower().endswith("json") and any(map(synonyms.is_of_map, sample.header.labels))
    if is_map or sum(map(bool, sample.header.labels)) > sample.header.matches + 5:
        return False
    layout = replace(DIVIPOLA, ignored=r"(área|superficie|extensión|categoría|región|clase|tipo)\b.*")
    table = next(tables(sample.path, sample.path.name, layout, None, Findings()))
    account.report_unused(table)
    return all(finding.code != "unknown_column" for finding in table.findings)


def _is_of_people(sample: Sample) -> bool:
    """Herds are populations too, and a service's table gives the population that it serves."""
    of_others = r"bovin|porcin|animal|pecuari|avícola|ganad|atendid|servid|beneficiad|afectad|cubiert|escolar|carcelari"
    return signs.among([sample.text], rf"\w*(poblaci(?!on ({of_others}))|cabecera)\w*")


DIVIPOLA_READER = Reader("dane-divipola", DIVIPOLA, divipola, _is_list_of_names, gives="names", names_rank=1)
POPULATION_READER = Reader(
    "dane-population",
    POPULATION,
    population,
    recognises=_is_of_people,
    names_rank=0,  # it writes them in lower case, as reports want them
    is_census=True,
    one_row_per_place=True,
    is_series=True,
)
VALUE_ADDED_READER = Reader(
    "dane-value-added",
    VALUE_ADDED,
    value_added,
    recognises=lambda sample: "valor agregado" in sample.text,
    names_rank=1,
    one_row_per_place=True,
    is_series=True,
    may_lag=True,  # it is published two years late
)
