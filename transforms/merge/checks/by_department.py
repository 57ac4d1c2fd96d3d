"""A register of sites whose edition gives only their departments."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.text import some
from ingei.transforms.harmonise.conditions import COUNTS, IS_REGISTER
from ingei.transforms.harmonise.territories import labelled
from ingei.transforms.selection import OF_DEPARTMENT, is_selected


def report(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> None:
    """An inventory of the department has those rows. One of its municipalities has not, and must be told."""
    code = pl.col("territory_code")
    stated = rows.filter(IS_REGISTER, OF_DEPARTMENT, COUNTS, ~pl.col("unplaced"), pl.col("year").is_in(inventory.years))
    around = stated.with_columns(is_ours=is_selected(code, inventory)).filter(
        pl.col("is_ours") | code.is_in([each[:2] for each in inventory.territories])
    )
    files = around.group_by("load", "is_ours", maintain_order=True).agg(
        pl.first("source_file", "source_row"), pl.col("territory_code", "year").unique().sort()
    )
    for file in files.to_dicts():
        findings.add(
            "sites_by_department" if file["is_ours"] else "sites_by_department_left_out",
            file["source_file"],
            file["source_row"],
            places=some(labelled(each, vocabulary.departments()) for each in file["territory_code"]),
            years=some(file["year"]),
        )
