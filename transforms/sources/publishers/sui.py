"""SUI's consumption reports for natural gas and electricity, wide or long."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Findings, InputError
from ingei.schemas.messages import Refusal, message
from ingei.schemas.text import fold, some
from ingei.transforms.sources import signs
from ingei.transforms.sources.parts import common
from ingei.transforms.sources.publishers import sui_report, sui_service
from ingei.transforms.sources.publishers.sui_service import ELECTRICITY, GAS, Service
from ingei.transforms.sources.reader import Reader, Sample
from ingei.transforms.tabular.checks import slips
from ingei.transforms.tabular.checks.subtotals import ROUNDING, step_of
from ingei.transforms.tabular.checks.totals import without_totals
from ingei.transforms.tabular.finding.header import Layout, unaccented
from ingei.transforms.tabular.table import Table, tables
from ingei.transforms.tabular.values import dates


class _Use(NamedTuple):
    category: str
    pattern: str


RESIDENTIAL, UNSPECIFIED = "1.A.4.b", "1.A.5.a"
_STRATA = {f"stratum_{number}": rf"(estrato|est|e) ?{number}" for number in range(1, 7)}
_USES = {
    "industrial": _Use("1.A.2.m", r"industrial(es)?|industrias?"),
    "commercial": _Use("1.A.4.a", r"comercial(es)?|comercio"),
    "official": _Use("1.A.4.a", r"oficial(es)?|institucional"),
    "special": _Use("1.A.4.a", r"especial(es)?( asistencial| educativo)?"),
    "lighting": _Use("1.A.4.a", r"alumbrado( público)?"),
    "vehicles": _Use("1.A.3.b", r"gnv|gncv|(gas natural )?vehicular"),
    "power": _Use("1.A.1.a", r"termoeléctric[oa]s?|térmic[oa]s?"),
    "refinery": _Use("1.A.1.b", r"refinerías?"),
    "petrochemical": _Use("1.A.2.c", r"petroquímic[oa]"),
    "farming": _Use("1.A.4.c", r"agrícola|agropecuario|riego"),
    "other": _Use(UNSPECIFIED, r"otros?|provisional"),
}
_SUBTOTALS = {"residential": r"(total )?residencial", "non_residential": r"(total )?no residencial"}
_MEASURES = {**_STRATA, **{name: use.pattern for name, use in _USES.items()}, **_SUBTOTALS}
_CATEGORIES = {name: use.category for name, use in _USES.items()} | dict.fromkeys(
    [*_STRATA, "residential"], RESIDENTIAL
)
_AREAS = {"": r"total|tod[oa]s", "urban": r"urban\w*|cabecera", "rural": r"rural\w*", "village": r"centros?"}
LAYOUT = Layout(
    {
        **common.PLACE,
        "year": common.YEAR,
        "month": (r"mes|período|month", r"trimestre|fecha"),
        "area": r"ubicación|zona|área",
        "company": r"(nombre )?empresa|prestador|comercializador",
        "variable": r"variable( calculada)?",
        "use": r"(tipo de |clase de )?uso|sector( de consumo)?|tipo (de )?usuario|estrato (o )?(uso|sector)",
        "stratum": r"estrato",
        "unit": (common.UNIT, r"unidad(es)? (del? )?consumo"),
        "row_total": r"total( general)?",
        "consumption": r"(total )?consumos?( total| facturado)?",
        **{name: rf"(consumos? )?({pattern})" for name, pattern in _MEASURES.items()},
    },
    [("consumption", *_MEASURES), (*common.NAMES_A_PLACE, "company")],
    units=dict.fromkeys(("consumption", "row_total", *_MEASURES), GAS.units),
    other_measures=r"(número|cantidad|total) de (suscriptores|usuarios)|promedio (mensual|diario)",
    ignored=r".*\b(suscriptor(es)?|usuarios|valor|tarifa|factura\w*|subsidios?|promedio)\b.*",
)


def _period(table: Table) -> dict[str, pl.Series | pl.Expr]:
    """The `year`, `months` and `area` of each row: from its own columns, or else from the export's footer."""
    try:
        stated_year = sui_report.parameter(table, "a ?n?o|anio")
        stated_period = sui_report.parameter(table, "per ?i?odo|mes")
        year = dates.year_of(stated_year) if stated_year else None
        months = dates.months_of(stated_period) if stated_period else common.month_of_table(table)
    except Refusal as error:
        raise InputError(message("in_footer", cause=error.cause), table.file) from None
    if year and table.source.year not in (None, year):
        raise InputError(message("year_contradicted", year=year, setting=table.source.year), table.file)
    areas = table.text("area").fill_null(pl.lit(sui_report.parameter(table, "ubicaci ?o?n"), pl.String))
    is_dated = table.has("month") and not table.has("year") and common.years_in(table.text("month").head(1))
    if is_dated:
        years: pl.Series | pl.Expr = common.years_of_periods(table, "month")
    else:
        years = pl.lit(year, pl.Int32) if year and not table.has("year") else common.years(table)
    return {
        "year": years,
        "months": common.months(table) if table.has("month") else pl.lit(months, pl.Int32),
        "area": common.classify(areas, _AREAS).fill_null(areas).replace("", None),
    }


