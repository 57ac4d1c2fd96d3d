"""ANH's fiscalised production by field: crude oil, and the monthly balances of gas."""

import calendar
import re

import polars as pl

from ingei.schemas import units
from ingei.schemas.findings import Findings, InputError
from ingei.schemas.messages import message
from ingei.schemas.text import fold, some
from ingei.transforms.sources.parts import blanks, common
from ingei.transforms.sources.reader import Reader, Sample
from ingei.transforms.tabular.checks.totals import without_totals
from ingei.transforms.tabular.finding.header import Layout
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values import dates

_MONTHS = {
    f"month_{number}": rf"({names})( (de )?(\d\d|\d{{4}}))?|\d{{4}} {number:02} \d\d( .*)?"
    for number, names in enumerate(dates.MONTHS, start=1)
}
_FIELD = {
    **common.PLACE,
    "year": common.YEAR,
    "company": r"operadora?|empresa",
    "unit": common.UNIT,
    "contract": r"contrato",
    "site": r"(nombre (del )?)?campo",
}
_BALANCE = {
    "produced": r"producción( fiscalizada)?( de gas)?|gas producido",
    "flared": r"gas quemado|quemas?( de gas)?|quemado",
    "used": r"consumos? (en|de|del) campo|gas consumido( en campo)?",
}
_OVER_THE_YEAR = r"(total|promedio|acumulado)\b.*"
OIL = Layout(
    {**_FIELD, **_MONTHS},
    [common.NAMES_A_TERRITORY, ("site",), tuple(_MONTHS)],
    units=dict.fromkeys(_MONTHS, "bbl/day"),
    ignored=_OVER_THE_YEAR,
)
GAS = Layout(
    {**_FIELD, "month": r"mes", **_BALANCE, **_MONTHS},
    [common.NAMES_A_TERRITORY, ("site",), ("produced", *_MONTHS)],
    units={**dict.fromkeys(_BALANCE, "MMcf"), **dict.fromkeys(_MONTHS, "MMcf/day")},
    # The gas that goes on, or back into the ground, emits nothing here.
    ignored=rf"{_OVER_THE_YEAR}|(gas )?(lift|r?e?inyectado|transformado|enviado|entregado|comercializado)\b.*",
)
_GAS_ACTIVITIES = {"produced": "gas_production", "flared": "gas_flaring", "used": "fuel_combustion"}
_OWN_USE = "1.A.1.c.ii"
_DAILY = "daily rates"
_SAME_WITHIN = 0.02


def _numbers(table: Table, columns: dict[str, str | int]) -> tuple[Table, pl.DataFrame]:
    """An operator may be called Total, so that name is a total only beside its parts, or with no place."""
    labels: list[str | int] = [*common.place_columns(table), "year"]
    table, values = without_totals(table, labels, columns, details=("company", "contract", "site"))
    common.refuse_negatives(table, values)
    return table, values


def _year_of_header(label: str) -> int | None:
    """Of `Enero 2018` or `ene-18`."""
    short = re.fullmatch(r"[a-z]+ (de )?(?P<digits>\d\d)", fold(label))
    return 2000 + int(short["digits"]) if short else min(common.years_in([label]), default=None)


def _years(table: Table) -> pl.Series | pl.Expr:
    """ANH dates its tables in their titles, which are written anew for each edition. Their notes cite older rules."""
    titles = [title for title in table.notes[: table.titles] if not re.match(r"(?i)\*|nota|fuente", title)]
    titled = common.years_in(titles)
    is_titled = len(titled) == 1 and not table.has("year") and table.source.year in (None, *titled)
    return pl.lit(min(titled), pl.Int32) if is_titled else common.years(table)


def _fields(table: Table) -> pl.DataFrame:
    return common.place_of_site(table).with_columns(site=table.text("site"), part=table.text("contract"))


def _days(year: int, key: str) -> int:
    return calendar.monthrange(year, int(key.removeprefix("month_")))[1]


def _is_by_month(table: Table) -> bool:
    words = fold(" ".join([*table.notes, *table.header.groups, *table.text("unit").drop_nulls().unique()]))
    is_by_day = re.search(r"\b(dias?|diari[oa]s?|k?bpdc?|k?bopd|[km]+pcp?dc?)\b", words)
    return not is_by_day and bool(re.search(r"\b(mes|mensual(es)?)\b", words))


