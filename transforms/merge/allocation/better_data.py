"""What is better than a total: own rows and the shares of closer totals, as amounts of each type by place and year."""

from typing import NamedTuple

import polars as pl

from ingei.schemas.inventory import Inventory
from ingei.transforms.frames import look_up
from ingei.transforms.harmonise.conditions import IS_TYPED, PLACE
from ingei.transforms.harmonise.variants import ACTIVITY_TYPE
from ingei.transforms.merge.allocation.activity_types import ActivityType, Emitted
from ingei.transforms.merge.allocation.rules import Kind
from ingei.transforms.merge.allocation.totals import REMOVES
from ingei.transforms.selection import NOTHING, OF_DEPARTMENT, decays

_KEYS = [*ACTIVITY_TYPE, "is_one_site", "is_negative"]
_COLUMNS = [*PLACE, "type_id", "quantity", "load"]  # `load` is null but for a census or a register


def _keys(rows: pl.DataFrame) -> pl.DataFrame:
    """A publisher lists all of a town's sites, and a user may type only one."""
    return rows.select(
        *ACTIVITY_TYPE,
        is_one_site=IS_TYPED & pl.col("site").is_not_null() & pl.col("role").is_null(),
        is_negative=REMOVES,
    )


class Numbering(NamedTuple):
    own: pl.DataFrame  # with a column `type_id`
    totals: pl.DataFrame  # likewise
    types: list[ActivityType]  # by that number


def numbered(own: pl.DataFrame, totals: pl.DataFrame, emitted: pl.DataFrame) -> Numbering:
    """`emitted` is what `per_unit.emitted` says of these rows."""
    own_keys, total_keys = _keys(own), _keys(totals)
    kinds = pl.concat([own_keys.unique(), total_keys]).unique().sort(_KEYS).with_row_index("type_id")
    lines: dict[tuple, list[Emitted]] = {}
    for row in emitted.to_dicts():
        line = Emitted(row["emitted_category"], row["substance"], row["mass_t"], row["co2e_t"] or 0.0, row["counts"])
        lines.setdefault(tuple(row[name] for name in ACTIVITY_TYPE), []).append(line)
    types = []
    for row in kinds.to_dicts():
        emits = tuple(sorted(lines.get(tuple(row[name] for name in ACTIVITY_TYPE), ())))
        kind = Kind._make(row[name] for name in Kind._fields)
        types.append(ActivityType(kind, row["unit"], row["covers"], row["is_one_site"], row["is_negative"], emits))
    own = own.with_columns(look_up(own_keys, kinds, _KEYS)["type_id"])
    return Numbering(own, totals.with_columns(look_up(total_keys, kinds, _KEYS)["type_id"]), types)


def of_own(rows: pl.DataFrame, census_coverage: pl.DataFrame, municipalities: list[str]) -> pl.DataFrame:
    """Own rows; a zero where a census covers and has no row; and a typed department's row, over its municipalities."""
    of_census = pl.col("load").is_in(census_coverage["load"].unique().implode())
    is_stated = OF_DEPARTMENT & IS_TYPED & ~pl.col("unplaced")
    narrow = rows.select(*_COLUMNS[:-1], "covers", load=pl.when(of_census).then("load"), is_stated=is_stated)
    narrow = narrow.filter(pl.col("covers").ne_missing(NOTHING))
    listed = narrow.select("load", "year", "type_id").drop_nulls().unique()
    absent = listed.join(census_coverage, ["load", "year"]).with_columns(quantity=0.0)
    towns = pl.DataFrame({"town": municipalities}, {"town": pl.String})
    towns = towns.with_columns(territory_code=pl.col("town").str.head(2))
    spread = narrow.filter("is_stated").join(
        towns.with_columns(towns=pl.len().over("territory_code")), "territory_code"
    )
    spread = spread.with_columns(territory_code="town", quantity=pl.col("quantity") / pl.col("towns"))
    return pl.concat(frame.select(_COLUMNS) for frame in (narrow.filter(~pl.col("is_stated")), absent, spread))


def of_shares(shares: pl.DataFrame) -> pl.DataFrame:
    """A total that has been shared out holds its whole area, also the municipalities that got none of it."""
    still_open = shares.filter(pl.col("keeps_pollutants").ne_missing(False))
    return still_open.select(*PLACE, type_id="kind", quantity="quantity", load=pl.lit(None, pl.Int32))


def decaying_types(rows: pl.DataFrame, inventory: Inventory) -> list[int]:
    return rows.filter(decays(rows, inventory))["type_id"].unique().to_list()


def still_decaying(better: pl.DataFrame, types: list[int], inventory: Inventory) -> pl.DataFrame:
    """Waste emits in the years after it was deposited, so it holds those years' emissions too."""
    deposits = better.filter(pl.col("type_id").is_in(types)).group_by("territory_code", "type_id", "load")
    years = pl.DataFrame({"year": inventory.years}, {"year": pl.Int32})
    later = deposits.agg(opened=pl.min("year")).join(years, how="cross").filter(pl.col("year") >= pl.col("opened"))
    return later.with_columns(quantity=0.0).select(_COLUMNS)
