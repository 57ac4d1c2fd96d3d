"""The model of an inventory: its amounts of activity, and the formulas that turn each into emissions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.transforms.engine import notices, series, solve
from ingei.transforms.engine.series import Grouping
from ingei.transforms.engine.solution import Line, Solution
from ingei.transforms.engine.solve import Solved
from ingei.transforms.factors.match import Matcher
from ingei.transforms.factors.rows import Factor
from ingei.transforms.formulas.terms import Term, factors_of

KG_PER_T = 1000
_LINES = {
    **dict.fromkeys(("profile_id", "formula_id", "line_scope"), pl.Int32()),
    **dict.fromkeys(("category", "nfr_code", "substance", "method", "detail", "reason", "territory_memo"), pl.String()),
    **dict.fromkeys(("intensity_t", "decay_rate", "gwp"), pl.Float64()),
    "estimated": pl.Boolean(),
}


class Formula(NamedTuple):
    method: str
    substance: str
    mass: Term  # kg for one unit of activity
    decay_rate: Term | None
    gwp: Factor | None

    @property
    def key(self) -> tuple:
        """The same for formulas that are the same."""
        rate = self.decay_rate.key if self.decay_rate else None
        return self.method, self.substance, self.mass.key, rate, self.gwp

    @property
    def expressions(self) -> list[Term]:
        return [self.mass, self.decay_rate] if self.decay_rate else [self.mass]

    def factors(self) -> list[Factor]:
        return [factor for expression in self.expressions for factor in expression.factors()]


@dataclass
class Model:
    inventory: Inventory
    places: pl.DataFrame
    grouping: Grouping
    lines: pl.DataFrame  # the emissions of each profile, for one unit of activity
    formulas: list[Formula]  # by formula_id

    @cached_property
    def factors(self) -> list[Factor]:
        """Every factor used, warming potentials included."""
        used = factors_of(expression for formula in self.formulas for expression in formula.expressions)
        used += [formula.gwp for formula in self.formulas if formula.gwp]
        unique = dict.fromkeys(used)
        return sorted(unique, key=lambda factor: (factor.rank, factor.set, factor.parameter, factor.factor_id))


def _line_row(line: Line) -> dict[str, Any]:
    emission = line.emission
    return emission._asdict() | {
        "nfr_code": emission.nfr,
        "line_scope": emission.scope,
        "intensity_t": emission.mass.value / KG_PER_T,
        "decay_rate": emission.decay_rate.value if emission.decay_rate else None,
        "gwp": line.gwp.value if line.gwp else None,
    }


def _tabulated(solutions: Sequence[Solution]) -> tuple[pl.DataFrame, list[Formula]]:
    """The lines of all profiles, and their distinct formulas."""
    numbers: dict[tuple, int] = {}
    formulas: list[Formula] = []
    rows = []
    for profile_id, solution in enumerate(solutions):
        for line in solution.lines:
            emission = line.emission
            formula = Formula(emission.method, emission.substance, emission.mass, emission.decay_rate, line.gwp)
            formula_id = numbers.setdefault(formula.key, len(formulas))
            if formula_id == len(formulas):
                formulas.append(formula)
            rows.append(_line_row(line) | {"profile_id": profile_id, "formula_id": formula_id})
    return pl.DataFrame({name: [row[name] for row in rows] for name in _LINES}, _LINES), formulas


def from_solved(
    solved: Iterable[Solved],
    grouping: Grouping,
    places: pl.DataFrame,
    matcher: Matcher,
    inventory: Inventory,
    findings: Findings,
) -> Model:
    """From the results of `solve.sector_jobs`. Raises InputError, with all that `findings` holds, on any error."""
    by_profile = {number: solution for sector in solved for number, solution in sector.items()}
    solutions = [by_profile[number] for number in range(len(grouping.profiles))]
    notices.of_rows(grouping, solutions, findings)
    findings.stop_on_errors()
    lines, formulas = _tabulated(solutions)
    model = Model(inventory, places, grouping, lines, formulas)
    notices.of_factors(model.factors, findings)
    notices.of_unused_factors(matcher.factors, model.factors, inventory, findings)
    return model


def build(
    activity: pl.DataFrame, places: pl.DataFrame, matcher: Matcher, inventory: Inventory, findings: Findings
) -> Model:
    """Group and solve in one call, for an analysis that calculates a variant of the inventory."""
    grouping = series.group(activity, places, matcher.factors, inventory)
    solved = solve.solve(dict(enumerate(grouping.profiles)), matcher, inventory.gwp)
    return from_solved([solved], grouping, places, matcher, inventory, findings)
