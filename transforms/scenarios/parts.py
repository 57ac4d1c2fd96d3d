"""Rows that a method splits, split beforehand where a `where` means some of their parts: the food in mixed waste."""

from collections.abc import Sequence

import polars as pl

from ingei.schemas.scenarios import Where
from ingei.transforms.engine import samples
from ingei.transforms.engine.profiles import Profile
from ingei.transforms.factors.match import Matcher
from ingei.transforms.scenarios.streams import Streams, selected, technology_category

_OF_PART = {
    "profile_id": pl.Int32,
    **dict.fromkeys(("item", "technology", "category", "unit", "part_category"), pl.String),
    "ratio": pl.Float64,
}


def _parts(kinds: pl.DataFrame, profiles: Sequence[Profile], matcher: Matcher) -> pl.DataFrame:
    """The kinds that are made of several parts, with a row for each and its `ratio` to the whole."""
    rows = []
    for number in kinds["profile_id"].drop_nulls().unique().sort():
        cases = samples.parts(profiles[number], matcher)
        for case in cases if len(cases) > 1 else ():
            keys, amount = case.keys, case.amount
            category = technology_category(keys.technology)
            rows.append((number, keys.item, keys.technology, keys.category, amount.unit, category, amount.value))
    parts = pl.DataFrame(rows, _OF_PART, orient="row")
    found = kinds.drop("item", "technology", "category", "unit").join(parts, "profile_id", maintain_order="left_right")
    return found.with_columns(main_category=pl.coalesce("part_category", "main_category")).drop("part_category")


def _divided(kinds: pl.DataFrame, parts: pl.DataFrame, where: Where) -> set[int]:
    """The streams of which `where` selects some parts, unless it selects the whole and all of them."""
    counts = dict(parts["stream"].value_counts().iter_rows())
    undivided = set(selected(kinds, where)["stream"])
    chosen = selected(parts, where)["stream"].value_counts()
    return {stream for stream, count in chosen.iter_rows() if count < counts[stream] or stream not in undivided}


def told_apart(streams: Streams, wheres: Sequence[Where], profiles: Sequence[Profile], matcher: Matcher) -> Streams:
    """`profiles` and `matcher` are the inventory's. Deposits of the past stay whole."""
    wheres = [where for where in wheres if where.item or where.technology or where.category]
    if not wheres:
        return streams
    kinds = streams.live(streams.kinds)
    parts = _parts(kinds, profiles, matcher)
    divided = pl.col("stream").is_in([stream for where in wheres for stream in _divided(kinds, parts, where)])
    is_split = streams.is_projected & divided
    rest = streams._replace(amounts=streams.amounts.filter(~is_split))
    return rest.with_new(parts.filter(divided), streams.amounts.filter(is_split))
