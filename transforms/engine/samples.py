"""What the methods make of one unit of some activity rows, for a step that must know it without a model."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from ingei.schemas import units
from ingei.schemas.text import fold
from ingei.transforms.engine.profiles import Profile, row_factor
from ingei.transforms.engine.solve import derived_keys, in_force
from ingei.transforms.factors.match import Keys, Matcher
from ingei.transforms.formulas.case import Case, Derived, Remark
from ingei.transforms.formulas.terms import MethodError, Term, one_unit
from ingei.transforms.sectors import METHODS


def profile_of(row: Mapping[str, Any]) -> Profile:
    """Of a row with its climate. A deposit is taken to emit all that it ever will."""
    keys = Keys._make(map(row.get, Keys._fields))._replace(site=row["site"] and fold(row["site"]))
    decay = METHODS[keys.activity].decay
    options = frozenset([decay.otherwise] if decay else [])
    factors = tuple(row_factor(**pair) for pair in row["row_parameters"] or ())
    return Profile(keys, row["unit"], row["covers"], factors, options, keys.year)


def _profiles(activity: pl.DataFrame, places: pl.DataFrame) -> list[Profile]:
    climates = places.select("band", "zone", located="territory_code")
    rows = activity.with_columns(located=pl.coalesce("site_territory_code", "territory_code"))
    rows = rows.join(climates, "located", "left", maintain_order="left")
    return [profile_of(row) for row in rows.iter_rows(named=True)]


def _case(profile: Profile, keys: Keys, amount: Term, matcher: Matcher) -> Case:
    (matches,) = matcher.match([keys])
    return Case(keys, amount, profile.covers, profile.options, in_force(matches, profile, keys))


def _split(case: Case) -> list[Derived]:
    """The parts, of its own activity, that a case is made of, if its method does nothing but split it."""
    own = case.keys
    found = []
    try:
        for result in METHODS[own.activity].function(case):
            if isinstance(result, Remark):
                continue
            if not isinstance(result, Derived) or result.activity != own.activity:
                return []
            if result.covers or result.reason or result.under or result.decay_rate:
                return []
            found.append(result)
    except MethodError:
        return []
    return found


def parts(profile: Profile, matcher: Matcher) -> list[Case]:
    """The smallest parts that the method splits one unit of a profile into. That is itself, if it does not split it."""
    found, waiting = [], [(profile.keys, one_unit(profile.unit))]
    for _ in METHODS:  # as in solving, a longer chain goes round in a circle
        matcher.match([keys for keys, _ in waiting])  # one query for them all
        cases, waiting = [_case(profile, keys, amount, matcher) for keys, amount in waiting], []
        for case in cases:
            split = _split(case)
            waiting += [(derived_keys(case.keys, part), part.amount) for part in split]
            if not split:
                found.append(case)
    return found


def energies_mj(matcher: Matcher, activity: pl.DataFrame, places: pl.DataFrame) -> Iterator[float]:
    """The energy in one unit of each row. Raises MethodError at a row for which no factor gives it."""
    profiles = _profiles(activity, places)
    matcher.match([profile.keys for profile in profiles])
    for profile in profiles:
        yield sum(case.convert(case.amount, units.ENERGY).value for case in parts(profile, matcher))
