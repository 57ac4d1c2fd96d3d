"""The factors of the projected years: those of the last inventory year, unless the user has dated others."""

from collections.abc import Sequence

from ingei import data
from ingei.schemas.settings import LAST_YEAR
from ingei.transforms.factors.rows import Factor


def _subject(factor: Factor) -> tuple[str | None, ...]:
    """All that a factor is for, but its years."""
    keys = (factor.activity, factor.item, factor.category, factor.technology, factor.part, factor.substance)
    return factor.set, factor.parameter, *keys, factor.climate, factor.territory_code, factor.site


def at(year: int, factors: Sequence[Factor]) -> list[Factor]:
    """Earlier rows stay, for the deposits of their years."""
    bundled = data.folders("factors")
    is_later = {factor: (factor.year_from or year) > year for factor in factors}
    succeeded = {_subject(factor) for factor in factors if is_later[factor] and factor.set not in bundled}
    kept = []
    for factor in factors:
        if factor.set in bundled:
            if is_later[factor]:
                continue
            goes_on = factor.year_to is not None and factor.year_to >= year
        else:
            goes_on = factor.year_to == year and _subject(factor) not in succeeded
        kept.append(factor._replace(year_to=LAST_YEAR) if goes_on else factor)
    return kept
