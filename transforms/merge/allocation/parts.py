"""How much of a total each unit of an own row accounts for, where it does not stand for all of it."""

from collections.abc import Iterator
from typing import NamedTuple

from ingei.schemas import units
from ingei.transforms.harmonise.defaults import OWN_CATEGORY
from ingei.transforms.harmonise.subjects import REPORTED
from ingei.transforms.merge.allocation import rules
from ingei.transforms.merge.allocation.activity_types import (
    ActivityType,
    is_same_activity,
    is_same_emission,
    lines_in,
    nested,
    reports_its_gases,
)

_KG_PER_T = 1000


class Part(NamedTuple):
    """One unit of the own row is `worth` this many units of the total. Totals that draw on one `pool` share it."""

    pool: str
    worth: float


def _tonnes(activity_type: ActivityType) -> float:
    return units.parse(activity_type.unit).scale / _KG_PER_T


def _parts_of_emission(total: ActivityType, own: ActivityType) -> Iterator[Part]:
    if own.kind.activity == REPORTED and not is_same_emission(total, own):
        return
    part, is_mixed = total.kind.technology, total.substance == "CO2e"
    for line in lines_in(total, own, [total.kind.category]):
        claims = rules.parts_claiming(own.kind, line.category)
        tonnes = line.co2e_t if is_mixed else line.mass_t
        if tonnes and (part is None or not claims or part in claims):
            yield Part(f"{line.category} {line.substance}", tonnes / _tonnes(total))
    is_narrower_mix = own.kind.activity == REPORTED and own.substance == "CO2e" and not is_mixed
    if is_narrower_mix and total.co2e_t and nested(own.kind.category, total.kind.category):
        yield Part("CO2e", own.co2e_t / total.co2e_t)


def _parts_of_activity(total: ActivityType, own: ActivityType) -> Iterator[Part]:
    """By the units if they can; else by what each emits: gallons against terajoules, a fleet against fuel."""
    is_same = is_same_activity(total, own)
    given, wanted = units.parse(own.unit), units.parse(total.unit)
    burns_it = own.kind.activity in ("vehicle_fleet", "power_generation") and total.kind.activity == "fuel_combustion"
    burns_it = burns_it and nested(own.kind.category, total.kind.category)
    meets_need = any(need.is_met_by(own.kind) for need in rules.whole_coverage(total.kind).needs)
    is_another_form = burns_it or (meets_need and own.kind.activity not in OWN_CATEGORY)
    if is_same and given.dimension == wanted.dimension:
        yield Part("", given.scale / wanted.scale)
    elif total.co2e_t and own.co2e_t and (is_same or is_another_form or reports_its_gases(total, own)):
        yield Part("", own.co2e_t / total.co2e_t)


def parts_of(total: ActivityType, own: ActivityType) -> list[Part]:
    if total.kind.activity == REPORTED:
        return list(_parts_of_emission(total, own))
    return list(_parts_of_activity(total, own))
