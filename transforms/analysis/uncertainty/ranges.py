"""The 95 % range of each factor and activity, and draws from them."""

import hashlib
from typing import NamedTuple

import numpy as np
import polars as pl

from ingei.schemas import units, vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.tables.trends import Ranges
from ingei.schemas.text import some
from ingei.transforms.engine.decay import Floats
from ingei.transforms.engine.model import Model
from ingei.transforms.factors.rows import Factor

Z_95 = 1.959964


class Range(NamedTuple):
    low: float
    value: float
    high: float
    is_default: bool


def lower_ratio(half_width: Floats) -> Floats:
    """The lower end of ± `half_width`. It is 1 - x up to 50 %, and then nears zero without reaching it."""
    return np.maximum(1 - half_width, 0.5 / (0.5 + half_width) * (half_width > 0.5))


def of_factor(factor: Factor) -> Range:
    """In the factor's own unit. With no range of its own, it takes the default of its parameter or substance."""
    assert factor.value is not None
    if factor.low is not None and factor.high is not None:
        return Range(factor.low, factor.value, factor.high, False)
    percent = vocabulary.parameters()[factor.parameter]["uncertainty_pct"]
    half_width = (
        float(percent or vocabulary.table("substances", "substance")[factor.substance or ""]["uncertainty_pct"]) / 100
    )
    high = factor.value * (1 + half_width)
    if factor.kind in ("fraction", "share"):
        high = min(high, 1 / units.parse(factor.unit).scale)
    return Range(factor.value * float(lower_ratio(np.array(half_width))), factor.value, high, True)


def used(model: Model, findings: Findings) -> DataFrame[Ranges]:
    """The table `ranges`: what was taken for each factor and kind of activity, and whether it is a default."""
    factors = {factor: of_factor(factor) for factor in model.factors if factor.parameter != "gwp"}
    rows: list[tuple] = [
        ("factor", factor.title, factor.factor_id, own.value, own.low, own.high, factor.unit, own.is_default)
        for factor, own in factors.items()
    ]
    series = model.grouping.series.filter(pl.col("uncertainty_pct").is_null(), pl.col("activity") != "value_added")
    defaults = {name: vocabulary.activities()[name].uncertainty_pct for name in series["activity"].unique().sort()}
    for name, percent in defaults.items():
        low = 100 * float(lower_ratio(np.array(percent / 100)))
        rows.append(("activity", name, None, 100, low, 100 + percent, "%", True))
    without_range = sum(own.is_default for own in factors.values())
    if without_range or defaults:
        names = some((f"{name} {percent:g} %" for name, percent in defaults.items()), 30) or "-"
        findings.add("default_ranges", factors=without_range, total=len(factors), activities=names)
    return Ranges.from_rows(rows)


def generator(seed: int, *names: object) -> np.random.Generator:
    """A stream that depends on what is drawn, and not on the order or the process in which it is drawn."""
    digest = hashlib.sha256(repr((seed, *names)).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest[:16]))


def ratios(normal: Floats, low: Floats, high: Floats) -> Floats:
    """Two half lognormals that meet at 1, with `low` and `high` as their 2.5 and 97.5 percentiles."""
    return np.exp(normal * np.where(normal > 0, np.log(high), -np.log(low)) / Z_95)


def draw(factor: Factor, draws: int, seed: int) -> Floats:
    """In base units. A side of the range that touches zero is normal, cut at zero."""
    low, value, high, _ = of_factor(factor)
    normal = generator(seed, "factor", factor.factor_id).standard_normal(draws)
    values = np.maximum(value + normal / Z_95 * np.where(normal > 0, high - value, value - low), 0)
    if value:
        lognormal = value * ratios(normal, np.array(low / value or 1), np.array(high / value))
        values = np.where((normal > 0) | (low > 0), lognormal, values)
    values *= units.parse(factor.unit).scale
    return np.minimum(values, 1) if factor.kind in ("fraction", "share") else values
