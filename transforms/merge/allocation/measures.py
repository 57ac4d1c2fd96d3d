"""A proxy in each municipality: a sum of rows, or a formula of other proxies (`data/proxy-measures.csv`)."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import polars as pl

from ingei import data
from ingei.schemas import units, vocabulary
from ingei.transforms import trees
from ingei.transforms.frames import mapped
from ingei.transforms.harmonise.amounts import in_base_units
from ingei.transforms.harmonise.conditions import COUNTS, DEPARTMENT, IS_TYPED
from ingei.transforms.harmonise.territories import exists
from ingei.transforms.selection import in_category

_ONLY_FOR_PLACING = ("proxy", "population", "value_added")
_VALUES = {
    "territory_code": pl.String(),
    "value": pl.Float64(),
    "proxy_file": pl.String(),
    "proxy_row": pl.Int32(),
    "is_one_plant": pl.Boolean(),
}
_GIVEN_AS_PROXY, _PUBLISHED, _TYPED, _BUNDLED = range(4)  # the ranks of the rows that give a proxy, the best first
_EDITION = ["rank", "year"]


class Measure(NamedTuple):
    """A proxy, as near as the sources have it to some year."""

    values: pl.DataFrame  # `_VALUES`, for the municipalities where it is known
    file: str
    year: int
    lists_sites: bool  # so that it is zero wherever it has no row
    departments: int  # how many it has rows in
    is_required: bool  # it is there only to place totals, so that a partial one is a mistake


@cache
def definitions() -> dict[str, dict[str, str]]:
    return {row["name"]: row for row in data.rows("proxy-measures.csv")}


def terms(name: str) -> list[str]:
    """The proxies that this one's formula names."""
    formula = definitions().get(name, {}).get("formula", "")
    return [word for word in dict.fromkeys(re.findall(r"[a-z_]+", formula)) if word in definitions()]


def ingredients(name: str) -> list[str]:
    """The proxies, each a sum of rows, that this one is made of."""
    return [each for term in terms(name) for each in ingredients(term)] or [name]


def _weights(activity: str, wanted: str, items: Iterable[str]) -> dict[str, float]:
    """Each item that `coal*1|natural_gas*0.4` takes, with its weight."""
    named = {name: float(weight or 1) for name, _, weight in (term.partition("*") for term in wanted.split("|"))}
    if not wanted:
        return dict.fromkeys(items, 1.0)
    weights = {}
    for item in items:
        matches = [named[name] for name in trees.lineage(activity, item) if name in named]
        if matches:
            weights[item] = matches[0]
    return weights


def _sectors_as_proxies(rows: pl.DataFrame) -> pl.DataFrame:
    """A user's own table may give the sectors of value added in pesos, where DANE's reader gives them as proxies."""
    is_sector = (pl.col("activity") == "value_added") & pl.col("item").is_in(["primary", "secondary", "tertiary"])
    sectors = in_base_units(rows.filter(is_sector)).with_columns(
        activity=pl.lit("proxy"), item="value_added_" + pl.col("item"), unit=pl.lit("1")
    )
    return pl.concat([rows.filter(~is_sector), sectors.select(rows.columns)])


def _bundled_sites() -> pl.DataFrame:
    """The few plants that `data/sites.csv` locates, for which no public file is read. Any source comes before them."""
    sites = pl.DataFrame(data.rows("sites.csv")).with_row_index("source_row", offset=2)
    return sites.select(
        "territory_code",
        "site",
        pl.col("year", "source_row").cast(pl.Int32),
        item="proxy",
        quantity=pl.col("value").cast(pl.Float64),
        activity=pl.lit("proxy"),
        unit=pl.lit("1"),
        source_file=pl.lit("ingei/data/sites.csv"),
        rank=pl.lit(_BUNDLED),
    )


