"""Projected activity, and the part of it that a `where` selects."""

from typing import NamedTuple

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import InputError, finding
from ingei.schemas.inventory import FILE_NAME
from ingei.schemas.messages import Message
from ingei.schemas.scenarios import Where
from ingei.transforms.selector import Selector


class Streams(NamedTuple):
    """A stream is a series of the inventory as it goes on, a part of one, or one that a measure has made.

    Of a kind, `main_category` is where most of its emissions fall, and `whole_item` the item that it was split from.
    `is_sink` is true for land that takes up carbon.
    `recovered_share` is what its site's metered gas amounts to, as the parameter `recovered_as`.
    """

    kinds: pl.DataFrame  # `stream`, the columns that tell series apart, and those above
    amounts: pl.DataFrame  # stream, year, quantity: the projected years, and before them the deposits that decay
    last_year: int  # of the inventory

    @property
    def is_projected(self) -> pl.Expr:
        return pl.col("year") > self.last_year

    def live(self, kinds: pl.DataFrame) -> pl.DataFrame:
        """Those of `kinds` that have activity in some projected year."""
        active = self.amounts.filter(self.is_projected, pl.col("quantity") != 0)
        return kinds.join(active, "stream", "semi", maintain_order="left")

    def with_new(self, kinds: pl.DataFrame, amounts: pl.DataFrame) -> "Streams":
        """More streams. Each of `kinds` is `ratio` times the `amounts` of the `stream` that it comes from."""
        first = self.kinds.select(pl.max("stream")).item() + 1
        kinds = kinds.with_columns(new=pl.int_range(first, first + kinds.height, dtype=pl.Int32))
        added = kinds.select("stream", "new", "ratio").join(amounts, "stream", maintain_order="left_right")
        added = added.select(stream="new", year="year", quantity=pl.col("quantity") * pl.col("ratio"))
        kinds = kinds.with_columns(stream="new").select(self.kinds.columns).cast(self.kinds.schema)
        return self._replace(kinds=pl.concat([self.kinds, kinds]), amounts=pl.concat([self.amounts, added]))


def refuse(said: Message) -> InputError:
    return InputError([finding(said, FILE_NAME)])


def technology_category(technology: str | None) -> str | None:
    """Of a technology that decides the category, such as a kind of disposal site."""
    return vocabulary.table("technologies", "technology").get(technology or "", {}).get("category") or None


def selected(kinds: pl.DataFrame, where: Where) -> pl.DataFrame:
    """A category selects the rows that are given under it, or whose emissions mostly fall under it."""
    return Selector.of(where, any_spelling=True).among(kinds)


def to_change(kinds: pl.DataFrame, where: Where) -> pl.DataFrame:
    """A selection of both emissions and removals means the emissions: a cut in everything fells no forest."""
    chosen = selected(kinds, where)
    emitting = chosen.filter(~pl.col("is_sink"))
    return chosen if emitting.is_empty() else emitting


def present(kinds: pl.DataFrame, where: Where) -> list[str]:
    """For an error: what there is of the activities that `where` names, or else the activities."""
    own = kinds.filter(pl.col("activity").is_in(where.activity))
    if own.is_empty():
        return sorted(kinds["activity"].unique())
    described = pl.concat_str("item", "technology", "main_category", separator=" ", ignore_nulls=True)
    return sorted(own.select(described).to_series().unique())
