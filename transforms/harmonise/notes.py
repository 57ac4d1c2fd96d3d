"""Findings about many rows at once, and about the territories that they name."""

from collections.abc import Mapping

import polars as pl

from ingei.schemas.findings import Finding, Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.messages import catalogue
from ingei.schemas.text import some
from ingei.schemas.vocabulary import NO_DEPARTMENT
from ingei.transforms.harmonise.territories import labelled

FIRST_ROW = (pl.first("source_file"), pl.first("source_row"))  # of a group: where a finding about it points


def note_rows(rows: pl.DataFrame, code: str, findings: Findings, *by: str) -> None:
    """A finding for each file among these rows, and each value of `by`, at its first row."""
    grouped = rows.group_by("source_file", *by).agg(
        pl.col("source_row").min(), rows=pl.len(), years=pl.col("year").unique().sort()
    )
    for group in grouped.sort("source_file", "source_row", *by).to_dicts():
        values = {name: group[name] for name in ("rows", *by)}
        findings.add(code, group["source_file"], group["source_row"], years=some(group["years"]), **values)


def _concerns(finding: Finding, inventory: Inventory) -> bool:
    """A name that could not be placed concerns every inventory within its department."""
    code = finding.territory_code
    if not code or not inventory.territories:
        return True
    if code == NO_DEPARTMENT:
        return finding.code != "no_municipality"  # a name might be one of ours, and an alias would place it
    return any(code.startswith(wanted) or wanted.startswith(code) for wanted in inventory.territories)


def _naming_place(finding: Finding, names: Mapping[str, str]) -> Finding:
    """The checks know codes only, and a reader needs the name."""
    code = finding.territory_code
    if code is None or not catalogue().get(finding.code, {}).get("names_place"):
        return finding
    place = labelled(code, names)
    return finding._replace(message=f"{place}: {finding.message}", message_es=f"{place}: {finding.message_es}")


def address(findings: Findings, places: pl.DataFrame, inventory: Inventory) -> None:
    """Keep the findings that concern the inventory's territories, and put the territory's name to them."""
    names = dict(places.select("territory_code", "territory_name").iter_rows())
    findings[:] = [_naming_place(finding, names) for finding in findings if _concerns(finding, inventory)]
