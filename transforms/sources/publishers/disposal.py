"""Superservicios: the national disposal report, and the open-data table of waste generated."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.text import fold, some
from ingei.transforms.sources import signs
from ingei.transforms.sources.parts import common
from ingei.transforms.sources.reader import Reader, Sample
from ingei.transforms.tabular.checks.totals import without_totals
from ingei.transforms.tabular.finding.header import Layout
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values.conversion import DAYS_IN_YEAR

_SERVED = r"( atendido| área de prestación)"
_TONNES = r"(t|ton|toneladas)"
_STREAMS = {
    "cleaning": r"(toneladas de )?limpieza urbana",
    "sweeping": r"(toneladas de )?barrido.*",
    "refuse": r"(toneladas de )?residuos no aprovechables",
    "rejects": r"toneladas del? rechazo.*",
}
LAYOUT = Layout(
    {
        "site_territory_code": r"(cód|código) dane (del )?(municipio )?(sitio( ubicación)?|ubicación( del)?( sitio)?)",
        "territory_code": (r"(cód|código) dane( municipio)? atendido", *common.PLACE["territory_code"]),
        "municipality": (rf"munici?pio{_SERVED}", r"munici?pio"),
        "department": (rf"departamento{_SERVED}", r"departamento"),
        "year": (common.YEAR, r"año del cargue"),
        "month": r"mes",
        "company": r"(nombre )?(empresa|prestador)",
        "site": (r"nombre (del )?sitio.*", r"no de sitio destino|sitio( de disposición final)?"),
        "destination": r"tipo de sitio destino",
        "site_type": r"tipo (de )?(sitio|sistema|disposición).*",
        "unit": common.UNIT,
        "daily": (
            rf"(promedio )?(de )?{_TONNES}( dispuestas| promedio)? ((por |al )?día|diarias)( promedio)?",
            r"promedio diario|(promedio )?(kg|kilos|kilogramos) (por |al )?día",
        ),
        "yearly": (
            r"toneladas anuales.*|total anual.*"
            rf"|(total )?(de )?{_TONNES}( totales| dispuestas)* ((al |por )?año|anuales)",
            r"(total )?(de )?toneladas( dispuestas| totales)?|(residuos|cantidad) dispuest(os|a)",
        ),
        **_STREAMS,
    },
    [common.NAMES_A_PLACE, ("yearly", "daily", "refuse")],
    units={"yearly": "t", "daily": "t/day", **dict.fromkeys(_STREAMS, "t")},
    ignored=r"toneladas de residuos aprovechables|valor peaje|nuap|nusd|nuis|vida útil.*|población.*",
)
_SITE_TYPES = {
    "managed_semi_aerobic": r"semi ?aerobi\w+",
    "unmanaged_deep": r"(?<!poco )profundo",
    "unmanaged_shallow": r"botaderos?|enterr\w+|cielo abierto|poco profundo",
    "managed_anaerobic": r"rellenos?|contingencia|r sanitario|r ?s",
    "water_body": r"aguas?|rios?|quebrada",
    "uncategorised": r"plantas?|transitoria",
}
_OF_DISPOSAL = r"atendido|disposición|dispuest[oa]s?|rellenos?|disposal|landfill"
_OF_WASTE = r"residuos?|basuras?|rsu|waste|superservicios|sspd"
_NOT_LANDFILLED = r"aprovecha\w+|recicla\w+|compost\w*|peligrosos?|respel|hospitalarios?|rcd|escombros|incinera\w+"
# Where providers keep the streams apart, urban cleaning is a few per cent of refuse. From here on it repeats it.
_CLEANING_REPEATS_FROM = 0.3
_SAME_WITHIN = 0.01


def _compare_tonnages(table: Table, values: pl.DataFrame) -> None:
    """A misread decimal mark or kilograms in one of the two columns shows as a factor of a thousand."""
    ratio, most = pl.col("yearly") / (pl.col("daily") * DAYS_IN_YEAR), vocabulary.setting("tonnage_ratio")
    both = values.with_columns(table.rows["row"]).filter(pl.col("yearly") > 0, pl.col("daily") > 0)
    apart = both.filter(~ratio.is_between(1 / most, most))
    if apart.height and not table.has("month"):
        first = apart.row(0, named=True)
        table.findings.add("tonnages_differ", table.file, first.pop("row"), rows=apart.height, **first)


def _site_types(table: Table) -> pl.Series:
    """A name of the vocabulary, or else the words in it. A bare `botadero` is shallow, as most in the report are."""
    texts, known = table.text("site_type"), vocabulary.spellings("technology", "waste_disposal")
    by_name = table.translate(texts, lambda text: known.get(fold(text)), "bad_technology")
    kinds = common.classify(texts, _SITE_TYPES).fill_null(by_name)
    unknown = common.unclassified(texts, kinds)
    if unknown:
        table.findings.add("unknown_site_type", table.file, types=some(map(repr, unknown)))
    return kinds


def _report_years(table: Table) -> pl.Series | pl.Expr:
    of_sheet = common.years_in([table.sheet])
    return pl.lit(min(of_sheet), pl.Int32) if len(of_sheet) == 1 and not table.has("year") else common.years(table)


def _days(months: pl.Series) -> pl.Series:
    """The days of each row's period, in months of equal length."""
    return months.fill_null(common.WHOLE_YEAR).bitwise_count_ones() * (DAYS_IN_YEAR / 12)


