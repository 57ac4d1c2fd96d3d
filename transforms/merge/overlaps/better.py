"""Better data replaces only the part that it covers: the fuel that was sold, the people whom a plant serves."""

import polars as pl

from ingei.schemas import units, vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.transforms import trees
from ingei.transforms.frames import look_up, mapped
from ingei.transforms.harmonise.amounts import in_base_units, parameter, with_parameter
from ingei.transforms.harmonise.conditions import COUNTS, IS_REGISTER, IS_TYPED, PLACE, read_by
from ingei.transforms.harmonise.defaults import ROAD
from ingei.transforms.harmonise.notes import FIRST_ROW, note_rows
from ingei.transforms.harmonise.variants import ROAD_FUELS
from ingei.transforms.selection import in_category
from ingei.transforms.sources.kinds import READERS

_KG_PER_M3_IN_MG_PER_L = 0.001


def _fuels_sold(rows: pl.DataFrame, fleets: pl.DataFrame) -> pl.DataFrame:
    """For each place and class of vehicle in `fleets`, the list of the road fuels whose sales are known."""
    is_road = in_category(ROAD)
    sales = rows.filter(COUNTS, is_road, pl.col("covers").ne_missing("pollutants"), activity="fuel_combustion")
    fuel = mapped("item", {item: trees.root("fuel_combustion", item) for item in sales["item"].unique()})
    sales = sales.select(*PLACE, "scope", sold_for="category", fuel=fuel).unique()
    category, sold_for = pl.col("category"), pl.col("sold_for")
    pairs = fleets.join(sales, [*PLACE, "scope"], nulls_equal=True).filter(
        trees.category_contains(sold_for, category) | trees.category_contains(category, sold_for)
    )
    return pairs.group_by(fleets.columns).agg(sold=pl.col("fuel").unique())


def prefer_fuel_sales(rows: pl.DataFrame, noted: pl.Expr, findings: Findings) -> pl.DataFrame:
    """Where a territory has sales of a road fuel, the part of its fleet that burns it is a second estimate."""
    is_fleet = (pl.col("activity") == "vehicle_fleet") & COUNTS
    keys = [*PLACE, "category", "scope"]
    fleets = rows.filter(is_fleet).select(keys).unique()
    sold = _fuels_sold(rows, fleets) if fleets.height else fleets
    if sold.is_empty():
        return rows
    rows = look_up(rows, sold, keys)
    spellings = vocabulary.spellings("item", "fuel")
    named = rows.filter(is_fleet)["technology"].drop_nulls().unique()
    fuels = {name: trees.root("fuel_combustion", spellings.get(name.replace("_", " "), name)) for name in named}
    is_replaced = is_fleet & pl.col("sold").list.contains(mapped("technology", fuels)).fill_null(False)
    is_mixed = is_fleet & pl.col("technology").is_null()
    has_sales = {fuel: is_mixed & pl.col("sold").list.contains(fuel).fill_null(False) for fuel in ROAD_FUELS}
    note_rows(rows.filter(noted, is_replaced | pl.any_horizontal(has_sales.values())), "fleet_and_fuel", findings)
    for fuel, condition in has_sales.items():
        rows = with_parameter(rows, f"{fuel}_sold", pl.when(condition).then(1))
    return rows.with_columns(second_estimate=pl.col("second_estimate") | is_replaced).drop("sold")


def _has_better(rows: pl.DataFrame, is_estimate: pl.Expr, is_better: pl.Expr) -> pl.Series:
    """For each row: is it such an estimate, with better data for its plant, its town or all the country?"""
    numbered = rows.select(*PLACE, "site", estimate=is_estimate & COUNTS).with_row_index()
    estimates = numbered.filter("estimate")
    better = rows.filter(is_better, COUNTS).select(
        *PLACE, typed_site=pl.when(IS_TYPED).then("site"), everywhere=IS_REGISTER
    )
    alone = pl.col("site").n_unique().over(PLACE) == 1  # a town's only plant is the one meant, however it is spelt
    same_site = (pl.col("site").str.to_lowercase() == pl.col("typed_site").str.to_lowercase()).fill_null(True)
    in_town = estimates.with_columns(alone=alone).join(better.unique(), PLACE).filter(same_site | pl.col("alone"))
    in_year = estimates.join(better.filter("everywhere"), "year", "semi")
    return numbered["index"].is_in(pl.concat([in_town["index"], in_year["index"]]).implode())


