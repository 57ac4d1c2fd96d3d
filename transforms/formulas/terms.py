"""Numbers that remember how they were made.

Methods do their arithmetic on `Term`s. A term has its value in base units and its dimension, so a factor in the
wrong unit cannot pass. It also keeps its operands, so the same expression can be printed for an auditor, or
evaluated again on arrays of drawn factors.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, reduce
from typing import Any, NamedTuple

import numpy as np

from ingei.schemas import units
from ingei.schemas.messages import Message, message
from ingei.transforms.factors.rows import Factor

_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "min": np.minimum,
}
_SLOPES: dict[str, Callable[[float, float], Sequence[float]]] = {
    "-": lambda a, b: (1, -1),
    "*": lambda a, b: (b, a),
    "/": lambda a, b: (1 / b, -a / b**2),
    "min": lambda a, b: (a <= b, a > b),
}


@cache
def _product(left: units.Dimension, right: units.Dimension, power: int) -> units.Dimension:
    return tuple(a + power * b for a, b in zip(left, right, strict=True))


class MethodError(Exception):
    """The factors do not allow this activity to be calculated. The engine adds the file and row."""

    def __init__(self, cause: Message) -> None:
        super().__init__(cause)
        self.cause = cause


class StepName(NamedTuple):
    symbol: str
    equation: str | None


class Term:
    """`degree` is 1 where the value is proportional to the activity, and 0 where it is independent of it.

    `operation` is one of arithmetic, or else says what the `label` is: the `Factor` of a `factor`, the `StepName` of a
    `step`, the unit of the `activity`, or the text of a `constant`. Equal expressions have the same `key`.
    """

    __slots__ = ("degree", "dimension", "key", "label", "operands", "operation", "value")

    def __init__(
        self,
        operation: str,
        value: float,
        dimension: units.Dimension,
        degree: int = 0,
        label: Any = None,
        operands: tuple["Term", ...] = (),
    ) -> None:
        self.operation = operation
        self.value = value
        self.dimension = dimension
        self.degree = degree
        self.label = label
        self.operands = operands
        identity = label.factor_id if operation == "factor" else label
        self.key: int = hash((operation, value, identity, *[operand.key for operand in operands]))

    def _combine(self, operation: str, other: "Term | int") -> "Term":
        right = other if isinstance(other, Term) else constant(str(other))
        if operation in "*/":
            sign = 1 if operation == "*" else -1
            dimension = _product(self.dimension, right.dimension, sign)
            degree = self.degree + sign * right.degree
        elif (self.dimension, self.degree) == (right.dimension, right.degree):
            dimension, degree = self.dimension, self.degree
        else:
            raise MethodError(message("units_cannot_be_added", left=self.unit, right=right.unit))
        if operation == "/" and right.value == 0:
            raise MethodError(message("divisor_is_zero"))
        value = float(_OPERATIONS[operation](self.value, right.value))
        return Term(operation, value, dimension, degree, None, (self, right))

    def __add__(self, other: "Term | int") -> "Term":
        return self._combine("+", other)

    def __sub__(self, other: "Term | int") -> "Term":
        return self._combine("-", other)

    def __mul__(self, other: "Term | int") -> "Term":
        return self._combine("*", other)

    def __truediv__(self, other: "Term | int") -> "Term":
        return self._combine("/", other)

    def __rsub__(self, other: int) -> "Term":
        return constant(str(other)) - self

    def __neg__(self) -> "Term":
        return self * constant("-1")

    def at_most(self, other: "Term") -> "Term":
        return self._combine("min", other)

    def named(self, symbol: str, equation: str | None = None) -> "Term":
        """The same value, as a step of its own in the explanation."""
        return Term("step", self.value, self.dimension, self.degree, StepName(symbol, equation), (self,))

    @property
    def unit(self) -> str:
        return units.base_unit(self.dimension)

    def walk(self, seen: set[int] | None = None) -> list["Term"]:
        """Each distinct term of the expression, after its operands. Those in `seen` are skipped, the rest added."""
        known = set() if seen is None else seen
        found = []

        def visit(term: Term) -> None:
            known.add(term.key)
            for operand in term.operands:
                if operand.key not in known:
                    visit(operand)
            found.append(term)

        if self.key not in known:
            visit(self)
        return found

    def factors(self) -> list[Factor]:
        return factors_of([self])

    def gradient(self) -> dict[Factor, float]:
        """The derivative by each factor, by the chain rule from the result backwards."""
        weights = {self.key: 1.0}
        found = {}
        for term in reversed(self.walk()):
            weight = weights[term.key]
            values = [operand.value for operand in term.operands]
            if term.operation == "factor":
                found[term.label] = weight
            slopes = _SLOPES[term.operation](*values) if term.operation in _SLOPES else [1.0] * len(values)
            for operand, slope in zip(term.operands, slopes, strict=True):
                weights[operand.key] = weights.get(operand.key, 0) + weight * slope
        return found

    def evaluate(self, value_of: Callable[["Term"], Any], known: dict[int, Any]) -> Any:
        """The expression again, with `value_of` for each factor. `known` keeps the shared parts."""
        if self.key not in known:
            operands = [operand.evaluate(value_of, known) for operand in self.operands]
            if self.operation == "factor":
                known[self.key] = value_of(self)
            elif self.operation in _OPERATIONS:
                known[self.key] = _OPERATIONS[self.operation](*operands)
            else:
                known[self.key] = operands[0] if operands else self.value
        return known[self.key]


@cache
def constant(text: str) -> Term:
    """A number of arithmetic or stoichiometry, such as `44/28`. Anything measured is a factor instead."""
    return Term("constant", float(Fraction(text)), units.NUMBER, label=text)


def of_factor(factor: Factor) -> Term:
    assert factor.value is not None
    unit = units.parse(factor.unit)
    return Term("factor", factor.value * unit.scale, unit.dimension, label=factor)


def factors_of(expressions: Iterable[Term]) -> list[Factor]:
    """Those of any of the expressions. What they share is walked once."""
    seen: set[int] = set()
    return [term.label for expression in expressions for term in expression.walk(seen) if term.operation == "factor"]


def one_unit(unit_text: str) -> Term:
    """One unit of activity."""
    unit = units.parse(unit_text)
    return Term("activity", unit.scale, unit.dimension, 1, unit.text)


def total(terms: Iterable[Term]) -> Term:
    return reduce(operator.add, terms)


N2O_PER_N = constant("44/28")
CO2_PER_C = constant("44/12")
CH4_PER_C = constant("16/12")