def _check_period(table: Table, found: pl.DataFrame) -> None:
    """Tonnes a day under a yearly header, or the reverse, have a size that no list of municipalities has."""
    towns = found.filter(pl.col("months").is_null(), pl.col("territory_code").str.len_chars().ne_missing(2))
    tonnes = towns.group_by(*common.same_place(), "year").agg(pl.sum("quantity")).filter(pl.col("quantity") > 0)
    typical, largest = tonnes.select(typical=pl.median("quantity"), largest=pl.max("quantity")).row(0)
    is_long = tonnes.n_unique(common.same_place()) >= vocabulary.setting("waste_list_least_towns")
    if is_long and not found["by_day"].any() and typical < vocabulary.setting("least_median_waste_t"):
        table.note("yearly_waste_looks_daily", table.header.row)
    elif tonnes.height and found["by_day"].all() and largest > vocabulary.setting("most_town_waste_t"):
        table.note("daily_waste_looks_yearly", table.header.row)


def _report(table: Table) -> pl.DataFrame:
    """The tonnage of the period where the row has one; else its tonnes a day, times its days."""
    measures = {"yearly": "yearly", "daily": "daily"}
    table, values = without_totals(
        table, common.place_columns(table), measures, details=("site", "site_type", "company")
    )
    common.refuse_negatives(table, values)
    _compare_tonnages(table, values)
    rows = common.place(table).with_columns(
        common.months(table),
        year=_report_years(table),
        technology=_site_types(table),
        site=table.text("site"),
        site_territory_code=common.territory_codes(table, table.text("site_territory_code")),
        part=table.text("company"),
    )
    yearly, daily = values["yearly"], values["daily"]
    by_day = yearly.is_null() | ((yearly == 0) & (daily > 0)).fill_null(False)
    tonnes = (daily * _days(rows["months"])).zip_with(by_day, yearly).to_frame("tonnes")
    rows = rows.with_columns(by_day=by_day, daily=daily)
    found = common.long(table, rows, tonnes, {"tonnes": "yearly" if table.has("yearly") else "daily"})
    _check_period(table, found)
    if not table.has("daily"):
        return found
    return found.with_columns(
        source_column=pl.when("by_day").then(pl.lit(table.label("daily"))).otherwise("source_column"),
        source_quantity=pl.when("by_day").then("daily").otherwise("source_quantity"),
        source_unit=pl.when("by_day").then(pl.lit("t/day")).otherwise("source_unit"),
    )


