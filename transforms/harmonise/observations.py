"""The stage `harmonise`: each reading gets its territory's code, its category and its subject. None is dropped."""

from typing import NamedTuple

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.activity import Observations
from ingei.schemas.tables.places import KnownTerritories
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.harmonise import defaults, elsewhere, facilities, places, subjects, territories
from ingei.transforms.harmonise.conditions import IS_PROXY
from ingei.transforms.sources.joining import Read


class Harmonised(NamedTuple):
    observations: DataFrame[Observations]
    territories: DataFrame[KnownTerritories]
    about_stations: Findings | None  # said with the other findings on climate; None where no source has stations


def harmonise(read: Read, inventory: Inventory, findings: Findings) -> Harmonised:
    register = territories.Register(read.municipalities.iter_rows(), inventory.aliases, findings)
    if inventory.is_organisation:
        rows = facilities.resolve(read.readings, inventory, findings)
    else:
        rows = territories.resolve(read.readings, register, findings)
        rows = territories.follow_changes(rows, register, findings)
        rows = territories.into_only_municipality(rows, IS_PROXY)
    rows = defaults.complete(rows, inventory, findings)
    rows = subjects.assign(rows).with_columns(data_year="year")
    elsewhere.settle(rows, register, inventory, findings)

    about_stations = Findings()
    stations = territories.resolve(read.stations, register, about_stations, "unresolved_station")
    known = places.known(rows, stations, register, inventory)
    return Harmonised(Observations.shaped(rows), known, about_stations if stations.height else None)