def _refuse_repeated_headers(table: Table, columns: dict[str, int]) -> None:
    """Two kinds of `Especial` add up. One header twice is two years, areas or measures, and we cannot tell which."""
    labels = [fold(table.label(index)) for index in columns.values()]
    for key, label in zip(columns, labels, strict=True):
        if labels.count(label) > 1:
            table.index(key.partition(":")[0])


def _wide(table: Table) -> pl.DataFrame:
    columns = {f"{name}:{index}": index for name in (*_STRATA, *_USES) for index in table.header.columns.get(name, ())}
    _refuse_repeated_headers(table, columns)
    measures: dict[str, str | int] = {**columns, **{name: name for name in _SUBTOTALS}}
    table, values = without_totals(table, common.place_columns(table), measures, details=["company", "month"])
    rows = common.place(table).with_columns(**_period(table), note=table.text("company"))
    homes = {key: index for key, index in columns.items() if key.startswith("stratum")}
    others = {key: index for key, index in columns.items() if key not in homes}
    found = pl.concat(
        common.with_remainder(table, rows, values, parts, total, complete=total == "residential")
        for total, parts in (("residential", homes), ("non_residential", others))
        if parts or table.has(total)
    )
    common.check_row_total(table, found, "consumption" if table.has("consumption") else "row_total")
    return found.with_columns(kind=pl.col("key").str.replace(":.*", ""))


def _kinds(table: Table, uses: pl.Series) -> pl.Series:
    strata = {name: rf"^(residencial )?(estrato |est |e)?{name[-1]}" for name in _STRATA}
    patterns = {
        "non_residential": "no residencial",
        **strata,
        "residential": r"residencial(es)?|^(medio|bajo|alto)",
        **{name: unaccented(use.pattern) for name, use in _USES.items()},
        "total": "(sub)?total",
    }
    kinds = common.classify(uses, patterns)
    unknown = common.unclassified(uses.fill_null(""), kinds)
    if unknown:
        table.findings.add("unknown_use", table.file, uses=some(map(repr, unknown)))
    by_stratum = common.classify(table.text("stratum"), strata).fill_null(kinds)
    return by_stratum.zip_with(kinds.eq_missing("residential"), kinds)


