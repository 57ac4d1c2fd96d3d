"""A fault in a publisher's row stops the run only if that row may be the inventory's."""

import polars as pl

from ingei.schemas.findings import Finding, Findings, finding
from ingei.schemas.inventory import Inventory
from ingei.schemas.messages import joined, message
from ingei.schemas.text import some
from ingei.schemas.vocabulary import NO_DEPARTMENT
from ingei.transforms.harmonise.conditions import read_by
from ingei.transforms.harmonise.territories import Register, changes, labelled
from ingei.transforms.sources.across.faulty_rows import Whereabouts, whereabouts


def _code(place: Whereabouts, register: Register, of_sites: dict[str, str]) -> str:
    """A name that is not known may be any municipality of its department."""
    named = register.find(place.department, place.name) if place.name else None
    return place.code or named or of_sites.get(place.site or "") or place.department or NO_DEPARTMENT


def _may_be_ours(code: str | None, inventory: Inventory) -> bool:
    if code is None:
        return False
    if code == NO_DEPARTMENT or not inventory.territories or inventory.is_organisation:
        return True
    change = changes().get(code, {})
    codes = (code, change["other"]) if change.get("change") == "merged" else (code,)
    return any(each.startswith(ours) or ours.startswith(each) for each in codes for ours in inventory.territories)


def _settled(error: Finding, register: Register, of_sites: dict[str, str], inventory: Inventory) -> Finding:
    places = {place: _code(place, register, of_sites) for place in whereabouts(error)}
    ours = [
        place.row
        for place, code in places.items()
        if _may_be_ours(code, inventory) or _may_be_ours(place.site_code, inventory)
    ]
    if ours:
        needed = [message("fault_rows_inside", rows=some(ours))] if len(ours) < len(places) else []
        said = joined([error.said, *needed], " ")
        return error._replace(message=said.en, message_es=said.es, unless_outside=None)
    names = some(labelled(code, register.names) for code in dict.fromkeys(places.values()))
    effect = message("fault_elsewhere_moves_shares" if inventory.fill.allocate else "fault_elsewhere_harmless")
    left_out = message("fault_elsewhere", places=names, cause=error.said, effect=effect)
    return finding(left_out, error.source_file, error.source_row)


def settle(rows: pl.DataFrame, register: Register, inventory: Inventory, findings: Findings) -> None:
    """Each error that waited becomes one that stands, or a warning. `rows` show where each plant is."""
    if not any(found.unless_outside for found in findings):
        return
    plants = rows.filter(read_by(lambda reader: reader.placed_by is not None)).select("site", "territory_code")
    of_sites = dict(plants.unique().iter_rows())
    findings[:] = [
        _settled(found, register, of_sites, inventory) if found.unless_outside else found for found in findings
    ]
