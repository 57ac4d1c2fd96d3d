"""What territories' own rows, and better totals, hold: how much of which kind of thing, in which place and year."""

from typing import NamedTuple

import polars as pl

from ingei.schemas.inventory import Inventory
from ingei.transforms.frames import look_up
from ingei.transforms.harmonise.conditions import IS_TYPED, PLACE
from ingei.transforms.harmonise.variants import ACTIVITY_TYPE
from ingei.transforms.merge.allocation.rules import Kind
from ingei.transforms.merge.allocation.things import Emitted, Thing
from ingei.transforms.merge.allocation.totals import REMOVES
from ingei.transforms.selection import NOTHING, OF_DEPARTMENT, decays

_KEYS = [*ACTIVITY_TYPE, "is_one_site", "is_negative"]
HELD = [*PLACE, "thing", "quantity", "load"]  # `load` is null but for a census or a register


def _keys(rows: pl.DataFrame) -> pl.DataFrame:
    """A publisher lists all of a town's sites, and a user may type only one."""
    return rows.select(
        *ACTIVITY_TYPE,
        is_one_site=IS_TYPED & pl.col("site").is_not_null() & pl.col("role").is_null(),
        is_negative=REMOVES,
    )


class Numbering(NamedTuple):
    own: pl.DataFrame  # with a column `thing`
    totals: pl.DataFrame  # likewise
    things: list[Thing]  # by that number


def numbered(own: pl.DataFrame, totals: pl.DataFrame, emitted: pl.DataFrame) -> Numbering:
    """`emitted` is what `per_unit.emitted` says of these rows."""
    own_keys, total_keys = _keys(own), _keys(totals)
    kinds = pl.concat([own_keys.unique(), total_keys]).unique().sort(_KEYS).with_row_index("thing")
    lines: dict[tuple, list[Emitted]] = {}
    for row in emitted.to_dicts():
        line = Emitted(row["emitted_category"], row["substance"], row["mass_t"], row["co2e_t"] or 0.0, row["counts"])
        lines.setdefault(tuple(row[name] for name in ACTIVITY_TYPE), []).append(line)
    things = []
    for row in kinds.to_dicts():
        emits = tuple(sorted(lines.get(tuple(row[name] for name in ACTIVITY_TYPE), ())))
        kind = Kind._make(row[name] for name in Kind._fields)
        things.append(Thing(kind, row["unit"], row["covers"], row["is_one_site"], row["is_negative"], emits))
    own = own.with_columns(look_up(own_keys, kinds, _KEYS)["thing"])
    return Numbering(own, totals.with_columns(look_up(total_keys, kinds, _KEYS)["thing"]), things)


def of_own(rows: pl.DataFrame, census_coverage: pl.DataFrame, municipalities: list[str]) -> pl.DataFrame:
    """Own rows; the absences that censuses cover, as zeros; and a typed department's row, over its municipalities."""
    of_census = pl.col("load").is_in(census_coverage["load"].unique().implode())
    is_stated = OF_DEPARTMENT & IS_TYPED & ~pl.col("unplaced")
    narrow = rows.select(*HELD[:-1], "covers", load=pl.when(of_census).then("load"), is_stated=is_stated)
    narrow = narrow.filter(pl.col("covers").ne_missing(NOTHING))
    listed = narrow.select("load", "year", "thing").drop_nulls().unique()
    absent = listed.join(census_coverage, ["load", "year"]).with_columns(quantity=0.0)
    towns = pl.DataFrame({"town": municipalities}, {"town": pl.String})
    towns = towns.with_columns(territory_code=pl.col("town").str.head(2))
    spread = narrow.filter("is_stated").join(
        towns.with_columns(towns=pl.len().over("territory_code")), "territory_code"
    )
    spread = spread.with_columns(territory_code="town", quantity=pl.col("quantity") / pl.col("towns"))
    return pl.concat(frame.select(HELD) for frame in (narrow.filter(~pl.col("is_stated")), absent, spread))


def of_shares(shares: pl.DataFrame) -> pl.DataFrame:
    """A total that has been shared out holds its whole area, also the municipalities that got none of it."""
    still_open = shares.filter(pl.col("only_gases").ne_missing(False))
    return still_open.select(*PLACE, thing="kind", quantity="quantity", load=pl.lit(None, pl.Int32))


def decaying_things(rows: pl.DataFrame, inventory: Inventory) -> list[int]:
    return rows.filter(decays(rows, inventory))["thing"].unique().to_list()


def still_decaying(held: pl.DataFrame, things: list[int], inventory: Inventory) -> pl.DataFrame:
    """Waste emits in the years after it was deposited, so it holds those years' emissions too."""
    deposits = held.filter(pl.col("thing").is_in(things)).group_by("territory_code", "thing", "load")
    years = pl.DataFrame({"year": inventory.years}, {"year": pl.Int32})
    later = deposits.agg(opened=pl.min("year")).join(years, how="cross").filter(pl.col("year") >= pl.col("opened"))
    return later.with_columns(quantity=0.0).select(HELD)
