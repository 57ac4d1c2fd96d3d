"""Crops: their dust, the nitrogen of their residues, and the methane of rice (IPCC 2006, vol. 4, ch. 5 and 11)."""

from ingei.schemas import units
from ingei.transforms.formulas.case import Case, Derived, Emission, Remark, Results
from ingei.transforms.formulas.method import Method
from ingei.transforms.formulas.terms import Term, total
from ingei.transforms.sectors.common import pollutants

SOURCE = "IPCC 2006 vol. 4 eq."


def crop_area(case: Case) -> Results:
    yield from pollutants(case, "crop_pollutants", "Cali 2010 eq. A2.71")


def _residue_burnt(case: Case) -> Term | None:
    """Dry matter (kg) that the `crop_burning` rows of this crop burn. See `harmonise/residues.py`."""
    burnt = []
    area_burnt = case.optional("burnt_area")
    fuel = case.optional("fuel_burnt") if area_burnt else None
    if area_burnt and fuel:
        burnt.append(case.amount * area_burnt * fuel)
    set_alight = case.optional("burnt_residue")
    if set_alight:
        burnt.append(case.amount * set_alight * case.factor("combustion_factor"))
    return total(burnt).named("residue_burnt", "Cali 2010 eq. A1.27") if burnt else None


def _residue_left(case: Case, above: Term) -> Term:
    """What is neither removed nor burnt. `residue_removed` may include the burning, so the larger of the two goes."""
    removed = case.optional("residue_removed")
    left = above * (1 - removed) if removed else above
    burnt = _residue_burnt(case)
    return left.at_most(above - burnt.at_most(above)) if burnt else left


def residue_nitrogen(case: Case, harvest: Term) -> Term:
    """Eq. 11.6. Nitrogen (kg) in the residues of a fresh harvest (kg), above and below ground."""
    crop = (harvest * case.factor("dry_matter")).named("dry_harvest", f"{SOURCE} 11.7")
    above = (crop * case.factor("residue_ratio")).named("residue_above")
    below = ((crop + above) * case.factor("root_ratio")).named("residue_below")
    left = _residue_left(case, above)
    nitrogen = left * case.factor("residue_nitrogen", "above") + below * case.factor("residue_nitrogen", "below")
    return nitrogen.named("nitrogen", f"{SOURCE} 11.6")


def crop_production(case: Case) -> Results:
    by_area = case.amount.dimension == units.AREA
    harvest = (case.amount * case.factor("crop_yield")).named("harvest") if by_area else case.amount
    if case.ghg and case.stated("dry_matter"):
        yield Derived("soil_nitrogen", "residues", residue_nitrogen(case, harvest), detail="residues", covers="ghg")
        if case.best("burnt_area") and not case.best("fuel_burnt") and not case.best("residue_removed"):
            yield Remark("burnt_residue_unknown")


def rice_cultivation(case: Case) -> Results:
    """Eq. 5.1 and 5.2. The area harvested (ha) times a daily factor, the days of a crop and its water regime."""
    daily = case.factor("rice_methane") * case.factor("water_regime", "season") * case.factor("water_regime", "before")
    mass = (case.amount * daily * case.factor("cultivation_time")).named("emission", f"{SOURCE} 5.1, 5.2")
    yield Emission(case.category, "CH4", mass, "rice_methane")


METHODS = {
    "crop_area": Method(crop_area, "soils"),
    "crop_production": Method(crop_production, "soils", feeds=("soil_nitrogen",)),
    "rice_cultivation": Method(rice_cultivation, "soils"),
}
