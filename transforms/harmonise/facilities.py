"""An organisation's facilities, which stand where a territory's municipalities do."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME, Facility, Inventory
from ingei.schemas.messages import Message, suggestion
from ingei.schemas.text import fold
from ingei.transforms.frames import mapped
from ingei.transforms.harmonise.notes import note_rows

_USUALLY_CONTRACTED = ("waste_disposal", "biological_treatment", "waste_burning")


def resolve(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    """One spelling for each facility. If the inventory lists any, a row must name one of them."""
    firsts = rows.unique("territory_code", keep="first", maintain_order=True)
    names = {fold(facility.name): facility.name for facility in inventory.facilities}
    for name, file, row in firsts.select("territory_code", "source_file", "source_row").iter_rows():
        if inventory.facilities and fold(name) not in names:
            near = suggestion(name, [facility.name for facility in inventory.facilities])
            findings.add("bad_facility", file, row, name=name, near=near)
        names.setdefault(fold(name), name)
    contracted = pl.col("activity").is_in(_USUALLY_CONTRACTED) & pl.col("scope").is_null()
    note_rows(rows.filter(contracted), "scope_assumed", findings)
    return (
        rows.with_columns(
            territory_code=mapped("territory_code", {name: names[fold(name)] for name in firsts["territory_code"]}),
            scope=pl.when(contracted).then(3).otherwise("scope"),
            site_territory_code=None,
        )
        .cast(rows.schema)
        .with_columns(unplaced=False)
    )


def note_expected_sources(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> None:
    """The sources usual in this kind of business that have neither rows nor a notation key."""
    present = set(rows["activity"].unique())
    declared = [notation.category for notation in inventory.notation if notation.category]
    for expected in vocabulary.expected_sources(inventory.business) if inventory.business else ():
        is_declared = any(
            vocabulary.within(code, expected.category) or vocabulary.within(expected.category, code)
            for code in declared
        )
        if present.isdisjoint(expected.activities) and not is_declared:
            name = Message("", expected.name_en, expected.name_es)
            findings.add("expected_source_missing", FILE_NAME, name=name, category=expected.category)


def places(names: pl.Series, inventory: Inventory) -> pl.DataFrame:
    """With each facility's own temperature and moisture, where it gives them."""
    listed = {facility.name: facility for facility in inventory.facilities}
    records = []
    for name in names:
        facility = listed.get(name) or Facility(name=name)
        department = (facility.territory_code or vocabulary.NO_DEPARTMENT)[:2]
        records.append((name, name, department, facility.mean_temperature_c, facility.moisture))
    texts = dict.fromkeys(("territory_code", "territory_name", "department_code"), pl.String())
    return pl.DataFrame(records, texts | {"own_temperature_c": pl.Float64(), "own_moisture": pl.String()}, orient="row")
