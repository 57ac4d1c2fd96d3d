"""Official estimates for single municipalities, and the shares of wider totals that they take the place of.

An estimate is a total of its own municipality. Local data replaces or lessens it, as it does a share. Where it speaks
for a category, no wider total adds greenhouse gases to it; a share of fuel still gives its air pollutants.
"""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.transforms.harmonise.conditions import COUNTS, PLACE, read_by
from ingei.transforms.harmonise.subjects import REPORTED
from ingei.transforms.harmonise.territories import changes
from ingei.transforms.merge.allocation.activity_types import ActivityType, contains, nested
from ingei.transforms.selection import subject_name

PROXY = "municipal_estimate"  # stands in the column `proxy` of such a row
IS_ESTIMATE = read_by(lambda reader: reader.is_estimate)
_EDITION = ["load", "year"]
_COVERED = {"kind": pl.UInt32(), "load": pl.Int32(), "year": pl.Int32()}
# IDEAM's five sectors, each by a category that shows it to be in a file, with all our categories that it has.
_SECTORS = {"1": ["1"], "2": ["2"], "3.A": ["3.A", "3.C"], "3.B": ["3.B", "3.D"], "4": ["4"]}


class _Gas(NamedTuple):
    name: str  # CO2, CH4, N2O, or `other`: editions divide the fluorinated gases in different ways
    is_removal: bool

    @classmethod
    def of(cls, substance: str, is_removal: bool) -> "_Gas":
        return cls(substance if substance in ("CO2", "CH4", "N2O") else "other", is_removal and substance != "CH4")


class _Line(NamedTuple):
    """Something that a file estimates in a year, for each of its municipalities."""

    category: str
    technology: str | None
    gas: _Gas

    def covers(self, other: ActivityType) -> bool:
        if other.kind.activity != REPORTED:
            main = other.main_counted_line
            return bool(main and nested(self.category, main.category) and self.gas == _Gas.of(main.substance, False))
        gas = _Gas.of(other.substance, other.is_negative)
        is_same_gas = self.gas.is_removal == gas.is_removal if other.substance == "CO2e" else self.gas == gas
        is_within = contains(self.category, other.kind.category) and self.technology in (None, other.kind.technology)
        return vocabulary.is_ghg(other.substance) and is_same_gas and is_within


def _lines(estimates: pl.DataFrame, types: Sequence[ActivityType]) -> set[_Line]:
    """Of one file and year. A whole inventory covers all of each sector, however another edition divides it."""
    listed = [types[number] for number in estimates["type_id"].unique()]
    lines = {_Line(x.kind.category or "", x.kind.technology, _Gas.of(x.substance, x.is_negative)) for x in listed}
    if estimates["is_whole_inventory"].any():
        present = [sign for sign in _SECTORS if any(contains(sign, line.category) for line in lines)]
        sectors, gases = [code for sign in present for code in _SECTORS[sign]], {line.gas for line in lines}
        lines |= {_Line(sector, None, gas) for sector, gas in product(sectors, gases)}
    return lines


def _places(estimates: pl.DataFrame) -> pl.DataFrame:
    """IDEAM gives every year by today's map, so a municipality that has been merged is within its successor."""
    listed = estimates.select("load", *PLACE).unique()
    merged = {change["other"]: code for code, change in changes().items() if change["change"] == "merged"}
    return pl.concat([listed, listed.with_columns(pl.col("territory_code").replace(merged))]).unique()


class Estimates:
    """The estimates that are shared out, with their `type_id`."""

    def __init__(self, estimates: pl.DataFrame, types: Sequence[ActivityType]) -> None:
        self.types, self.places = types, _places(estimates)
        editions = estimates.select(*_EDITION, "type_id", "is_whole_inventory").partition_by(_EDITION, as_dict=True)
        self.lines = {edition: _lines(rows, types) for edition, rows in editions.items()}

    def covering(self, kinds: Iterable[int]) -> pl.DataFrame:
        """Each of these types, as `kind`, with the municipalities and years in which an estimate covers it."""
        covered = [
            (kind, *edition)
            for kind, (edition, lines) in product(kinds, self.lines.items())
            if any(line.covers(self.types[kind]) for line in lines)
        ]
        of_editions = pl.DataFrame(covered, _COVERED, orient="row")
        return of_editions.join(self.places.cast({"load": pl.Int32}), _EDITION).select("kind", *PLACE).unique()


def check_overlaps(totals: pl.DataFrame, findings: Findings) -> None:
    """Two files that estimate the same activity for a municipality would both be counted."""
    given = totals.filter(IS_ESTIMATE, COUNTS)
    if given["load"].n_unique() < 2:
        return
    keys = [*PLACE, "subject"]
    given = given.with_columns(other=pl.col("source_file").sort_by("load").first().over(keys))
    again = given.filter(pl.col("load") > pl.col("load").min().over(keys), pl.col("quantity") != 0)
    for row in again.unique("load", keep="first", maintain_order=True).to_dicts():
        values = {"name": subject_name(row["subject"]), "year": row["year"], "other": row["other"]}
        findings.add("totals_overlap", row["source_file"], row["source_row"], **values)
