"""The tables that every level has: totals, completeness and the GPC."""

from collections.abc import Callable

import polars as pl

from ingei.schemas.inventory import Inventory
from ingei.schemas.tables import Tables
from ingei.schemas.tables.totals import Gpc, GpcTotals, Totals
from ingei.transforms.analysis.coverage import completeness
from ingei.transforms.analysis.totals import gpc, ipcc


def of_places(sums: pl.DataFrame, gpc_sums: pl.DataFrame, places: pl.DataFrame, inventory: Inventory) -> Tables:
    """For places of one level, from their emissions and their `gpc.sums`."""
    rolled_up = ipcc.roll_up(sums)
    found: Tables = {
        "totals": Totals.shaped(rolled_up),
        "completeness": completeness.assess(rolled_up, places, inventory),
    }
    if inventory.is_organisation:
        return found | {"gpc": Gpc.from_rows(), "gpc_totals": GpcTotals.from_rows()}
    return found | gpc.table(gpc_sums, places, inventory)


def of_region(
    leaves: pl.DataFrame,
    gpc_sums: pl.DataFrame,
    members: pl.Series,
    label: Callable[[pl.DataFrame], pl.DataFrame],
    inventory: Inventory,
) -> Tables:
    """For several territories taken as one place, whose level, code and name `label` adds to a frame."""
    place = label(pl.DataFrame({"one": [1]}))
    return of_places(label(ipcc.leaves(leaves)), label(gpc.of_region(gpc_sums, members)), place, inventory)
