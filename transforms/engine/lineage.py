"""A model's formulas as the tables that a run stores: `formulas` and `steps`."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ingei.schemas.tables.emissions import Formulas, Steps
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.engine.model import KG_PER_T, Model
from ingei.transforms.formulas.terms import Term

_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2}
_ATOM = 3
RESULT = "mass_kg"


class Step(NamedTuple):
    symbol: str
    kind: str
    expression: str
    equation: str | None
    factor_id: str | None
    value: float
    unit: str
    per_activity: bool


class _Text(NamedTuple):
    """Part of an expression as it is written, and how tightly it holds together."""

    text: str
    binding: int

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


def _written(term: Term, operands: list[_Text]) -> _Text | None:
    """Arithmetic and constants are written out in place. None for a term that is a step of its own."""
    if term.operation in _BINDING:
        left, right = operands
        binding = _BINDING[term.operation]
        right_binding = binding + 1 if term.operation in "-/" else binding  # a - (b - c) keeps its brackets
        return _Text(f"{left.within(binding)} {term.operation} {right.within(right_binding)}", binding)
    if term.operation == "min":
        return _Text(f"min({', '.join(operand.text for operand in operands)})", _ATOM)
    if term.operation == "constant":
        return _Text(term.label, _ATOM if term.label.isdigit() else _BINDING["*"])
    return None


def _step(term: Term, operands: list[_Text]) -> Step:
    label = term.label
    measured = (term.value, term.unit, term.degree == 1)
    if term.operation == "activity":
        return Step("activity", "activity", f"1 {label}", None, None, *measured)
    if term.operation == "factor":
        symbol = f"{label.parameter}_{label.part}" if label.part else label.parameter
        return Step(symbol, "factor", f"{label.value:.12g} {label.unit}", None, label.factor_id, *measured)
    return Step(label.symbol, "equation", operands[0].text, label.equation, None, *measured)


def steps_of(mass: Term, decay_rate: Term | None = None) -> Iterator[Step]:
    """Each named value of a formula, after those that it uses. A symbol that comes again is numbered."""
    seen: set[int] = set()
    terms = decay_rate.walk(seen) if decay_rate else []
    terms += mass.named(RESULT).walk(seen)
    texts: dict[int, _Text] = {}
    uses: Counter[str] = Counter()
    for term in terms:
        operands = [texts[operand.key] for operand in term.operands]
        text = _written(term, operands)
        if text is None:
            step = _step(term, operands)
            uses[step.symbol] += 1
            if uses[step.symbol] > 1:
                step = step._replace(symbol=f"{step.symbol}_{uses[step.symbol]}")
            text = _Text(step.symbol, _ATOM)
            yield step
        texts[term.key] = text


def formulas(model: Model) -> DataFrame[Formulas]:
    rows = []
    for formula_id, (method, substance, mass, decay_rate, gwp) in enumerate(model.formulas):
        rate, potential = decay_rate.value if decay_rate else None, gwp.value if gwp else None
        rows.append((formula_id, method, substance, mass.value / KG_PER_T, rate, potential))
    return Formulas.from_rows(rows)


def steps(model: Model) -> DataFrame[Steps]:
    return Steps.from_rows(
        (formula_id, number, *step)
        for formula_id, formula in enumerate(model.formulas)
        for number, step in enumerate(steps_of(formula.mass, formula.decay_rate), start=1)
    )
