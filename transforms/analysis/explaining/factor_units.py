"""Showing a factor in another unit, with the steps that lead there."""

from collections.abc import Sequence
from typing import NamedTuple

from ingei.schemas import units, vocabulary
from ingei.schemas.messages import Message, message, verbatim
from ingei.transforms.engine import lineage
from ingei.transforms.factors import gwp
from ingei.transforms.factors.match import Keys, Matcher
from ingei.transforms.factors.rows import Factor
from ingei.transforms.formulas.case import Case
from ingei.transforms.formulas.terms import MethodError, Term, of_factor, one_unit


class Converted(NamedTuple):
    value: float
    steps: list[Message]


def _per_unit(factor: Factor, denominator: str, library: Sequence[Factor]) -> Term:
    """An emission factor applied to one unit of fuel, with the density and heating value of its own set first."""
    ranked = [other._replace(rank=0) if other.set == factor.set else other for other in library]
    keys = Keys(
        factor.activity or "fuel_combustion",
        factor.item or "",
        factor.category,
        factor.technology,
        year=factor.year_from,
    )
    (matches,) = Matcher(ranked).match([keys])
    case = Case(keys, one_unit(denominator), None, frozenset(), matches)
    return case.apply(of_factor(factor))


def _through_fuel(factor: Factor, target: units.Unit, library: Sequence[Factor]) -> Converted:
    """An emission factor for another measure of the fuel, such as gallons in place of energy."""
    unreachable = units.UnitError(message("factor_unit_unreachable", unit=factor.unit, wanted=target.text))
    numerator, _, denominator = target.text.partition("/")
    if factor.parameter != "emission_factor" or not denominator or units.parse(numerator).dimension != units.MASS:
        raise unreachable
    try:
        mass = _per_unit(factor, denominator, library)
    except MethodError:
        raise unreachable from None
    steps = []
    for step in lineage.steps_of(mass):
        source = f"  [{step.factor_id}]" if step.factor_id else ""
        steps.append(verbatim(f"{step.symbol} = {step.expression} = {step.value:.6g} {step.unit}{source}"))
    return Converted(mass.value / units.parse(numerator).scale, steps)


def _as_co2e(factor: Factor, gas: str, mass: Converted, gwp_set: str) -> Converted:
    is_fuel = factor.activity == "fuel_combustion" and factor.item is not None
    fossil = is_fuel and "biogenic" not in vocabulary.item("fuel_combustion", factor.item or "").flags
    potential = gwp.potential(gwp_set, gas, fossil)
    if potential is None or potential.value is None:
        raise units.UnitError(message("factor_has_no_gwp", gas=gas or factor.parameter, gwp_set=gwp_set))
    step = message("times_warming_potential", potential=potential.value, gas=gas, gwp_set=gwp_set)
    return Converted(mass.value * potential.value, [*mass.steps, step])


def convert(factor: Factor, unit_text: str, library: Sequence[Factor], gwp_set: str) -> Converted:
    """Raises UnitError where the factor cannot be put in that unit."""
    target, own = units.parse(unit_text), units.parse(factor.unit)
    if factor.value is None:
        raise units.UnitError(message("factor_has_no_value"))
    if target.dimension == own.dimension:
        ratio = own.scale / target.scale
        step = verbatim(f"1 {own.text} = {ratio:.6g} {target.text.replace(' CO2e', '')}")
        converted = Converted(factor.value * ratio, [step])
    else:
        converted = _through_fuel(factor, target, library)
    gas = factor.substance or vocabulary.parameters()[factor.parameter]["label"]
    if target.label == "CO2e":
        return _as_co2e(factor, gas, converted, gwp_set)
    if target.label not in (None, own.label, gas):
        raise units.UnitError(message("factor_of_other_mass", label=target.label))
    return converted
