"""SICOM's tables beside one another: each sale counts once, and some months never stand for a year.

The wholesalers' table holds the sales to stations, which have a table of their own. Either may come by municipality,
as own rows, or by department or for the country, as totals; and either may be split over several files.
"""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.text import some
from ingei.schemas.vocabulary import NO_DEPARTMENT
from ingei.transforms.harmonise.conditions import COUNTS, DEPARTMENT
from ingei.transforms.selection import COUNTRY, is_selected
from ingei.transforms.sources.parts.common import WHOLE_YEAR
from ingei.transforms.sources.publishers import sicom
from ingei.transforms.sources.publishers.sicom_words import NAVIGATION, PUMP_FUELS, ROAD, UNSPECIFIED
from ingei.transforms.tabular.checks import account

_IS_SALE = pl.col("source_kind") == sicom.READER.kind
_IS_TOTAL = pl.col("is_total")
_IS_GAS = pl.col("item") == "natural_gas"
_IS_MARINE = (pl.col("item") == "marine_diesel") & (pl.col("category") == NAVIGATION)
_MONTHS = pl.col("months").bitwise_or()
_SOLD = ["territory_code", "year", "subject", "second_estimate"]


def _narrow(rows: pl.DataFrame) -> pl.DataFrame:
    """The sales, with their `position` among all rows. A file with buyers other than stations is `of_wholesalers`."""
    columns = (*_SOLD, "item", "category", "quantity", "unit", "load", "source_file", "source_row", "position")
    sales = rows.with_row_index("position").filter(_IS_SALE)
    return sales.select(
        *columns,
        pl.col("months").fill_null(WHOLE_YEAR),
        is_total=pl.col("role").is_not_null(),
        of_wholesalers=(~pl.col("category").is_in([ROAD, NAVIGATION])).any().over("load"),
        department=DEPARTMENT,
    )


