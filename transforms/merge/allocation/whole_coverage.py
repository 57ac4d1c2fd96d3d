"""When a territory's own rows stand for all of its share of a total.

Each kind of row gives some marks, and a share is dropped once the territory's rows give all of one `sufficient` set.
For the households' CO2, a row of gas, one of LPG and one of wood each give a `Need`, and the three are such a set.
A reported CO2 of that category gives `ALL_OF_IT`, which is a set by itself.
"""

from collections.abc import Sequence
from enum import Enum

from ingei.transforms import trees
from ingei.transforms.harmonise.defaults import OWN_CATEGORY
from ingei.transforms.harmonise.subjects import REPORTED
from ingei.transforms.merge.allocation import rules
from ingei.transforms.merge.allocation.activity_types import (
    SAME_WHATEVER_ITEM,
    ActivityType,
    contains,
    is_same_activity,
    is_same_emission,
    lines_in,
    reports_its_gases,
)
from ingei.transforms.merge.allocation.rules import Need

# These are given site by site, and are still the whole town's.
_GIVEN_BY_SITE = ("waste_disposal", "waste_burning", "biological_treatment", "coal_mining")
# Each item of these has its own category: sheep are no part of the goats' total.
_ONE_CATEGORY_EACH = ("livestock", "industrial_process", "waste_burning")


class Holds(Enum):
    ALL_OF_IT = "the same activity or emission, or a wider one"
    ITS_GASES = "the reported emission of a total of activity, whose air pollutants remain"


Mark = Holds | Need


def sufficient(total: ActivityType) -> list[Sequence[Mark]]:
    return [(Holds.ALL_OF_IT,), *rules.whole_coverage(total.kind).alternatives]


def _is_in_place(total: ActivityType, own: ActivityType, met: Sequence[Need]) -> bool:
    """Of a row that meets some needs of a total: is it also of the right use, or does it emit in the right category?"""
    activity, entry = own.kind.activity, rules.whole_coverage(total.kind)
    holds_use = contains(own.kind.category, total.kind.category)
    if total.kind.activity != REPORTED:
        return holds_use or activity == "vehicle_fleet" or activity not in OWN_CATEGORY
    places: Sequence[str | None]
    if activity in OWN_CATEGORY:
        places = [None] if holds_use else []
    elif any(need.item for need in met):
        places = [None]
    elif len(entry.needs) == 1 and activity not in _ONE_CATEGORY_EACH:
        places = entry.categories  # one calculation stands for them all, as production does for venting and leaks
    else:
        places = [code for code in entry.categories if contains(code, total.kind.category)]
    return bool(lines_in(total, own, places, any_gas=True))


def _holds_emission(total: ActivityType, own: ActivityType) -> bool:
    holds_gas = own.substance in ("CO2e", total.substance)
    holds_part = own.kind.technology in (None, total.kind.technology)
    return holds_gas and holds_part and contains(own.kind.category, total.kind.category)


def _holds_activity(total: ActivityType, own: ActivityType) -> bool:
    """A herd given by classes is the whole herd, but for dairy cows alone."""
    activity, item, category = own.kind.activity, own.kind.item, own.kind.category
    holds_use = activity not in OWN_CATEGORY or contains(category, total.kind.category)
    is_herd = activity == "livestock" and item != "dairy_cattle"
    return holds_use and (is_herd or activity in SAME_WHATEVER_ITEM or item in trees.lineage(activity, total.kind.item))


def marks(total: ActivityType, own: ActivityType) -> list[Mark]:
    """What own rows of this kind do towards standing for all of a territory's share."""
    if own.is_one_site and own.kind.activity not in _GIVEN_BY_SITE:
        return []
    needs = [need for need in rules.whole_coverage(total.kind).needs if need.is_met_by(own.kind)]
    found: list[Mark] = [*needs] if needs and _is_in_place(total, own, needs) else []
    if total.kind.activity == REPORTED:
        if own.kind.activity == REPORTED and is_same_emission(total, own) and _holds_emission(total, own):
            found.append(Holds.ALL_OF_IT)
    elif is_same_activity(total, own) and _holds_activity(total, own):
        found.append(Holds.ALL_OF_IT)
    elif reports_its_gases(total, own) and contains(own.kind.category, total.main_line.category):
        found.append(Holds.ITS_GASES)
    return found
