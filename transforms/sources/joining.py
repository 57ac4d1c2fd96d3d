"""What all the files give, as three tables."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.activity import Readings
from ingei.schemas.tables.places import Municipalities, Stations
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.selection import OF_DEPARTMENT
from ingei.transforms.sources import arrival
from ingei.transforms.sources.across import sites
from ingei.transforms.sources.read import READERS, Reading


class Read(NamedTuple):
    readings: DataFrame[Readings]
    municipalities: DataFrame[Municipalities]
    stations: DataFrame[Stations]


def _municipalities(files: Sequence[Reading]) -> DataFrame[Municipalities]:
    """Names come from the population series first: it writes them in lower case, as reports want them."""
    ranks = {kind: reader.names_rank for kind, reader in READERS.items() if reader.names_rank is not None}
    listings = sorted((file for file in files if file.kind in ranks), key=lambda file: ranks[file.kind])
    named = pl.concat([Municipalities.from_rows(), *(Municipalities.shaped(file.rows) for file in listings)])
    return Municipalities.shaped(named.drop_nulls().unique(maintain_order=True).filter(~OF_DEPARTMENT))


def tables(files: Sequence[Reading], inventory: Inventory, findings: Findings) -> Read:
    """Raises InputError if no file gives activity."""
    files = [file for file in sites.located(files, findings) if file.rows.height]
    of_activity = [file.rows for file in files if READERS[file.kind].gives_activity]
    if not of_activity:
        arrival.stop_without_activity(inventory, [], findings)
    readings = pl.concat((rows.with_columns(load=load) for load, rows in enumerate(of_activity)), rechunk=True)
    normals = [Stations.shaped(file.rows) for file in files if READERS[file.kind].gives == "climate"]
    stations, number = pl.concat([Stations.from_rows(), *normals]), pl.int_range(pl.len())
    return Read(
        Readings.shaped(readings.with_columns(reading_id=number)),
        _municipalities(files),
        Stations.shaped(stations.with_columns(reading_id=number)),
    )