def _within(rows: pl.DataFrame, others: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """The rows whose months the `others` all have, for the same year and keys; with the file of those in `other`."""
    given = others.group_by("year", *keys).agg(theirs=_MONTHS, other=pl.min("source_file"))
    found = rows.join(given, ["year", *keys]).filter((pl.col("months") & pl.col("theirs")) == pl.col("months"))
    return found.drop("theirs")


def _repeated(sales: pl.DataFrame) -> pl.DataFrame:
    """What one table has again of the other.

    Between a municipality's rows and a total nothing need go, as the first replace their share of the second. But
    sales to an unknown buyer have another category than the stations', and would replace nothing.
    """
    liquids = sales.filter(COUNTS, ~_IS_GAS)
    wholesale, stations = liquids.filter("of_wholesalers"), liquids.filter(~pl.col("of_wholesalers"))
    pumped = wholesale.filter(
        pl.col("item").is_in(PUMP_FUELS), pl.col("category").is_in([ROAD, NAVIGATION, UNSPECIFIED])
    )
    same_place = ["territory_code", "is_total"]
    found = [
        _within(pumped, stations, same_place),
        _within(pumped.filter(territory_code=COUNTRY), stations.filter(_IS_TOTAL), []),
        _within(pumped.filter(category=UNSPECIFIED), stations, ["department"]),
        # Ports' stations are only in the wholesalers' table, so of marine diesel that one has more.
        _within(stations.filter(_IS_MARINE), wholesale.filter(_IS_MARINE), same_place),
    ]
    return pl.concat(found).unique("position", keep="first", maintain_order=True)


def _with_months_known(sales: pl.DataFrame) -> pl.DataFrame:
    """Add `known`: the months for which the files tell what was sold of the row's fuel in its department.

    Road fuels sell every month. Of any other, a month in which the file has only other sales is one with none.
    """
    area = ["department", "year", "is_total", "second_estimate"]
    sells_always = (pl.col("category") == ROAD) & (pl.col("item").is_in(PUMP_FUELS) | _IS_GAS)
    of_file = pl.when(sells_always).then("months").otherwise(pl.col("file_months"))
    return sales.with_columns(known=of_file).with_columns(pl.col("known").bitwise_or().over(*area, "subject"))


def _short(sales: pl.DataFrame) -> pl.DataFrame:
    """Totals that lack months; and municipalities' rows that do, where they would replace a share of a whole year."""
    # A total with no buyers holds the river stations' sales too.
    sold = pl.when(pl.col("category").is_in([ROAD, NAVIGATION])).then("item").otherwise("subject")
    sales = _with_months_known(sales.filter(pl.col("territory_code") != NO_DEPARTMENT)).with_columns(sold=sold)
    is_whole = pl.col("known") == WHOLE_YEAR
    whole_years = sales.filter(is_whole, _IS_TOTAL, COUNTS)
    towns = sales.filter(~is_whole, ~_IS_TOTAL, COUNTS)
    displacing = [
        towns.join(whole_years, ["department", "year", "sold"], "semi"),
        towns.join(whole_years.filter(territory_code=COUNTRY), ["year", "sold"], "semi"),
    ]
    return pl.concat([sales.filter(~is_whole, _IS_TOTAL), *displacing]).unique("position", maintain_order=True)


def _concerning(sales: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    """Those of the inventory's departments, and of its years or of one that might have been carried into them."""
    department, reach = pl.col("department"), inventory.fill.years_carried
    ours = department.is_in([COUNTRY, *(code[:2] for code in inventory.territories)])
    is_near = pl.col("year").is_between(inventory.years[0] - reach, inventory.years[-1] + reach)
    return sales.filter(ours | is_selected(department, inventory), is_near).sort("position")


def _report_repeated(repeated: pl.DataFrame, findings: Findings) -> None:
    for (file, other), rows in repeated.group_by("source_file", "other", maintain_order=True):
        values = {"other": other, "volume": account.taken(rows), "years": some(rows["year"].unique().sort())}
        findings.add("sales_in_both_tables", str(file), rows["source_row"].sort()[0], **values)


def _report_short(short: pl.DataFrame, findings: Findings) -> None:
    names = vocabulary.departments() | {COUNTRY: "Colombia"}
    for (file, year), rows in short.group_by("source_file", "year", maintain_order=True):
        known = rows.select(pl.col("known").bitwise_and()).item()
        findings.add(
            "sales_of_some_months",
            str(file),
            rows["source_row"].sort()[0],
            year=year,
            places=some(names[code] for code in rows["department"].unique().sort()),
            months=some((month + 1 for month in range(12) if not known >> month & 1), 12),
            volume=account.taken(rows),
        )


def _report_national(kept: pl.DataFrame, findings: Findings) -> None:
    """A query for one town that leaves out the place gives the same columns."""
    national = kept.filter(COUNTS, (pl.col("territory_code") == COUNTRY).all().over("load"))
    for file, row in national.group_by("source_file", maintain_order=True).agg(pl.min("source_row")).iter_rows():
        findings.add("sales_of_country", file, row)


def _joined_loads(kept: pl.DataFrame) -> pl.DataFrame:
    """Files that have different months of one total are one reading of it, and so do not overlap."""
    product = [*_SOLD, "item", "category"]
    by_file = kept.filter(_IS_TOTAL).group_by(*product, "load").agg(_MONTHS)
    is_apart = pl.col("months").bitwise_count_ones().sum() == _MONTHS.bitwise_count_ones()
    apart = by_file.with_columns(is_apart=is_apart.over(product)).group_by(_SOLD)
    firsts = apart.agg(pl.all("is_apart"), first_load=pl.min("load")).filter("is_apart")
    return kept.filter(_IS_TOTAL).join(firsts, _SOLD).select("position", "first_load")


def count_once(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    """`rows` are all that were read, with their territories and subjects."""
    if not rows.select(_IS_SALE.any()).item():
        return rows
    sales = _narrow(rows).with_columns(file_months=_MONTHS.over("load", "department", "year"))
    repeated = _repeated(sales)
    sales = sales.join(repeated, "position", "anti")
    short = _short(sales)
    kept = sales.join(short, "position", "anti")
    _report_repeated(_concerning(repeated, inventory), findings)
    _report_short(_concerning(short, inventory), findings)
    _report_national(_concerning(kept, inventory), findings)

    position, loads = pl.int_range(pl.len(), dtype=pl.UInt32), _joined_loads(kept)
    load = position.replace_strict(loads["position"], loads["first_load"], default=pl.col("load"))
    is_left_out = position.is_in(pl.concat([repeated["position"], short["position"]]).implode())
    return rows.with_columns(load=load.cast(rows.schema["load"])).filter(~is_left_out)
