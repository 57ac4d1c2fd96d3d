"""The stage `unit emissions`: what one unit of each type of activity emits.

With it, merging can take an activity off a total of emissions, or gallons off terajoules, and need not know a method.
"""

from collections.abc import Iterator, Sequence

import polars as pl

from ingei.schemas.inventory import Inventory
from ingei.schemas.settings import FIRST_YEAR, LAST_YEAR
from ingei.schemas.tables.activity import UnitEmissions
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.engine import profiles, samples
from ingei.transforms.engine.accounting import counts_in_territory
from ingei.transforms.engine.model import KG_PER_T
from ingei.transforms.engine.solve import Solved, solve
from ingei.transforms.factors.match import Matcher
from ingei.transforms.factors.rows import Factor
from ingei.transforms.frames import mapped, numbered
from ingei.transforms.harmonise.variants import FORM
from ingei.transforms.sectors import METHODS

_LINE = ["profile_id", "emitted_category", "substance", "counts"]


def _dated(rows: pl.DataFrame, library: Sequence[Factor], inventory: Inventory) -> pl.DataFrame:
    """The variants of one activity, as far as its factors tell them apart, in each year and with its `period`."""
    activity = rows["activity"][0]
    method, factors = METHODS[activity], profiles.relevant_factors(activity, library)
    asked = profiles.as_factors_ask(rows, factors)
    by_own_climate = pl.when("has_own_climate", pl.col("band").is_not_null()).then(rows["territory_code"])
    asked = asked.with_columns(territory_code=pl.coalesce(by_own_climate, "territory_code"))
    asked = asked.unique([*FORM, "year"])
    years = range(FIRST_YEAR, LAST_YEAR + 1) if method.decay else inventory.years  # a history may end in any
    in_all = asked.unique(FORM).drop("year").join(pl.DataFrame({"year": years}, {"year": pl.Int32}), how="cross")
    period = pl.col("year") if method.yearly else mapped("year", profiles.periods(factors), pl.Int32)
    return pl.concat([asked, in_all], how="diagonal").unique([*FORM, "year"]).with_columns(period=period)


def _lines(solved: Solved) -> Iterator[tuple]:
    """What cannot be calculated gives none. The stage `calculate` says why, if the inventory has such a row."""
    for profile_id, solution in solved.items():
        for emission, potential in () if solution.errors else solution.lines:
            mass = emission.mass.value / KG_PER_T
            co2e = mass * potential.value if potential and potential.value else 0.0
            yield profile_id, emission.category, emission.substance, counts_in_territory(emission), mass, co2e


def table(variants: pl.DataFrame, matcher: Matcher, inventory: Inventory) -> DataFrame[UnitEmissions]:
    """From `harmonise.variants`. The methods run once for each period in which the factors stay the same."""
    if variants.is_empty():
        return UnitEmissions.from_rows()
    dated = pl.concat(_dated(rows, matcher.factors, inventory) for rows in variants.partition_by("activity"))
    dated, _ = numbered(dated, [*FORM, "period"], "profile_id")
    firsts = dated.unique("profile_id").with_columns(year="period")
    wanted = {row["profile_id"]: samples.profile_of(row) for row in firsts.iter_rows(named=True)}
    types = UnitEmissions.types() | {"profile_id": pl.Int32()}
    schema = {name: types[name] for name in (*_LINE, "mass_t", "co2e_t")}
    lines = pl.DataFrame(list(_lines(solve(wanted, matcher, inventory.gwp))), schema, orient="row")
    return UnitEmissions.shaped(dated.join(lines.group_by(_LINE).sum(), "profile_id", "left"))