class Measures:
    """Proxies from the rows of every territory, whichever the inventory asks for."""

    def __init__(self, observations: pl.DataFrame, census_coverage: pl.DataFrame, listed: Iterable[str]) -> None:
        is_given = pl.col("role").eq_missing("proxy")
        usable = observations.filter(
            is_given | (pl.col("role").is_null() & COUNTS), pl.col("territory_code").str.len_chars() == 5
        )
        # A town's own typed figure must not move the shares of the others, so a whole list comes before it.
        rank = pl.when(is_given).then(_GIVEN_AS_PROXY).when(~IS_TYPED).then(_PUBLISHED).otherwise(_TYPED)
        columns = ["territory_code", "year", "activity", "item", "category", "quantity", "unit", "site", "load"]
        narrow = usable.select(*columns, "source_file", "source_row", rank=rank)
        narrow = pl.concat([_sectors_as_proxies(narrow), _bundled_sites()], how="diagonal_relaxed")
        self.by_activity = {str(key[0]): rows for key, rows in narrow.partition_by("activity", as_dict=True).items()}
        self.census_coverage = census_coverage
        self.codes = sorted(set(listed) or set(usable["territory_code"].unique()))
        self.found: dict[tuple[str, int, bool], Measure | None] = {}

    def municipalities(self, year: int) -> list[str]:
        """Those that exist in that year, or that the population series still or already counts."""
        counted = self.get("population", year)
        inhabited = set(counted.values.filter(pl.col("value") > 0)["territory_code"]) if counted else set()
        return [code for code in self.codes if exists(code, year) or code in inhabited]

    def names(self) -> list[str]:
        own = self.by_activity["proxy"]["item"].unique().sort()
        return [*dict.fromkeys([*definitions(), *own])]

    def get(self, name: str, year: int, lists_sites: bool = False) -> Measure | None:
        """None if no source gives it."""
        key = (name, year, lists_sites)
        if key not in self.found:
            self.found[key] = self._computed(name, year) if terms(name) else self._summed(name, year, lists_sites)
        return self.found[key]

    def _computed(self, name: str, year: int) -> Measure | None:
        """It takes its file and row from the first proxy in its formula."""
        parts = {term: self.get(term, year) for term in terms(name)}
        known = {term: part for term, part in parts.items() if part}
        if len(known) < len(parts):
            return None
        first = next(iter(known.values()))
        wide = first.values.drop("value")
        for term, part in known.items():
            wide = wide.join(
                part.values.select("territory_code", pl.col("value").alias(term)),
                "territory_code",
                maintain_order="left",
            )
        values = wide.with_columns(value=pl.sql_expr(definitions()[name]["formula"])).select(list(_VALUES))
        return first._replace(values=values.filter(pl.col("value").is_finite()).with_columns(pl.col("value").clip(0)))

    def _rows(self, definition: dict[str, str]) -> pl.DataFrame | None:
        activity = definition["activity"]
        if activity not in self.by_activity:
            return None
        rows = self.by_activity[activity]
        weights = _weights(activity, definition["items"], rows["item"].unique())
        rows = rows.with_columns(weight=mapped("item", weights, pl.Float64)).drop_nulls("weight")
        if definition["category"]:
            rows = rows.filter(in_category(definition["category"]))
        if definition["outside"]:
            rows = rows.filter(~DEPARTMENT.is_in(definition["outside"].split("|")))
        unit = units.parse(definition["unit"])
        rows = in_base_units(rows).filter(unit=units.base_unit(unit.dimension))
        return rows.with_columns(value=pl.col("quantity") * pl.col("weight") / unit.scale) if rows.height else None

    def _summed(self, name: str, year: int, lists_sites: bool) -> Measure | None:
        users = {"activity": "proxy", "items": name, "category": "", "outside": "", "unit": "1", "locates": ""}
        definition = definitions().get(name, users)
        rows = self._rows(definition)
        if rows is None:
            return None
        editions = rows.group_by(_EDITION).agg(places=pl.col("territory_code").n_unique())
        is_thin = pl.col("places") < pl.col("places").max() / 2
        rank, edition, _ = editions.sort(is_thin, "rank", (pl.col("year") - year).abs(), -pl.col("year")).row(0)
        rows = rows.filter(rank=rank, year=edition)
        departments = rows.select(DEPARTMENT.n_unique()).item()
        is_bundled_list = bool(definition["locates"])
        if is_bundled_list and rank == _TYPED and departments < vocabulary.setting("sites_least_departments"):
            return None  # a few plants that a territory typed for itself
        sums = rows.group_by("territory_code").agg(
            pl.sum("value").clip(0),
            proxy_file=pl.first("source_file"),
            proxy_row=pl.first("source_row"),
            is_one_plant=(pl.col("site").n_unique() == 1) & (lists_sites or is_bundled_list),
        )
        file = rows["source_file"][0]
        known = self.codes if lists_sites or is_bundled_list else self._covered(rows, definition["activity"])
        zeros = pl.DataFrame(
            {"territory_code": sorted(set(known) - set(sums["territory_code"]))}, {"territory_code": pl.String}
        )
        zeros = zeros.with_columns(
            value=0.0, proxy_file=pl.lit(file), proxy_row=pl.lit(None, pl.Int32), is_one_plant=False
        )
        is_required = rank == _GIVEN_AS_PROXY or definition["activity"] in _ONLY_FOR_PLACING
        values = pl.concat([sums, zeros]).sort("territory_code")
        return Measure(values, file, edition, is_bundled_list, departments, is_required)

    def _covered(self, rows: pl.DataFrame, activity: str) -> list[str]:
        """The municipalities that the same files cover: with no row of this item, they have none of it."""
        editions = rows.filter(pl.col("rank") == _PUBLISHED).select("load", "year").unique()
        listed = self.by_activity[activity].join(editions, ["load", "year"], "semi")
        census_coverage = self.census_coverage.join(editions, ["load", "year"], "semi")
        codes = pl.concat([listed["territory_code"], census_coverage["territory_code"]]).unique()
        return codes.filter(codes.str.len_chars() == 5).to_list()