def _without_repeated_streams(table: Table, found: pl.DataFrame) -> pl.DataFrame:
    """Some providers give their refuse again as urban cleaning, and some of those add their sweeping into it."""

    def stream(name: str) -> pl.Expr:
        return pl.col("quantity").filter(pl.col("key") == name).sum().over("source_row")

    cleaning, sweeping, refuse = stream("cleaning"), stream("sweeping"), stream("refuse")
    repeats = (refuse > 0) & (cleaning / refuse).is_between(_CLEANING_REPEATS_FROM, 1 / _CLEANING_REPEATS_FROM)
    holds_both = (cleaning < refuse) & ((cleaning + sweeping - refuse).abs() <= _SAME_WITHIN * refuse)
    is_repeat = repeats & ((pl.col("key") == "cleaning") | ((pl.col("key") == "sweeping") & holds_both))
    twice = found.filter(is_repeat)
    if twice.height:
        figures = {"rows": twice["source_row"].n_unique(), "tonnes": twice["quantity"].sum()}
        table.note("repeated_tonnage", twice["source_row"][0], **figures)
    return found.filter(~is_repeat)


def _without_transfers(table: Table, found: pl.DataFrame) -> pl.DataFrame:
    """Waste goes on from a transfer station to a landfill, and a provider may report both legs."""
    keys = [*common.same_place(), pl.col("year"), pl.col("part")]
    transferred = pl.col("quantity").filter("is_transfer").sum().over(keys)
    disposed = pl.col("quantity").filter(~pl.col("is_transfer")).sum().over(keys)
    has_both = pl.col("is_transfer") & (disposed > 0) & (transferred > 0)
    is_first_leg = has_both & (transferred <= disposed * (1 + _SAME_WITHIN))
    for key, where in (("transfer_left_out", is_first_leg), ("transfer_counted", has_both & ~is_first_leg)):
        rows = found.filter(where)
        if rows.height:
            figures = {"rows": rows["source_row"].n_unique(), "tonnes": rows["quantity"].sum()}
            table.note(key, rows["source_row"][0], **figures)
    return found.filter(~is_first_leg)


def _generated(table: Table) -> pl.DataFrame:
    """What providers send for disposal. Waste taken to a sorting station is not disposed of."""
    streams: dict[str, str | int] = {name: name for name in _STREAMS if table.has(name)}
    details = ("company", "site", "destination")
    table, values = without_totals(table, common.place_columns(table), streams, details=details)
    common.refuse_negatives(table, values)
    recycled = common.says(table.text("destination"), r"aprovechamiento|eca|tratamiento")
    if recycled.any():
        tonnes, first = values.filter(recycled).sum_horizontal().sum(), table.rows["row"].filter(recycled)[0]
        table.findings.add("not_disposed", table.file, first, rows=recycled.sum(), tonnes=tonnes)
    table, values = table.keep(~recycled), values.filter(~recycled)
    rows = common.place(table).with_columns(
        common.years(table),
        common.months(table),
        site=table.text("site"),
        part=table.text("company"),
        is_transfer=common.says(table.text("destination"), r"transferencia"),
    )
    found = common.long(table, rows, values, streams)
    return _without_transfers(table, _without_repeated_streams(table, found))


def read(table: Table) -> pl.DataFrame:
    rows = _generated(table) if table.has("refuse") else _report(table)
    return rows.with_columns(**common.constants(activity="waste_disposal", item="mixed", unit="t"))


def _is_disposal(sample: Sample) -> bool:
    """Harvests and minerals come in tonnes by municipality too, and so does waste that goes to no landfill."""
    if "refuse" in sample.header.columns:
        return True
    is_of_disposal = signs.in_heading(sample, _OF_DISPOSAL) or signs.anywhere(
        sample, r"rellenos? sanitarios?|botaderos?"
    )
    return is_of_disposal or (signs.in_heading(sample, _OF_WASTE) and not signs.in_heading(sample, _NOT_LANDFILLED))


# It covers only its rows: a town that has none still has waste.
READER = Reader("sui-landfill", LAYOUT, read, _is_disposal, is_census=True, has_history=True, may_end_early=True)
