"""What activity becomes when a measure moves it: its activity, item, technology, site and unit."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from ingei.schemas import units, vocabulary
from ingei.schemas.messages import message
from ingei.schemas.scenarios import Destination, Measure
from ingei.schemas.text import some
from ingei.transforms.engine import samples
from ingei.transforms.factors.match import Matcher
from ingei.transforms.formulas.terms import MethodError
from ingei.transforms.scenarios.streams import refuse, technology_category
from ingei.transforms.selector import item_word, technology_word

# What belongs to a row's own activity, and does not go with it to another.
_OF_ACTIVITY = ("technology", "site", "site_territory_code", "parameters", "row_parameters", "uncertainty_pct")
_USUAL_ITEMS = {"electricity": "grid", "biological_treatment": "wet_waste"}

Kind = Mapping[str, Any]


def _category(kind: Kind, to: Destination, activity: str, item: str) -> str | None:
    """Energy stays in the use that it served. Other activity goes where its item or method puts it."""
    usual = vocabulary.item(activity, item).category or vocabulary.activities()[activity].category
    stays = _carries_energy(activity) and vocabulary.within(kind["category"] or "", "1.A")
    same = (activity, item) == (kind["activity"], kind["item"])
    return to.category or (kind["category"] if stays or same else usual)


def _carries_energy(activity: str) -> bool:
    return "energy" in vocabulary.activities()[activity].dimensions


def _item(kind: Kind, measure: Measure, activity: str) -> str:
    """The one given; or the row's own, if the new activity has it; or the only usual one."""
    if measure.to and measure.to.item:
        return item_word(activity, measure.to.item)
    family = vocabulary.activities()[activity].family
    if activity == kind["activity"] or (family, kind["item"]) in vocabulary.items():
        return kind["item"]
    if activity not in _USUAL_ITEMS:
        raise refuse(message("measure_needs_item", name=measure.name, activity=activity))
    return _USUAL_ITEMS[activity]


def _destination(kind: Kind, measure: Measure) -> dict[str, Any]:
    """What a stream becomes, but for its unit."""
    to = measure.to or Destination()
    activity = to.activity or kind["activity"]
    moved = dict(kind) | {"activity": activity, "item": _item(kind, measure, activity)}
    if activity != kind["activity"]:
        moved |= dict.fromkeys(_OF_ACTIVITY)
        moved["scope"] = 3 if kind["scope"] == 3 else None  # another's emissions stay another's
    if to.technology:
        moved["technology"] = technology_word(activity, to.technology)
    if to.site:
        moved["site"] = to.site
    if to.site_territory_code:
        is_elsewhere = to.site_territory_code != kind["territory_code"]
        moved["site_territory_code"] = to.site_territory_code if is_elsewhere else None
    if moved["item"] != kind["item"]:
        moved |= {"parameters": None, "row_parameters": None, "whole_item": moved["item"]}
    if any(moved[key] != kind[key] for key in ("activity", "technology", "site", "site_territory_code")):
        moved |= {"recovered_share": None, "recovered_as": None}
    moved["category"] = _category(kind, to, activity, moved["item"])
    as_before = kind["main_category"] if activity == kind["activity"] and not to.category else None
    moved["main_category"] = technology_category(moved["technology"]) or as_before or moved["category"]
    return moved


def _base_unit(dimension: units.Dimension) -> units.Unit:
    return units.Unit(units.base_unit(dimension), 1.0, dimension)


def _converted(measure: Measure, kind: Kind, moved: Kind, energy_mj: float | None) -> tuple[units.Unit, float]:
    """The unit of the moved activity, and how many of it replace one of the old."""
    own = units.parse(kind["unit"])
    efficiency = (measure.energy_pct or 100) / 100
    if measure.conversion:
        exponents = zip(own.dimension, units.parse(measure.conversion.unit).dimension, strict=True)
        return _base_unit(tuple(a + b for a, b in exponents)), own.scale * measure.conversion.in_base_units
    if energy_mj is None:
        return own, efficiency
    if moved["activity"] != kind["activity"] and measure.energy_pct is None:
        raise refuse(message("measure_needs_efficiency", name=measure.name))
    return _base_unit(units.ENERGY), energy_mj * efficiency


def _by_energy(measure: Measure, kind: Kind, moved: Kind) -> bool:
    """One carrier replaces another by its energy, unless the measure says otherwise."""
    is_other = (moved["activity"], moved["item"]) != (kind["activity"], kind["item"])
    are_carriers = _carries_energy(kind["activity"]) and _carries_energy(moved["activity"])
    return is_other and are_carriers and not measure.conversion


def of(measure: Measure, kinds: pl.DataFrame, matcher: Matcher, places: pl.DataFrame, year: int) -> pl.DataFrame:
    """What each of `kinds` becomes, with the `ratio` of its quantities."""
    pairs = [(kind, _destination(kind, measure)) for kind in kinds.iter_rows(named=True)]
    carriers = kinds.filter(pl.Series([_by_energy(measure, *pair) for pair in pairs])).with_columns(year=year)
    try:
        energies = dict(zip(carriers["stream"], samples.energies_mj(matcher, carriers, places), strict=True))
    except MethodError as error:
        items = some(carriers["item"].unique().sort())
        raise refuse(message("measure_no_energy", name=measure.name, item=items, cause=error.cause)) from None
    rows = []
    for kind, moved in pairs:
        unit, ratio = _converted(measure, kind, moved, energies.get(kind["stream"]))
        if not units.accepts(moved["activity"], unit):
            wanted = units.base_unit(units.dimension(vocabulary.activities()[moved["activity"]].dimensions[0]))
            values = {"activity": moved["activity"], "unit": unit.text, "own": kind["unit"], "wanted": wanted}
            raise refuse(message("measure_needs_conversion", name=measure.name, **values))
        rows.append(moved | {"unit": unit.text, "ratio": ratio})
    return pl.DataFrame(rows, {**kinds.schema, "ratio": pl.Float64()})