def _by_month_columns(table: Table) -> pl.DataFrame:
    """Each cell is a mean for the days of its month, unless the title says that it is the month's whole."""
    columns: dict[str, str | int] = {name: name for name in _MONTHS if table.has(name)}
    table, values = _numbers(table, columns)
    published = {name: name for name in columns if values[name].sum()}  # a running year has its later months empty
    headed = {name: _year_of_header(table.label(name)) for name in columns}
    if all(headed.values()):
        rows = common.long(table, _fields(table), values, published or columns)
        rows = rows.with_columns(year=pl.col("key").replace_strict(headed, return_dtype=pl.Int32))
    else:
        rows = common.long(table, _fields(table).with_columns(year=_years(table)), values, published or columns)
    bits = {name: 1 << number for number, name in enumerate(_MONTHS)}
    rows = rows.with_columns(months=pl.col("key").replace_strict(bits, return_dtype=pl.Int32))
    if _is_by_month(table):
        return rows
    days = rows.select("year", "key").unique()
    days = days.with_columns(days=pl.Series([_days(*period) for period in days.iter_rows()], dtype=pl.Int32))
    return rows.join(days, ["year", "key"], maintain_order="left").with_columns(
        source_quantity=pl.coalesce("source_quantity", "quantity"),
        source_unit=pl.coalesce("source_unit", "unit_read"),
        quantity=pl.col("quantity") * pl.col("days"),
    )


def oil(table: Table) -> pl.DataFrame:
    if "cubicos" in fold(" ".join(table.notes[: table.titles])):
        raise InputError(message("is_of_gas"), table.file)
    return _by_month_columns(table).with_columns(
        **common.constants(activity="oil_production", item="crude_oil", unit="bbl")
    )


def _balance(table: Table) -> pl.DataFrame:
    """The columns say the year and month: sheets are sometimes misnamed."""
    columns: dict[str, str | int] = {name: name for name in _BALANCE if table.has(name)}
    table, values = _numbers(table, columns)
    months: pl.Series | pl.Expr = pl.lit(common.month_of_table(table), pl.Int32)
    if table.has("month"):
        months = blanks.among_months(table, "month", common.months(table))
    rows = common.long(table, _fields(table).with_columns(year=_years(table), months=months), values, columns)
    is_fuel = pl.col("key") == "used"
    return rows.with_columns(
        activity=pl.col("key").replace_strict(_GAS_ACTIVITIES),
        category=pl.when(is_fuel).then(pl.lit(_OWN_USE)),
        whole_of="key",
    )


def gas(table: Table) -> pl.DataFrame:
    if table.has("produced"):
        rows = _balance(table)
    else:
        rows = _by_month_columns(table).with_columns(**common.constants(activity="gas_production", whole_of=_DAILY))
    return rows.with_columns(
        **common.constants(item="natural_gas", unit="m3"),
        source_quantity=pl.coalesce("source_quantity", "quantity"),
        source_unit=pl.coalesce("source_unit", pl.lit("MMcf")),
        quantity=pl.col("quantity") * (units.parse("MMcf").scale / units.parse("m3").scale),
    )


def _without_daily_rates(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """The workbook opens with production a day, which counts only for the months that have no balance."""
    is_daily, month = pl.col("whole_of") == _DAILY, ["year", "months"]
    months = pl.col("months").fill_null(common.WHOLE_YEAR)
    balanced = months.filter(~is_daily).bitwise_or().over("year").fill_null(0)
    is_repeat = is_daily & ((months & balanced) != 0)
    repeated, alone = rows.filter(is_repeat), rows.filter(is_daily & ~is_repeat)
    if repeated.height:
        produced = rows.filter(whole_of="produced").group_by(month).agg(balance=pl.sum("quantity"))
        both = repeated.group_by(month).agg(pl.sum("quantity")).join(produced, month)
        apart = both.filter((pl.col("quantity") - pl.col("balance")).abs() > _SAME_WITHIN * pl.col("balance"))
        key = "daily_gas_differs" if apart.height else "daily_gas_repeats"
        findings.add(key, repeated["source_file"][0], months=some(sorted(bit.bit_length() for bit in apart["months"])))
    if alone.height:
        findings.add("gas_without_balance", alone["source_file"][0], months=alone.select(month).n_unique())
    return rows.filter(~is_repeat)


def _is_gas(sample: Sample) -> bool:
    words = f" {sample.text} "
    return "produced" in sample.header.columns or any(f" {word} " in words for word in ("cubicos", "mpcpdc", "mpcpd"))


def _is_oil(sample: Sample) -> bool:
    return any(word in sample.text for word in ("barriles", "bpdc", "crudo", "de petroleo por campo"))


# A field may start or stop during the year.
GAS_READER = Reader("anh-gas", GAS, gas, _is_gas, finish=_without_daily_rates, covers="register", is_seasonal=True)
OIL_READER = Reader("anh-oil", OIL, oil, _is_oil, covers="register", is_seasonal=True)
