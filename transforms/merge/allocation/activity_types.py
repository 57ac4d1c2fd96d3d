"""Types of activity, whether totals or a territory's own, and which of them can be about the same tonnes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ingei.schemas import vocabulary
from ingei.transforms import trees
from ingei.transforms.harmonise.defaults import OWN_CATEGORY
from ingei.transforms.harmonise.subjects import REPORTED
from ingei.transforms.merge.allocation import rules
from ingei.transforms.merge.allocation.rules import Kind

# Any blend of a fuel, any type of waste and any measure of forest loss speaks of the same activity as any other.
SAME_WHATEVER_ITEM = ("fuel_combustion", "electricity", "waste_disposal", "forest_loss")


class Emitted(NamedTuple):
    category: str
    substance: str
    mass_t: float
    co2e_t: float
    counts: bool  # False for a memo item


@dataclass(frozen=True)
class ActivityType:
    """An activity, item, use and unit, with what one unit of it emits."""

    kind: Kind
    unit: str
    covers: str | None
    is_one_site: bool  # a typed plant, which need not be its territory's only one
    is_negative: bool
    emits: tuple[Emitted, ...]

    @cached_property
    def co2e_t(self) -> float:
        return sum(each.co2e_t for each in self.emits)

    @cached_property
    def main_line(self) -> Emitted:
        return max(self.emits, key=lambda line: line.co2e_t)

    @cached_property
    def main_counted_line(self) -> Emitted | None:
        """None where no greenhouse gas of it is in a territory's total, as with electricity."""
        counted = (line for line in self.emits if line.counts and line.co2e_t)
        return max(counted, key=lambda line: abs(line.co2e_t), default=None)

    @cached_property
    def gives_pollutants(self) -> bool:
        return self.kind.activity != REPORTED and any(not vocabulary.is_ghg(line.substance) for line in self.emits)

    @cached_property
    def substance(self) -> str:
        """Of an emission that is given directly."""
        return vocabulary.substance_of(self.kind.item) or self.kind.item

    @cached_property
    def categories(self) -> frozenset[str]:
        return frozenset(filter(None, [self.kind.category, *(line.category for line in self.emits)]))

    @cached_property
    def wider_categories(self) -> frozenset[str]:
        """Its own, and all that contain them."""
        return frozenset(code for category in self.categories for code in vocabulary.ancestors(category))

    def as_only_site(self) -> "ActivityType":
        return replace(self, is_one_site=False)


def contains(wide: str | None, narrow: str | None) -> bool:
    return wide is None or (narrow is not None and vocabulary.within(narrow, wide))


def nested(one: str | None, other: str | None) -> bool:
    return contains(one, other) or contains(other, one)


def could_bear(total: ActivityType, own: ActivityType) -> bool:
    """A quick first test, since most pairs have nothing to do with each other."""
    is_of_gases = total.covers != "pollutants" and (total.co2e_t or not total.emits)
    if own.covers == "pollutants" and is_of_gases:
        return False
    if own.kind.activity == total.kind.activity != REPORTED:
        return True
    if own.categories & total.wider_categories or total.categories & own.wider_categories:
        return True
    # Fuels count only in their own category; a herd, or forest that is lost, may stand for a neighbouring one.
    may_stand_for = own.kind.activity not in OWN_CATEGORY or total.kind.activity != REPORTED
    return may_stand_for and own.kind.activity in rules.whole_coverage(total.kind).activities


def is_stand_in(kind: Kind, activity: str | None) -> bool:
    """Tree cover loss only stands in for deforestation; the hectares that were measured do not."""
    return kind.activity == activity and kind.item != "natural_forest"


def lines_in(
    total: ActivityType, own: ActivityType, categories: Sequence[str | None], any_gas: bool = False
) -> list[Emitted]:
    """What the row emits, in these categories, of a total's substance."""
    wanted = total.substance
    of_gases = vocabulary.is_ghg(wanted) and (any_gas or wanted == "CO2e")
    lines = [line for line in own.emits if any(nested(code, line.category) for code in categories)]
    return [line for line in lines if line.substance == wanted or (of_gases and vocabulary.is_ghg(line.substance))]


def is_same_emission(total: ActivityType, own: ActivityType) -> bool:
    """Of two reported emissions: can they hold the same tonnes?"""
    given, wanted = own.substance, total.substance
    mixed = "CO2e" in (given, wanted) and vocabulary.is_ghg(given) and vocabulary.is_ghg(wanted)
    parts = {own.kind.technology, total.kind.technology} - {None}
    return (given == wanted or mixed) and len(parts) < 2 and own.is_negative == total.is_negative


def is_same_activity(total: ActivityType, own: ActivityType) -> bool:
    activity, item, category = own.kind.activity, own.kind.item, own.kind.category
    if activity != total.kind.activity or trees.topic(activity, item) != trees.topic(activity, total.kind.item):
        return False
    nested_items = item in trees.lineage(activity, total.kind.item) or total.kind.item in trees.lineage(activity, item)
    nested_uses = activity not in OWN_CATEGORY or nested(category, total.kind.category)
    return nested_uses and (nested_items or activity in SAME_WHATEVER_ITEM)


def reports_its_gases(total: ActivityType, own: ActivityType) -> bool:
    """Is the row an emission, given directly, of the gas that a total of activity mostly causes?"""
    if own.kind.activity != REPORTED or own.is_negative or not total.co2e_t:
        return False
    main = total.main_line
    claims = rules.parts_claiming(total.kind, main.category)
    same_part = own.kind.technology is None or not claims or own.kind.technology in claims
    return same_part and own.substance in ("CO2e", main.substance) and nested(own.kind.category, main.category)