def prefer_measured(rows: pl.DataFrame, noted: pl.Expr, findings: Findings) -> pl.DataFrame:
    """What a plant could make gives way to what it did make, burn or declare; tree cover loss, to deforestation."""
    present = set(rows["activity"].unique())
    activity, item, category = pl.col("activity"), pl.col("item"), pl.col("category")
    burnt = (activity == "fuel_combustion") & (category == "1.A.1.a")
    declared = (activity == "reported_emission") & item.is_in(["co2", "co2e"])
    made = (activity == "industrial_process") & item.is_in(["clinker", "cement"])
    for name, better, declared_in in (
        ("power_generation", burnt, "1.A.1.a"),
        ("power_capacity", burnt | (activity == "power_generation"), "1.A.1.a"),
        ("cement_capacity", made, "2.A.1"),
        ("forest_loss", item == "natural_forest", None),
    ):
        if name in present:
            is_estimate = (activity == name) & (item != "natural_forest")
            second = _has_better(rows, is_estimate, better)
            without_gases = _has_better(rows, is_estimate, declared & category.eq_missing(declared_in))
            note_rows(rows.filter(second | without_gases).filter(noted), "estimate_replaced", findings, "activity")
            rows = rows.with_columns(
                second_estimate=pl.col("second_estimate") | second,
                covers=pl.when(without_gases).then(pl.lit("pollutants")).otherwise("covers"),
            )
    return rows


def prefer_daily_tables(rows: pl.DataFrame) -> pl.DataFrame:
    """A list of plants on one day only places the table of that whole year, where both give the same activity."""
    is_placed = read_by(lambda reader: reader.placed_by is not None)
    superseded = pl.lit(False)
    for kind, activity, year in rows.filter(is_placed).select("source_kind", "activity", "year").unique().iter_rows():
        of_list = pl.col("source_kind") == READERS[kind].placed_by
        superseded |= of_list & (pl.col("activity") == activity) & (pl.col("year") == year)
    return rows.with_columns(second_estimate=pl.col("second_estimate") | superseded)


def _plant_loads(rows: pl.DataFrame) -> pl.DataFrame:
    """For each territory and year: the people whom its domestic plants serve, and the BOD of those given otherwise."""
    plants = rows.filter(COUNTS, pl.col("covers").ne_missing("pollutants"), activity="wastewater", item="domestic")
    quantity, unit = pl.col("quantity"), pl.col("unit")
    in_people, in_mass = unit == units.BASE_UNITS["person"], unit == units.BASE_UNITS["mass"]
    from_flow = quantity * parameter("concentration_mg_l") * _KG_PER_M3_IN_MG_PER_L
    loads = in_base_units(plants).with_columns(
        served=pl.when(in_people).then(quantity * parameter("coverage_pct").fill_null(100) / 100),
        bod_kg=pl.when(in_mass).then(quantity).when(~in_people).then(from_flow),
    )
    is_unknown = pl.col("served").is_null() & pl.col("bod_kg").is_null()
    sums = pl.col("served", "bod_kg").sum()
    return loads.group_by(PLACE, maintain_order=True).agg(sums, *FIRST_ROW, unknown=is_unknown.any())


def share_with_plants(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    """Tell a town's population how much of its wastewater the plants account for. The rest is estimated from it."""
    is_people = (pl.col("activity") == "population") & COUNTS
    people = rows.filter(is_people).group_by(PLACE).agg(people=pl.sum("quantity")).filter(pl.col("people") > 0)
    towns = _plant_loads(rows).join(people, PLACE, maintain_order="left")
    crowded = pl.col("served") > pl.col("people") * (1 + vocabulary.setting("same_total_share"))
    for town in towns.filter(crowded).to_dicts():
        values = {name: town[name] for name in ("served", "people", "year")}
        findings.add("plants_serve_too_many", town["source_file"], town["source_row"], town["territory_code"], **values)
    if towns.is_empty() or inventory.wastewater.from_population != "without_plants":
        return rows
    note_rows(towns.filter("unknown"), "plant_load_unknown", findings)
    shares = towns.filter(~pl.col("unknown")).select(
        *PLACE,
        served_pct=(100 * pl.col("served") / pl.col("people")).clip(upper_bound=100),
        plant_bod_kg=pl.when(pl.col("bod_kg") > 0).then(pl.col("bod_kg") / pl.col("people")),
    )
    rows = look_up(rows, shares, PLACE)
    for column in ("served_pct", "plant_bod_kg"):
        rows = with_parameter(rows, column, pl.when(is_people).then(column)).drop(column)
    return rows