def _without_subtotals(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """A row called total gives way to its parts. So does a plain `Residencial` that is the sum of its strata."""
    keys = [*common.same_place(), *map(pl.col, ("year", "months", "area", "note"))]
    is_home = pl.col("kind").is_in([*_STRATA, "residential"]).fill_null(False)
    is_grand_total = pl.col("kind").eq_missing("total")
    is_group = pl.col("kind").is_in(list(_SUBTOTALS)).fill_null(False)
    is_detail = ~pl.col("subtotal") & ~is_group
    rows = rows.with_columns(
        has_other_rows=(~is_grand_total).any().over(keys),
        has_plain_rows=(~pl.col("subtotal")).any().over(*keys, is_home),
        details=is_detail.sum().over(*keys, is_home),
        added=pl.col("quantity").filter(is_detail).sum().over(*keys, is_home),
    )
    rounding = ROUNDING * pl.col("details") * step_of(table, "consumption")
    has_details, gap = is_group & (pl.col("details") > 0), pl.col("quantity") - pl.col("added")
    is_their_sum = has_details & (gap.abs() <= rounding)
    has_parts = pl.when(is_grand_total).then("has_other_rows").otherwise("has_plain_rows")
    is_dropped = (pl.col("subtotal") & has_parts) | is_their_sum
    dropped = rows.filter(is_dropped)
    if dropped.height:
        table.note("subtotal_rows", dropped["source_row"][0], rows=dropped.height)
    wrong = dropped.filter(has_details, ~is_their_sum).select("added", row="source_row", total="quantity")
    slips.report_mismatches(table, "row_total_mismatch", table.label("consumption"), wrong)
    for row in rows.filter(~is_dropped, has_details, gap > 0)["source_row"].head(1):
        table.note("may_be_total", row)
    return rows.filter(~is_dropped)


def _long(table: Table) -> pl.DataFrame:
    details = ["company", "month", "stratum"] if table.has("use") else ["company", "month"]
    table, values = without_totals(table, common.place_columns(table), {"quantity": "consumption"}, details=details)
    uses = table.text("use").fill_null(table.text("stratum"))
    rows = common.place(table).with_columns(
        **_period(table),
        kind=_kinds(table, uses),
        subtotal=common.says(uses, r"^(sub ?)?total"),
        note=table.text("company"),
    )
    rows = common.long(table, rows, values, {"quantity": "consumption"})
    kept = _without_subtotals(table, rows)
    return kept.with_columns(lone_total=pl.col("subtotal") & pl.col("territory_code").is_null())


def read(service: Service, table: Table) -> pl.DataFrame:
    """Negative figures are billing corrections, and count."""
    table = sui_report.of_consumption(table)
    sui_service.refuse_other_things(table, service)
    if sui_service.service_of(table) not in (None, service) or sui_service.is_of_water(table):
        table.note("other_service", kind=table.source.kind)
    rows = _wide(table) if any(map(table.has, _MEASURES)) else _long(table)
    negative = rows.filter(pl.col("quantity") < 0)
    if negative.height:
        table.findings.add("corrections", table.file, negative["source_row"][0], cells=negative.height)
    category = pl.col("kind").replace_strict(_CATEGORIES, default=UNSPECIFIED)
    return rows.with_columns(
        **common.constants(activity=service.activity, item=service.item),
        unit="unit_read",
        category=category,
        whole_of=(category == RESIDENTIAL).cast(pl.String),
        part=pl.when(~pl.col("kind").is_in([*_SUBTOTALS, "total"])).then("kind"),
    )


def _is_by_use(sample: Sample) -> bool:
    """Any table may have a `Consumo`. SUI's is cut by stratum or use, or says what it is."""
    is_cut = any(name in sample.header.columns for name in ("use", "stratum", "variable", *_MEASURES))
    return is_cut or signs.anywhere(sample, r"sui|superservicios")


def _is_of(service: Service, sample: Sample) -> bool:
    """What the export says of its service; else what its name says."""
    if not _is_by_use(sample):
        return False
    table = next(tables(sample.path, sample.path.name, LAYOUT, None, Findings()))
    shown = sui_service.service_of(table)
    if sui_service.is_of_water(table):
        return False
    if shown is GAS and not sui_service.names_gas(table):
        shown = None
    if shown is None:
        if sui_service.says_otherwise(table):
            return False
        named = [each for each in (GAS, ELECTRICITY) if signs.among([signs.name_of(sample.path)], each.names)]
        shown = named[0] if len(named) == 1 else None
    if shown is None:
        raise InputError(message("service_in_doubt"))
    sui_service.refuse_other_things(table, shown)
    return shown is service


def _reader(kind: str, service: Service) -> Reader:
    return Reader(
        kind,
        replace(LAYOUT, units=dict.fromkeys(LAYOUT.units, service.units)),
        partial(read, service),
        partial(_is_of, service),
        settings=("unit",),
        covers="census",
        is_census=True,
        is_metered=True,
        may_end_early=True,
    )


GAS_READER = _reader("sui-gas", GAS)
ELECTRICITY_READER = _reader("sui-electricity", ELECTRICITY)
