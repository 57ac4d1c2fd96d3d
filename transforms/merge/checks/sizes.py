"""Amounts that do not fit the number of people."""

import polars as pl

from ingei import data
from ingei.schemas import units, vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.messages import Message
from ingei.transforms.harmonise.amounts import in_base_units, people
from ingei.transforms.harmonise.conditions import COUNTS, DEPARTMENT, PLACE, read_by
from ingei.transforms.harmonise.notes import FIRST_ROW
from ingei.transforms.merge.checks import waste_sizes
from ingei.transforms.selection import is_selected, subject_name

_LEAST_NEIGHBOURS = 4
_FIRST = (*FIRST_ROW, pl.first("position"))
# Every town has these in rough proportion to its people, so that too little is as telling as too much.
_OF_EVERY_TOWN = ("electricity 1.A.4.b", "waste_disposal")
# These lie where a plant or a farm happens to be, whatever the population.
_OF_SITES = r"^(proxy|value_added|population|poultry|swine|buffalo|goats|sheep|crop_|rice_|forest_|reported_emission)"
_OF_SITES += r"|^(coal_mining|oil_|gas_|power_|cement_|industrial_)| 1\.A\.[125]|1\.A\.3\.[acde]|1\.A\.4\.c"


def _outside_limits(amounts: pl.DataFrame) -> pl.DataFrame:
    """Against `data/limits.csv`, whose row is the `limit`."""
    found = []
    for number, limit in enumerate(data.rows("limits.csv")):
        unit = units.parse(limit["unit"])
        chosen = amounts.filter(topic=limit["subject"], unit=units.base_unit(unit.dimension))
        chosen = chosen.filter(pl.col("category").fill_null("").str.starts_with(limit["category"]))
        sums = chosen.group_by(*PLACE, "topic").agg(pl.sum("each") / unit.scale, *_FIRST)
        # A year that adds up to less than nothing has a finding of its own.
        outside = sums.filter(
            pl.col("each") >= 0, ~pl.col("each").is_between(float(limit["low"]), float(limit["high"]))
        )
        found.append(outside.with_columns(limit=number))
    return pl.concat(found)


def _report_outside(outside: pl.DataFrame, findings: Findings) -> None:
    limits = data.rows("limits.csv")
    for row in outside.sort("limit", "position").to_dicts():
        limit = limits[row["limit"]]
        values = {"name": Message("", limit["name_en"], limit["name_es"]), "each": row["each"], "year": row["year"]}
        findings.add("implausible", row["source_file"], row["source_row"], row["territory_code"], **limit, **values)


def _far_from_neighbours(amounts: pl.DataFrame) -> pl.DataFrame:
    """An amount that has lost or gained three digits, where its department's other towns are much alike."""
    subjects = amounts["subject"].unique()
    chosen = amounts.filter(pl.col("subject").is_in(subjects.filter(~subjects.str.contains(_OF_SITES)).implode()))
    sums = chosen.group_by(*PLACE, "subject", "topic", "unit")
    each, peers = pl.col("each"), ["department", "year", "subject", "unit"]
    towns = sums.agg(pl.sum("each"), pl.first("given_unit"), *_FIRST).filter(each > 0)
    towns = towns.with_columns(department=DEPARTMENT)
    among_peers = towns.group_by(peers).agg(
        pl.len(), usual=each.median(), high=each.quantile(0.9, "lower"), low=each.quantile(0.1, "higher")
    )
    towns = towns.join(among_peers.filter(pl.col("len") >= _LEAST_NEIGHBOURS), peers)
    ratio, gap = vocabulary.setting("outlier_ratio"), vocabulary.setting("outlier_gap")
    too_much = (each > ratio * pl.col("usual")) & (each > gap * pl.col("high"))
    too_little = (each < pl.col("usual") / ratio) & (each < pl.col("low") / gap)
    # Cities keep few animals; elsewhere, too little shows only among towns that are close to one another.
    are_alike = pl.col("subject").is_in(_OF_EVERY_TOWN) | (pl.col("high") < 3 * pl.col("low"))
    return towns.filter(too_much | (too_little & are_alike))


