"""How a territory's people grow after the last inventory year, from the population rows of later years."""

import polars as pl

TOTAL = "total"
_KEYS = ["territory_code", "people"]


def _counts(population: pl.DataFrame) -> pl.DataFrame:
    """By `people`: each item, and the total. A department that has no rows of its own is its municipalities."""
    by_item = population.rename({"item": "people"})
    parts = by_item.filter(pl.col("people") != TOTAL)
    totals = parts.group_by("territory_code", "year").agg(pl.col("quantity").sort().sum(), people=pl.lit(TOTAL))
    counts = pl.concat([by_item, totals], how="diagonal").unique([*_KEYS, "year"], keep="first")
    department = pl.col("territory_code").str.head(2)
    departments = counts.group_by(department, "year", "people").agg(pl.col("quantity").sort().sum())
    return pl.concat([counts, departments], how="diagonal").unique([*_KEYS, "year"], keep="first")


def indices(population: pl.DataFrame, last_year: int, until: int) -> pl.DataFrame:
    """`territory_code, people, year, index`, which is 1 in `last_year`; and `known_until`, after which it is held.

    Years between two that are given lie on a straight line.
    """
    counts = _counts(population.filter(pl.col("year") >= last_year))
    bases = counts.filter(pl.col("year") == last_year, pl.col("quantity") > 0).select(*_KEYS, base="quantity")
    end = max(until, counts.select(pl.max("year")).item() or until)
    calendar = pl.DataFrame({"year": range(last_year, end + 1)}, {"year": pl.Int32})
    rows = bases.join(calendar, how="cross").join(counts, [*_KEYS, "year"], "left").sort(*_KEYS, "year")
    return rows.select(
        *_KEYS,
        "year",
        index=pl.col("quantity").interpolate().forward_fill().over(_KEYS) / pl.col("base"),
        known_until=pl.col("year").filter(pl.col("quantity").is_not_null()).max().over(_KEYS),
    )


def followed(kinds: pl.DataFrame, growth: pl.DataFrame) -> pl.DataFrame:
    """The rows of `indices` for each stream. Urban and rural people follow their own numbers where there are any."""
    own = kinds.filter(activity="population").select("stream", "territory_code", people="item").join(growth, _KEYS)
    others = kinds.join(own, "stream", "anti").select("stream", "territory_code", people=pl.lit(TOTAL))
    return pl.concat([own, others.join(growth, _KEYS)]).select("stream", "year", "index", "known_until")
