"""Roll-ups along the IPCC tree, and indicators made from them."""

from functools import cache

import polars as pl

from ingei.schemas import vocabulary
from ingei.transforms.analysis.levels import PLACE, TERRITORY, known_sum
from ingei.transforms.analysis.propagation import CO2E, TOTAL

_SUMS = (known_sum("mass_t"), known_sum("co2e_t"))


def leaves(rows: pl.DataFrame, *keys: str) -> pl.DataFrame:
    return rows.group_by(*keys, "year", "category", "substance", maintain_order=True).agg(_SUMS)


@cache
def _tree() -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows of `totals`, numbered in reporting order, and those to which each category and substance adds."""
    nodes, names = [TOTAL, *vocabulary.categories()], [CO2E, *vocabulary.substances()]
    up = [(code, nodes.index(node)) for code in nodes[1:] for node in (TOTAL, *vocabulary.ancestors(code))]
    into = [(name, n) for n, name in enumerate(names) if n] + [(name, 0) for name in vocabulary.substances("ghg")]
    links = pl.DataFrame(up, ["category", "node"], orient="row").join(
        pl.DataFrame(into, ["substance", "name"], orient="row"), how="cross"
    )
    lines = pl.DataFrame({"category": nodes}).join(
        pl.DataFrame({"substance": names}), how="cross", maintain_order="left_right"
    )
    return lines, links.select("category", "substance", line=pl.col("node") * len(names) + pl.col("name"))


def roll_up(sums: pl.DataFrame) -> pl.DataFrame:
    """From leaf sums with the columns of `PLACE`, in order of place: each ancestor, and all gases as CO2e."""
    lines, links = _tree()
    numbered = sums.with_columns(place=pl.col("territory_code").rle_id())
    places = numbered.unique("place", keep="first", maintain_order=True).select(PLACE)
    spread = numbered.drop(PLACE).join(links, ["category", "substance"], maintain_order="left")
    key = (pl.col("place").cast(pl.Int64) * 10_000 + pl.col("year")) * lines.height + pl.col("line")
    added = spread.group_by(key.alias("key")).agg(*_SUMS, pl.first("place", "year", "line")).sort("key")
    found = pl.concat(
        [places[added["place"]], lines[added["line"]], added.drop("key", "place", "line")], how="horizontal"
    )
    return found.with_columns(mass_t=pl.when(pl.col("substance") != CO2E).then("mass_t"))


def denominators(activity: pl.DataFrame) -> pl.DataFrame:
    """People and thousand million pesos, by territory and year. GDP is taken over value added where both are given."""
    kind, quantity = pl.col("activity"), pl.col("quantity")
    rows = activity.filter(kind.is_in(["population", "value_added"]), ~pl.col("second_estimate"))
    return (
        rows.select(
            "territory_code",
            "year",
            population=pl.when(kind == "population").then(quantity),
            gdp=pl.when(pl.col("item") == "gdp").then(quantity),
            added=pl.when(kind == "value_added", pl.col("item") != "gdp").then(quantity),
        )
        .group_by("territory_code", "year", maintain_order=True)
        .agg(map(known_sum, ("population", "gdp", "added")))
        .select("territory_code", "year", "population", economy_cop_1e9=pl.coalesce("gdp", "added"))
    )


def indicators(totals: pl.DataFrame, scale: pl.DataFrame) -> pl.DataFrame:
    """From the `total` rows of all levels. A region's ratio is of its sums; null if a municipality has none."""
    rows = totals.select(*PLACE, "year", "substance", value_t=pl.coalesce("co2e_t", "mass_t"))
    rows = rows.filter(~pl.col("substance").is_in(vocabulary.substances("ghg")))
    emitting = rows.filter(pl.col("level") == TERRITORY, pl.col("territory_code").str.len_chars() != 2)
    keys, columns = ["territory_code", "year"], ("population", "economy_cop_1e9")
    own = scale.join(emitting.select(keys).unique(), keys, "full", coalesce=True).sort(keys)
    whole = [pl.when(pl.col(name).null_count() == 0).then(pl.sum(name)).alias(name) for name in columns]
    departments = own.group_by(pl.col("territory_code").str.head(2), "year").agg(whole)
    parts = {TERRITORY: own, "department": departments, "inventory": own.group_by("year").agg(whole)}
    every = pl.concat([frame.with_columns(level=pl.lit(level)) for level, frame in parts.items()], how="diagonal")
    value, peers = pl.col("value_t"), ("level", "year", "substance")
    per_person, per_money = (value / pl.when(pl.col(name) > 0).then(name) for name in columns)
    whole_value = value.filter(pl.col("level") == "inventory").first().over("year", "substance")
    return rows.join(every, ["level", *keys], "left", nulls_equal=True, maintain_order="left").with_columns(
        t_per_person=per_person,
        t_per_cop_1e9=per_money,
        share_pct=value / pl.when(whole_value != 0).then(whole_value) * 100,
        rank=value.rank("min", descending=True).over(peers),
        rank_per_person=per_person.rank("min", descending=True).over(peers),
    )
