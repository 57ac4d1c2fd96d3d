"""The results that a program left unsaved in a workbook, for formulas of numbers, cells, SUM and + - * / alone.

Any other formula is refused, with the advice to open the workbook and save it.
"""

import ast
import operator
import re

from ingei.transforms.tabular import cells

_PLAIN = re.compile(r"[A-Z0-9.,:$()+\-*/ ]{1,1000}")
_CELL = re.compile(r"([A-Z]{1,3})(\d+)")
_OPERATIONS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}


def _added(span: str, rows: cells.Values, skips_text: bool) -> float:
    """The cell `B2`, or the cells `B2_D9`."""
    corners = [(int(row) - 1, cells.column_index(letters)) for letters, row in _CELL.findall(span)]
    (top, left), (bottom, right) = corners[0], corners[-1]
    total = 0.0
    for text in filter(None, (cells.as_text(cell) for row in rows[top : bottom + 1] for cell in row[left : right + 1])):
        if text.startswith(cells.NUMBER):
            total += float(text.removeprefix(cells.NUMBER).rstrip("%")) / (100 if text.endswith("%") else 1)
        elif not skips_text or text.startswith(("#", cells.UNCALCULATED)):
            raise ValueError(text)
    return total


def _value(node: ast.expr, rows: cells.Values, in_sum: bool = False) -> float:
    match node:
        case ast.Constant(value=int(number) | float(number)):
            return number
        case ast.Name(id=span) if all(map(_CELL.fullmatch, span.split("_", 1 if in_sum else 0))):
            return _added(span, rows, skips_text=in_sum)
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            return _value(operand, rows) * (-1 if isinstance(sign, ast.USub) else 1)
        case ast.BinOp(left=left, op=operation, right=right):
            return _OPERATIONS[type(operation)](_value(left, rows), _value(right, rows))
        case ast.Call(func=ast.Name(id="SUM"), args=terms):
            return sum(_value(term, rows, in_sum=True) for term in terms)
    raise ValueError(node)


def result(formula: str, rows: cells.Values) -> float | None:
    """None for any other formula, or one that rests on a cell with no result. It is parsed, never run."""
    text = formula.replace("$", "").replace(":", "_").strip()
    try:
        return float(_value(ast.parse(text, mode="eval").body, rows)) if _PLAIN.fullmatch(formula) else None
    except (SyntaxError, ValueError, KeyError, ArithmeticError, RecursionError):
        return None
