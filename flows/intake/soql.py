"""Giving a query of the portal an order with no ties. Without one, pages lose some rows and repeat others."""

import re

ROW_ID = ":id"
_QUOTED = re.compile(r"""'[^']*'|"[^"]*"|`[^`]*`""")
_CLAUSE = re.compile(r"(?i)\b(select|where|group\s+by|having|order\s+by|search(?=\s*_)|(?:limit|offset)(?=\s+\d))\b")
_DIRECTION = re.compile(r"(?i)(\s+(asc|desc))?(\s+nulls?\s+(first|last))?$")
_AGGREGATE = re.compile(r"(?i)\b(sum|count|avg|min|max|median)\s*\((?!.*\bover\b)")
_ALIAS = re.compile(r"(?is).*\sas\s+(?=\S+$)")


def _masked(text: str) -> str:
    """The same length, with `_` for all that stands in quotes or brackets, where no comma or keyword counts."""
    masked, depth = [], 0
    for character in _QUOTED.sub(lambda quoted: "_" * len(quoted[0]), text):
        depth -= character == ")"
        masked.append("_" if depth > 0 else character)
        depth += character == "("
    return "".join(masked)


def _terms(listed: str) -> list[str]:
    spans = (found.span() for found in re.finditer(r"[^,]+", _masked(listed)))
    return [term for start, end in spans if (term := listed[start:end].strip())]


def _name(term: str) -> str:
    return _DIRECTION.sub("", term).replace("`", "").lower()


def order(given: str, select: str, group: str, is_chained: bool = False) -> list[str]:
    """The terms of the `given` order, then those that tell the rows apart. Only a data set's own rows have an id."""
    columns, is_distinct = re.subn(r"(?i)^\s*distinct\b", "", select)
    has_no_id = is_distinct or is_chained or _AGGREGATE.search(_masked(columns))
    if group:
        unique = _terms(group)
    elif has_no_id and "*" not in _terms(columns):
        unique = [_ALIAS.sub("", column) for column in _terms(columns)]
    else:
        unique = [ROW_ID]
    terms = _terms(given)
    return terms + [term for term in unique if _name(term) not in map(_name, terms)]


def ordered(query: str) -> str:
    """The query with such an order, and without its own limit and offset. In a chain, those are of its last link."""
    masked = _masked(query)
    last_link = masked.rfind("|>") + 1
    starts = list(_CLAUSE.finditer(masked, last_link))
    ends = [found.start() for found in starts[1:]] + [len(query)]
    kept = query[: starts[0].start()] if starts else query
    clauses = {}
    for found, end in zip(starts, ends, strict=False):
        keyword = found[0].split()[0].lower()
        clauses[keyword] = query[found.end() : end].strip()
        if keyword not in ("order", "limit", "offset"):
            kept += query[found.start() : end]
    terms = order(clauses.get("order", ""), clauses.get("select", ""), clauses.get("group", ""), last_link > 0)
    return f"{kept.rstrip()} ORDER BY {', '.join(terms)}"
