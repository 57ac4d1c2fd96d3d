"""What a user may expect of a row and does not get."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ingei.schemas import vocabulary
from ingei.schemas.messages import Message, joined, message
from ingei.schemas.text import closest
from ingei.transforms.engine.profiles import Profile
from ingei.transforms.engine.solution import Line, Solution
from ingei.transforms.factors.match import Keys
from ingei.transforms.factors.rows import Factor
from ingei.transforms.formulas.case import Emission, Remark
from ingei.transforms.formulas.terms import factors_of
from ingei.transforms.sectors import METHODS

PARTICLE_SIZES = ("BC", "PM2.5", "PM10", "TSP")  # each is a part of the next
ROUNDING = 1e-9
_PARTIAL_POLLUTANTS = {name for method in METHODS.values() for name in method.partial_pollutants}


def unknown_item(keys: Keys, factors: Sequence[Factor]) -> Message | None:
    """The error for an item that neither the vocabulary nor a factor knows."""
    family = vocabulary.activities()[keys.activity].family
    if (family, keys.item) in vocabulary.items() or not METHODS[keys.activity].emits:
        return None
    if any(factor.item == keys.item and factor.activity == keys.activity for factor in factors):
        return None
    written = vocabulary.written("item", family)
    first_word = keys.item.partition("_")[0]
    names = closest(keys.item, written) or closest(first_word, written)
    if not names:
        return message("item_without_factors")
    return message("item_without_factors_near", names=joined(map(repr, names), message("list_or")))


def estimates_pollutants(emission: Emission) -> bool:
    return not vocabulary.is_ghg(emission.substance) and emission.method not in _PARTIAL_POLLUTANTS


def _omissions(activity: str, solution: Solution) -> Iterator[Remark]:
    if not solution.lines:
        if METHODS[activity].emits and not solution.remarks:
            yield Remark("no_emissions")
        return
    if not vocabulary.activities()[activity].pollutants:
        return
    if not any(estimates_pollutants(line.emission) for line in solution.lines):
        yield Remark("pollutants_not_estimated")
    elif solution.unpolluting:
        yield Remark("pollutants_partly_estimated", {"what": ", ".join(dict.fromkeys(solution.unpolluting))})


def _particle_order(lines: Sequence[Line]) -> Iterator[Remark]:
    """Finer particles are part of the coarser, so a source cannot emit more of them."""
    masses: dict[str, float] = {}
    for emission, _ in lines:
        masses[emission.substance] = masses.get(emission.substance, 0) + emission.mass.value
    present = [size for size in PARTICLE_SIZES if size in masses]
    for fine, coarse in pairwise(present):
        if masses[fine] > masses[coarse] * (1 + ROUNDING):
            yield Remark("particle_order", {"fine": fine, "coarse": coarse})


def _unused_columns(profile: Profile, lines: Sequence[Line]) -> Iterator[Remark]:
    quiet = METHODS[profile.keys.activity].quiet_columns
    row_factors = [factor for factor in profile.row_factors if factor.parameter not in quiet]
    if not row_factors:
        return
    used = {factor.factor_id for factor in factors_of(line.emission.mass for line in lines)}
    for factor in row_factors:
        if factor.factor_id not in used:
            yield Remark("unused_column", {"parameter": factor.parameter})


def _unused_technology(keys: Keys, factors: Sequence[Factor]) -> Iterator[Remark]:
    if keys.technology is None or METHODS[keys.activity].checks_technology:
        return
    in_vocabulary = keys.technology in vocabulary.table("technologies", "technology")
    if not in_vocabulary and not any(factor.technology == keys.technology for factor in factors):
        yield Remark("unused_technology", {"technology": keys.technology})


def remarks(profile: Profile, solution: Solution, factors: Sequence[Factor]) -> list[Remark]:
    return [
        *_omissions(profile.keys.activity, solution),
        *_particle_order(solution.lines),
        *_unused_columns(profile, solution.lines),
        *_unused_technology(profile.keys, factors),
    ]
