"""The proxy that a total goes by, over the whole of its area."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.messages import Message, message, verbatim
from ingei.schemas.text import some
from ingei.transforms.merge.allocation.measures import Measure, Measures, definitions, ingredients
from ingei.transforms.merge.allocation.rules import Choice
from ingei.transforms.selection import COUNTRY, municipality_counts

COLUMNS = {
    **dict.fromkeys(("territory_code", "proxy", "proxy_file"), pl.String()),
    **dict.fromkeys(("proxy_value", "proxy_sum", "proxy_uncertainty_pct"), pl.Float64()),
    "proxy_row": pl.Int32(),
    "is_one_plant": pl.Boolean(),  # the proxy lists sites, and has just one here
}


class Weights(NamedTuple):
    choice: Choice
    table: pl.DataFrame  # `COLUMNS`, for every municipality of the area


def area_name(area: str) -> Message:
    return verbatim(vocabulary.departments().get(area, "Colombia" if area == COUNTRY else area))


def proxy_name(name: str) -> Message:
    spanish = definitions().get(name, {}).get("name_es", name)
    return Message("", name, spanish[0].lower() + spanish[1:])


@dataclass
class Weigher:
    measures: Measures
    inventory: Inventory
    findings: Findings
    files_used: set[str] = field(default_factory=set)
    _areas: dict[tuple[str, int], pl.DataFrame] = field(default_factory=dict)
    _weights: dict[tuple, Weights | None] = field(default_factory=dict)
    _said: set[tuple] = field(default_factory=set)
    _borrowed: dict[tuple[str, str], set[str]] = field(default_factory=dict)

    def area(self, area: str, year: int) -> pl.DataFrame:
        """The municipalities that the sources know in a department, or in the country."""
        if (area, year) not in self._areas:
            if area == COUNTRY:
                found = pl.DataFrame(
                    {"territory_code": self.measures.municipalities(year)}, {"territory_code": pl.String}
                )
            else:
                found = self.area(COUNTRY, year).filter(pl.col("territory_code").str.starts_with(area))
            self._areas[area, year] = found
        return self._areas[area, year]

    def expected(self, area: str, year: int) -> int:
        """How many municipalities there are in it, whatever the sources list."""
        if self.inventory.fill.listed_area:
            return self.area(area, year).height
        counts = municipality_counts()
        return sum(counts.values()) if area == COUNTRY else counts.get(area, 1)

    def is_enough(self, count: int, area: str, year: int) -> bool:
        return count > 0 and count >= self.expected(area, year) * vocabulary.setting("proxy_least_share")

    def _known(self, measure: Measure, area: str, year: int) -> int:
        return measure.values.join(self.area(area, year), "territory_code", "semi").height

    def _covers_area(self, measure: Measure, area: str, year: int) -> bool:
        if measure.lists_sites:  # one department's list of plants is not the country's
            return area != COUNTRY or measure.departments > 1 or self.inventory.fill.listed_area
        return any(self.is_enough(self._known(measure, each, year), each, year) for each in {area, COUNTRY})

    def _once(self, *key: object) -> bool:
        is_new = key not in self._said
        self._said.add(key)
        return is_new

    def _is_usable(self, choice: Choice, area: str, year: int, says_why: bool) -> bool:
        parts = {name: self.measures.get(name, year, choice.locates) for name in ingredients(choice.proxy)}
        known = {name: part for name, part in parts.items() if part and self._known(part, area, year)}
        if len(known) < len(parts):
            return False
        lacking = {
            name: part for name, part in known.items() if not (choice.locates or self._covers_area(part, area, year))
        }
        for name, part in lacking.items() if says_why else ():
            if self._once("lacking", part.file, area):
                placed = part._replace(values=part.values.drop_nulls("proxy_row")) if part.lists_sites else part
                self.findings.add(
                    "proxy_lacks_area" if part.is_required or choice.is_users else "proxy_passed_over",
                    part.file,
                    None,
                    None if area == COUNTRY else area,
                    proxy=proxy_name(name),
                    known=self._known(placed, area, year),
                    expected=self.expected(area, year),
                    area=area_name(area),
                )
        return not lacking

    def _values(self, choice: Choice, area: str, year: int, says_why: bool = True) -> pl.DataFrame | None:
        """For each municipality of the area, null where it is not known. None if this proxy cannot serve."""
        measure = self.measures.get(choice.proxy, year, choice.locates)
        if measure is None or not self._is_usable(choice, area, year, says_why):
            return None
        values = self.area(area, year).join(measure.values, "territory_code", "left", maintain_order="left")
        if not values["value"].sum() > 0:
            return None
        return values.with_columns(proxy=pl.lit(choice.proxy), proxy_uncertainty_pct=pl.lit(choice.uncertainty_pct))

    def _completed(self, values: pl.DataFrame, later: Sequence[Choice], area: str, year: int) -> pl.DataFrame:
        """A missing municipality takes the share that the next proxy gives it, in the units of the first."""
        missing = pl.col("value").is_null()
        first, file = values["proxy"][0], values["proxy_file"].drop_nulls()[0]
        if values["value"].has_nulls():
            self._borrowed.setdefault((first, file), set()).update(values.filter(missing)["territory_code"])
        for choice in later:
            other = self._values(choice, area, year, says_why=False) if values["value"].has_nulls() else None
            if other is None:
                continue
            both = values["value"].is_not_null() & other["value"].is_not_null()
            in_other = float(other["value"].filter(both).sum())
            if in_other > 0:
                scaled = other.with_columns(pl.col("value") * float(values["value"].filter(both).sum()) / in_other)
                values = pl.concat(
                    [values.filter(~missing), scaled.join(values.filter(missing), "territory_code", "semi")]
                )
                values = values.sort("territory_code")
        return values.drop_nulls("value")

    def _first_usable(self, choices: Sequence[Choice], area: str, year: int) -> Weights | None:
        for number, choice in enumerate(choices):
            values = self._values(choice, area, year)
            if values is not None:
                used = (self.measures.get(name, year, choice.locates) for name in ingredients(choice.proxy))
                self.files_used.update(measure.file for measure in used if measure)
                values = self._completed(values, choices[number + 1 :], area, year)
                return Weights(
                    choice, values.with_columns(proxy_value="value", proxy_sum=pl.sum("value")).select(list(COLUMNS))
                )
        return None

    def weights(self, choices: Sequence[Choice], area: str, year: int) -> Weights | None:
        """By the first of these proxies that the sources have for the area. None if they have none."""
        key = (*choices, area, year)
        if key not in self._weights:
            self._weights[key] = self._first_usable(choices, area, year)
        return self._weights[key]

    def report_missing(self) -> None:
        """The municipalities of the inventory that a file lacked."""
        by_file: dict[str, set[str]] = {}
        for (_, file), codes in self._borrowed.items():
            by_file.setdefault(file, set()).update(codes)
        wanted = tuple(self.inventory.territories) or ("",)
        for file, codes in sorted(by_file.items()):
            ours = sorted(code for code in codes if code.startswith(wanted))
            if ours:
                self.findings.add("proxy_lacks_some", file, count=len(ours), names=some(ours))

    def wanted_sources(self, choices: Sequence[Choice], year: int) -> Message:
        """What to add so that a total can be placed: what the least demanding of its proxies lacks."""
        if not choices:
            return message("proxy_of_your_own")
        lacking = [[name for name in ingredients(each.proxy) if not self.measures.get(name, year)] for each in choices]
        names = min(lacking, key=len) or ingredients(choices[0].proxy)
        source = definitions().get(names[0], {}).get("source", "table")
        if source == "table":
            return message("proxy_table_wanted", name=names[0])
        return message("proxy_source_wanted", kind=source)
