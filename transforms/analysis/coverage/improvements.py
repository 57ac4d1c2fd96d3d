"""Which local data would replace the most allocated tonnes."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.messages import Message, message
from ingei.schemas.stored import Stored
from ingei.transforms.analysis import wording
from ingei.transforms.analysis.coverage.by_subject import ALLOCATED, stem
from ingei.transforms.analysis.measures import IS_REMOVAL


class Improvement(NamedTuple):
    category: str  # the largest of those that the data would serve
    co2e_t: float  # allocated gross emissions that it would replace
    share_pct: float  # of all gross emissions
    advice: Message


class _LocalData(NamedTuple):
    key: str  # of its advice in the catalogue
    categories: tuple[str, ...]
    items: tuple[str, ...] = ()  # where it gives only some fuels, or the gases of a total

    def serves(self, category: str, activity: str, item: str) -> bool:
        if self.items and set(self.items).isdisjoint(vocabulary.item(activity, item).lineage):
            return False
        return any(vocabulary.within(category, above) for above in self.categories)


# The first that serves a row is the one advised.
_LOCAL_DATA = (
    _LocalData("get_sui_gas", ("1.A.2", "1.A.4"), ("natural_gas",)),
    _LocalData("get_sicom", ("1.A.3.b",), ("gasoline", "diesel", "co2", "ch4", "n2o")),
    _LocalData("get_xm_fuel", ("1.A.1.a",)),
    _LocalData("get_anh", ("1.B.2", "1.A.1.c.ii")),
    _LocalData("get_anm", ("1.B.1.a",)),
    _LocalData("get_industry_fuels", ("1.A.2",)),
    _LocalData("get_plant_output", ("2.A", "2.B", "2.C")),
    _LocalData("get_ica", ("3.A", "3.C.6")),
    _LocalData("get_own_deforestation", ("3.B.2.b", "3.B.3.b", "3.B.4.b", "3.B.5.b", "3.B.6.b")),
    _LocalData("get_forest_data", ("3.B.1",)),
    _LocalData("get_fertiliser", ("3.C.2", "3.C.3", "3.C.4", "3.C.5")),
    _LocalData("get_eva", ("3.C.7",)),
    _LocalData("get_disposal", ("4.A",)),
    _LocalData("get_discharges", ("4.D",)),
)


def _advice(category: str, its_stem: str, activity: str, item: str) -> Message:
    if activity == "forest_loss":  # a department's hectares, which tree cover loss has only placed
        return message("get_own_deforestation")
    for local in _LOCAL_DATA:
        if local.serves(category, activity, item):
            return message(local.key)
    if activity == "fuel_combustion":
        return message("get_own_fuel", fuel=wording.word(item), category=wording.category(its_stem))
    return message("get_own_activity", category=wording.category(its_stem))


def ranked(emissions: pl.DataFrame) -> list[Improvement]:
    """From the counted rows of one year: an entry for each file or figure to get, the largest first."""
    gross = emissions.drop_nulls("co2e_t").filter(~IS_REMOVAL)
    whole = float(gross["co2e_t"].sum())
    groups = gross.filter(basis=ALLOCATED).group_by("category", stem(), "activity", "item")
    sums = groups.agg(pl.sum("co2e_t")).sort("co2e_t", "category", "item", descending=True)
    tonnes: dict[Message, float] = {}
    largest: dict[Message, str] = {}
    for category, its_stem, activity, item, co2e in sums.filter(pl.col("co2e_t") > 0).iter_rows():
        advice = _advice(category, its_stem, activity, item)
        tonnes[advice] = tonnes.get(advice, 0) + co2e
        largest.setdefault(advice, its_stem)
    found = [Improvement(largest[advice], co2e, co2e / whole * 100, advice) for advice, co2e in tonnes.items()]
    return sorted(found, key=lambda improvement: -improvement.co2e_t)


def of_run(run: Stored, codes: Sequence[str] | None = None, year: int | None = None) -> list[Improvement]:
    """For some territories of a stored run, or for all; in `year`, or else the last."""
    rows = run.scan("emissions").filter(year=year or run.manifest["settings"]["years"][-1])
    if codes is not None:
        rows = rows.filter(pl.col("territory_code").is_in(list(codes)))
    return ranked(rows.select("category", "activity", "item", "basis", "mass_t", "co2e_t").drop_nulls().collect())