def _report_far(odd: pl.DataFrame, findings: Findings) -> None:
    for town in odd.sort("source_file", "source_row", "position").to_dicts():
        scale = units.parse(town["given_unit"]).scale
        findings.add(
            "far_from_neighbours",
            town["source_file"],
            town["source_row"],
            town["territory_code"],
            name=subject_name(town["subject"]),
            year=town["year"],
            each=town["each"] / scale,
            usual=town["usual"] / scale,
            unit=town["given_unit"],
        )


def _household_gas(amounts: pl.DataFrame) -> pl.DataFrame:
    gas = amounts.filter(
        read_by(lambda reader: reader.is_metered), "whole", subject="fuel_combustion natural_gas 1.A.4.b", unit="m3"
    )
    return gas.group_by("source_file", *PLACE).agg(
        pl.sum("quantity"), pl.first("people"), periods=pl.col("months").n_unique()
    )


def _report_gas_like_subscribers(towns: pl.DataFrame, findings: Findings) -> None:
    """SUI exports its subscribers under the same headers as its sales."""
    served = towns.filter(pl.col("quantity") > 0).group_by("source_file", "year")
    files = served.agg(pl.max("periods"), each=pl.sum("quantity") / pl.sum("people"))
    as_homes = pl.col("periods") * vocabulary.setting("most_homes_per_person")
    least = as_homes.clip(lower_bound=vocabulary.setting("least_gas_m3"))
    for file in files.filter(pl.col("each") < least).sort("source_file", "year").to_dicts():
        findings.add("gas_like_subscribers", file["source_file"], year=file["year"], each=file["each"])


def _once_in_history(faults: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    """A town that is off in many earlier years of one file is reported for the last of them."""
    year = pl.col("year")
    return faults.filter(
        year.is_in(inventory.years) | (year == year.max().over("territory_code", "source_file", "topic"))
    )


def check(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> None:
    """`rows` may be of any territory: neighbours outside the inventory are still neighbours."""
    departments = [code[:2] for code in inventory.territories]
    nearby = DEPARTMENT.is_in(departments) if departments else pl.lit(True)
    is_given = COUNTS & nearby & ~pl.col("estimated")
    # Earlier waste is still decaying, so it is compared too, with the people of its own year.
    is_history = (pl.col("activity") == "waste_disposal") & (pl.col("year") < inventory.years[-1])
    years = [*inventory.years, *rows.lazy().filter(is_given, is_history).select("year").unique().collect()["year"]]
    is_compared = (pl.col("year").is_in(inventory.years) | is_history) & is_given
    inhabited = rows.filter(is_given, pl.col("year").is_in(years), activity="population")
    population = people(inhabited).filter(pl.col("people") > 0)
    if population.is_empty():
        return
    urban = inhabited.filter(item="urban").group_by(PLACE).agg(urban=pl.sum("quantity"))
    inhabitants = population.select(*PLACE, "people").join(urban, PLACE, "left")
    others = rows.with_row_index("position").filter(is_compared, pl.col("topic") != "population")
    amounts = in_base_units(others.join(inhabitants, PLACE, maintain_order="left"))
    amounts = amounts.with_columns(each=pl.col("quantity") / pl.col("people"))

    outside, waste = _outside_limits(amounts), waste_sizes.of_towns(amounts)
    far = _far_from_neighbours(amounts).join(outside, [*PLACE, "topic"], "anti")
    misdated = waste_sizes.report_periods(waste, findings)
    outside, waste = (faults.join(misdated, misdated.columns, "anti") for faults in (outside, waste))
    _report_outside(_once_in_history(outside, inventory), findings)
    _report_far(_once_in_history(far, inventory), findings)
    unremarked = waste.join(outside, [*PLACE, "topic"], "anti")
    waste_sizes.report_cities(_once_in_history(waste_sizes.short_cities(unremarked), inventory), findings)
    gas = _household_gas(amounts).filter(is_selected(pl.col("territory_code"), inventory))
    _report_gas_like_subscribers(gas, findings)
