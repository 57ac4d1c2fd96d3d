"""Every kind of source. A new publisher is a file with a `Reader`, and a line here."""

from ingei.transforms.sources.own import activity, own_table
from ingei.transforms.sources.publishers import (
    anh,
    anm,
    dane,
    dane_census,
    disposal,
    eva,
    gfw,
    ica,
    ideam,
    ideam_deforestation,
    ideam_inventory,
    ideam_subnational,
    runt,
    sicom,
    sui,
    xm,
)

# The most particular layouts first: a downloaded file is of the first kind that it fits.
_IN_ORDER = (
    activity.READER,
    own_table.READER,
    ideam_subnational.READER,
    ideam_inventory.READER,
    gfw.READER,
    dane_census.READER,
    ideam_deforestation.READER,
    ideam.READER,
    anh.GAS_READER,
    anh.OIL_READER,
    anm.READER,
    xm.PLANTS_READER,
    xm.CAPACITY_READER,
    xm.FUEL_READER,
    xm.GENERATION_READER,
    sicom.READER,
    eva.READER,
    disposal.READER,
    ica.READER,
    sui.ELECTRICITY_READER,
    sui.GAS_READER,
    runt.READER,
    dane.VALUE_ADDED_READER,
    dane.POPULATION_READER,
    dane.DIVIPOLA_READER,
)
READERS = {reader.kind: reader for reader in _IN_ORDER}
