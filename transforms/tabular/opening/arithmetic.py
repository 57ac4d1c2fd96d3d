"""The result of a plain formula that was saved without one: numbers, cells, SUM and the four operations."""

import ast
import operator
import re
from collections.abc import Callable, Iterator

from ingei.transforms.tabular import cells

_CELL = re.compile(r"(?P<letters>[A-Z]{1,3})(?P<row>\d+)")
_PLAIN = re.compile(r"[A-Z0-9.,:$()+\-*/ ]{1,1000}")
_OPERATIONS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


class _NotPlainError(Exception):
    """Only a spreadsheet program can work this formula out."""


def _position(name: str) -> tuple[int, int]:
    match = _CELL.fullmatch(name)
    if not match:
        raise _NotPlainError
    return int(match["row"]) - 1, cells.column_index(match["letters"])


def _texts(rows: cells.Values, span: str) -> Iterator[str]:
    """The cells of `B2` or of `B2_D9`."""
    first, _, last = span.partition("_")
    (top, left), (bottom, right) = _position(first), _position(last or first)
    for row in rows[top : bottom + 1]:
        yield from filter(None, map(cells.as_text, row[left : right + 1]))


def _added(rows: cells.Values, span: str, skips_text: bool) -> float:
    total = 0.0
    for text in _texts(rows, span):
        if text.startswith(cells.NUMBER):
            number = text.removeprefix(cells.NUMBER)
            total += float(number[:-1]) / 100 if number.endswith("%") else float(number)
        elif not skips_text or text.startswith(("#", cells.UNCALCULATED)):
            raise _NotPlainError
    return total


def _value(node: ast.expr, rows: cells.Values, in_sum: bool = False) -> float:
    match node:
        case ast.Constant(value=int(number) | float(number)):
            return number
        case ast.Name(id=span) if in_sum or "_" not in span:
            return _added(rows, span, skips_text=in_sum)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_value(operand, rows)
        case ast.UnaryOp(op=ast.UAdd(), operand=operand):
            return _value(operand, rows)
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATIONS:
            return _OPERATIONS[type(sign)](_value(left, rows), _value(right, rows))
        case ast.Call(func=ast.Name(id="SUM"), args=terms):
            return sum(_value(term, rows, in_sum=True) for term in terms)
    raise _NotPlainError


def result(formula: str, rows: cells.Values) -> float | None:
    """None for a formula that is not plain, or that rests on a cell with no result. It is parsed, never run."""
    if not _PLAIN.fullmatch(formula):
        return None
    try:
        tree = ast.parse(formula.replace("$", "").replace(":", "_").strip(), mode="eval")
        return float(_value(tree.body, rows))
    except (_NotPlainError, SyntaxError, ValueError, ArithmeticError, RecursionError):
        return None
