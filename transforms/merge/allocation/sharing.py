"""A share is proxy × total ÷ the proxy's sum, less what the territory's own data holds of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.inventory import Inventory
from ingei.transforms.frames import look_up
from ingei.transforms.harmonise.conditions import DEPARTMENT, PLACE
from ingei.transforms.merge.allocation import estimates, netting, rules
from ingei.transforms.merge.allocation.activity_types import ActivityType
from ingei.transforms.merge.allocation.estimates import Estimates
from ingei.transforms.merge.allocation.netting import Links, Presence
from ingei.transforms.merge.allocation.weights import COLUMNS as WEIGHTS
from ingei.transforms.merge.allocation.weights import Weigher
from ingei.transforms.selection import COUNTRY, is_selected

_CHOSEN = {"total": pl.UInt32(), "weights": pl.Int64(), "proxy": pl.String(), "displaces": pl.String()}
_ROUNDING = 1e-9
# `keeps_pollutants` is null for an open share, true where better data covers its gases, and false where it covers all.
IS_OPEN = pl.col("keeps_pollutants").is_null()


class Shared(NamedTuple):
    shares: pl.DataFrame  # a row for each total and municipality, with `share`, and the `quantity` left to allocate
    outcomes: pl.DataFrame  # total, proxy, displaces, allocated, elsewhere, replaced, unallocated


def _less_own(shares: pl.DataFrame, fraction: pl.Series) -> pl.DataFrame:
    return shares.with_columns(own_quantity=pl.when(IS_OPEN).then(pl.col("share") * fraction))


def _left(shares: pl.DataFrame) -> pl.DataFrame:
    left = pl.col("share") - pl.col("own_quantity").fill_null(0)
    return shares.with_columns(quantity=pl.when(pl.col("keeps_pollutants").eq_missing(False)).then(0.0).otherwise(left))


@dataclass
class Sharer:
    weigher: Weigher
    types: list[ActivityType]
    census_coverage: pl.DataFrame  # what each census covers
    inventory: Inventory
    estimates: Estimates
    decaying: list[int]  # the types whose earlier years emit in later ones

    def _choices(self, kind: int) -> list[rules.Choice]:
        return rules.choices(self.types[kind].kind, self.inventory.fill.proxies)

    def _displaced(self, kind: int) -> str | None:
        """The stand-in for a total gives way to it only if the total can be placed."""
        for choice in self._choices(kind):
            if choice.displaces and self.weigher.measures.get(choice.proxy, self.inventory.years[-1], choice.locates):
                return choice.displaces
        return None

    @cached_property
    def _covered_areas(self) -> pl.DataFrame:
        """The areas that each edition of a census covers from end to end."""
        towns = self.census_coverage.filter(
            pl.col("territory_code").str.len_chars() == 5, pl.col("year").is_in(self.inventory.years)
        )
        by_area = pl.concat(towns.with_columns(area=area) for area in (DEPARTMENT, pl.lit(COUNTRY)))
        counts = by_area.group_by("load", "year", "area").len()
        enough = [self.weigher.is_enough(size, area, year) for _, year, area, size in counts.iter_rows()]
        return counts.filter(pl.Series(enough, dtype=pl.Boolean)).drop("len")

    def _covered_everywhere(self, totals: pl.DataFrame, whole: pl.DataFrame) -> list[int]:
        """The totals that own data stands for in all of their area, and which therefore need no proxy."""
        areas = totals.select(PLACE).unique().iter_rows()
        towns = pl.concat(
            self.weigher.area(area, year).with_columns(area=pl.lit(area), year=pl.lit(year, pl.Int32))
            for area, year in areas
        )
        counts = whole.filter(~pl.col("keeps_pollutants")).join(towns, PLACE).group_by("kind", "area", "year").len()
        counted = totals.select("total", "kind", "year", area="territory_code").join(counts, ["kind", "area", "year"])
        return [
            total
            for total, area, year, size in counted.select("total", "area", "year", "len").iter_rows()
            if size == self.weigher.area(area, year).height and self.weigher.is_enough(size, area, year)
        ]

    def _weighed(self, totals: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
        """The totals that can be placed, each with its `proxy`; and each of those with its municipalities' weights."""
        tables = {-1: pl.DataFrame(schema=WEIGHTS)}  # many totals go by one table, which is kept once
        placed = []
        for total, kind, area, year in totals.select("total", "kind", *PLACE).iter_rows():
            weights = self.weigher.weights(self._choices(kind), area, year)
            if weights is not None:
                tables[id(weights)] = weights.table
                placed.append((total, id(weights), weights.choice.proxy, weights.choice.displaces))
        chosen = pl.DataFrame(placed, _CHOSEN, orient="row")
        by_town = pl.concat(table.with_columns(weights=pl.lit(key, pl.Int64)) for key, table in tables.items())
        weighed = chosen.select("total", "weights").join(by_town, "weights", maintain_order="left_right")
        return chosen.drop("weights"), weighed.drop("weights")

    def _shares(
        self, totals: pl.DataFrame, weighed: pl.DataFrame, whole: pl.DataFrame, presence: Presence, links: Links
    ) -> pl.DataFrame:
        of_total = totals.select("total", "kind", "year", area="territory_code", total_quantity="quantity")
        keys = ["kind", *PLACE]
        shares = look_up(look_up(weighed, of_total, ["total"]), whole, keys)
        if shares["is_one_plant"].any() and links.marks_if_only_site != links.marks:
            alone = look_up(shares.select(keys), presence.wholly(links.sufficient, links.marks_if_only_site), keys)
            shares = shares.with_columns(
                keeps_pollutants=pl.when("is_one_plant").then(alone["keeps_pollutants"]).otherwise("keeps_pollutants")
            )
        return shares.with_columns(share=pl.col("total_quantity") * pl.col("proxy_value") / pl.col("proxy_sum"))

    def _outcomes(self, totals: pl.DataFrame, shares: pl.DataFrame) -> pl.DataFrame:
        """`totals` have their `proxy` if they were placed, and else the `fraction` of them that is covered."""
        ours, left = is_selected(pl.col("territory_code"), self.inventory), pl.col("quantity")
        by_side = shares.filter(IS_OPEN).select("total", allocated=left * ours, elsewhere=left * ~ours)
        found = look_up(totals, by_side.group_by("total").sum(), ["total"])
        whole, not_covered = pl.col("quantity"), 1 - pl.col("fraction").fill_null(0).clip(0, 1)
        found = found.with_columns(
            pl.col("allocated", "elsewhere").fill_null(0.0),
            unallocated=pl.when(pl.col("proxy").is_null()).then(whole * not_covered).otherwise(0.0),
        )
        rest = whole - pl.sum_horizontal("allocated", "elsewhere", "unallocated")
        replaced = pl.when(rest.abs() < whole.abs() * _ROUNDING).then(0.0).otherwise(rest)
        return found.with_columns(replaced=replaced).drop("quantity", "fraction")

    def _estimated(self, totals: pl.DataFrame) -> pl.DataFrame:
        """Each `kind` of these totals, with the places and years in which a municipal estimate covers it."""
        covered = self.estimates.covering(totals["kind"].unique())
        histories = covered.filter(pl.col("kind").is_in(self.decaying)).drop("year").unique()
        deposits = histories.join(totals.select("kind", "year").unique(), "kind")
        return pl.concat([covered, deposits.select(covered.columns)]).unique()

    def _beside_estimates(self, shares: pl.DataFrame, estimated: pl.DataFrame) -> pl.DataFrame:
        """Where an estimate covers a share, only its air pollutants are left."""
        is_covered = look_up(shares.select(estimated.columns), estimated.with_columns(covered=True), estimated.columns)
        polluting = [kind for kind in estimated["kind"].unique() if self.types[kind].gives_pollutants]
        gives_way = is_covered["covered"].fill_null(False) & pl.col("keeps_pollutants").ne_missing(False)
        keeps_pollutants = pl.when(gives_way).then(pl.col("kind").is_in(polluting)).otherwise("keeps_pollutants")
        return shares.with_columns(keeps_pollutants=keeps_pollutants)

    def _estimated_throughout(self, totals: pl.DataFrame, estimated: pl.DataFrame) -> list[int]:
        """The totals that estimates cover in all the inventory's part of their area. None of them is lacking."""
        covered = estimated.group_by("kind", "year").agg("territory_code")
        codes = {(kind, year): set(places) for kind, year, places in covered.iter_rows()}
        found = []
        for total, kind, area, year in totals.select("total", "kind", *PLACE).iter_rows():
            if (kind, year) in codes:
                ours = self.weigher.area(area, year).filter(is_selected(pl.col("territory_code"), self.inventory))
                found += [total] if codes[kind, year].issuperset(ours["territory_code"]) else []
        return found

    def take_estimates(self, totals: pl.DataFrame, better: pl.DataFrame, is_shared: bool = True) -> Shared:
        """Each is the whole share of its own municipality. With `is_shared` false they are only accounted for."""
        totals = totals.select("total", *PLACE, "quantity", kind="type_id")
        better = better.join(totals, PLACE, "semi")
        kinds = dict.fromkeys(totals["kind"].unique().sort())
        links = netting.link(self.types, kinds, better["type_id"].unique().sort().to_list())
        whole = Presence(better, len(self.types)).wholly(links.sufficient, links.marks)
        shares = look_up(totals, whole, ["kind", *PLACE]).with_columns(
            area="territory_code",
            total_quantity="quantity",
            share="quantity",
            proxy=pl.lit(estimates.PROXY),
            proxy_uncertainty_pct=pl.lit(vocabulary.setting("estimate_uncertainty_pct")),
            **{name: pl.lit(None, WEIGHTS[name]) for name in ("proxy_value", "proxy_sum", "proxy_file", "proxy_row")},
        )
        shares = _left(_less_own(shares, netting.partly(shares, totals, better, links, self._covered_areas.clear())))
        no_text = pl.lit(None, pl.String)
        accounts = totals.select("total", "quantity", proxy=pl.lit(estimates.PROXY), displaces=no_text, fraction=0.0)
        outcomes = self._outcomes(accounts, shares)
        if is_shared:
            return Shared(shares, outcomes)
        not_covered = pl.col("allocated") + pl.col("elsewhere")
        none_taken = outcomes.with_columns(unallocated=not_covered, allocated=0.0, elsewhere=0.0, proxy=no_text)
        return Shared(shares.clear(), none_taken)

    def share(self, totals: pl.DataFrame, better: pl.DataFrame, is_shared: bool) -> Shared:
        """One rank of totals, among which none beats another. With `is_shared` false they are only accounted for."""
        totals = totals.select("total", *PLACE, "quantity", kind="type_id")
        better = better.filter(pl.col("year").is_in(totals["year"].unique().implode()))
        displaced = {kind: self._displaced(kind) if is_shared else None for kind in totals["kind"].unique().sort()}
        links = netting.link(self.types, displaced, better["type_id"].unique().sort().to_list())
        presence = Presence(better, len(self.types))
        whole = presence.wholly(links.sufficient, links.marks)
        is_settled = pl.col("total").is_in(self._covered_everywhere(totals, whole))

        chosen, weighed = self._weighed(totals.filter(~is_settled & is_shared))
        shares = self._shares(totals, weighed, whole, presence, links)
        fraction = netting.partly(shares, totals.join(chosen, "total", "semi"), better, links, self._covered_areas)
        estimated = self._estimated(totals.filter(is_shared))
        shares = _left(self._beside_estimates(_less_own(shares, fraction), estimated))

        is_settled |= pl.col("total").is_in(self._estimated_throughout(totals.join(chosen, "total", "anti"), estimated))
        unplaced = netting.of_whole_areas(totals.filter(~is_settled).join(chosen, "total", "anti"), better, links)
        accounts = look_up(look_up(totals.select("total", "quantity"), chosen, ["total"]), unplaced, ["total"])
        accounts = accounts.with_columns(fraction=pl.when(is_settled).then(1.0).otherwise("fraction"))
        return Shared(shares, self._outcomes(accounts, shares))
