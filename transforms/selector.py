"""The one way of selecting rows: by the values that they must have, as any `where` of `inventory.toml` does."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl
from pydantic import BaseModel

from ingei.schemas import vocabulary
from ingei.schemas.text import fold
from ingei.transforms import trees
from ingei.transforms.tabular.values.words import own_word

Row = Mapping[str, Any]
# A projected row is also of the item that it was split from, and of the category where most of its emissions fall.
_ALSO = {"item": "whole_item", "category": "main_category"}


def item_word(activity: str, text: str) -> str:
    family = vocabulary.activities()[activity].family
    return vocabulary.spellings("item", family).get(fold(text), own_word(text))


def technology_word(activity: str, text: str) -> str:
    """A fleet's technology is its fuel."""
    known = vocabulary.spellings("item", "fuel") | vocabulary.spellings("technology")
    return (known | vocabulary.spellings("technology", activity)).get(fold(text), own_word(text))


def _is_territory(code: str, wanted: Sequence[str]) -> bool:
    """By its code or its department's, with or without the leading zero; or a facility by its name."""
    codes = [text.zfill(2 if len(text) <= 2 else 5) for text in wanted if text.isdigit()]
    return (code.isdigit() and code.startswith(tuple(codes))) or fold(code) in map(fold, wanted)


@dataclass(frozen=True)
class Selector:
    """A category selects its subcategories too, and a department its municipalities. No condition selects all."""

    wanted: Mapping[str, Sequence[str]]  # by column, the alternatives
    items_nest: bool  # `cattle` selects `dairy_cattle`; not so where a published line, or a change, names its rows
    any_spelling: bool  # an item or technology may be in Spanish, and a site in any case

    @classmethod
    def of(cls, conditions: Row | BaseModel | None, items_nest: bool = True, any_spelling: bool = False) -> "Selector":
        """Alternatives come as a list, or joined by `|`."""
        given = conditions.model_dump() if isinstance(conditions, BaseModel) else conditions or {}
        wanted = {name: each.split("|") if isinstance(each, str) else each for name, each in given.items() if each}
        return cls(wanted, items_nest, any_spelling)

    def _spelt(self, column: str, text: str, row: Row) -> str:
        if self.any_spelling and column in ("item", "technology"):
            return (item_word if column == "item" else technology_word)(row["activity"], text)
        return fold(text) if self.any_spelling and column == "site" else text

    def _meets(self, row: Row, column: str) -> bool:
        values = [value for value in (row.get(column), row.get(_ALSO.get(column, column))) if value]
        if column == "category":
            return any(vocabulary.within(code, parent) for code in values for parent in self.wanted[column])
        if column == "territory_code":
            return _is_territory(row[column], self.wanted[column])
        if column != "item":
            values = [self._spelt(column, value, row) for value in values]
        elif self.items_nest:
            values += trees.lineage(row["activity"], row["item"])
        return any(self._spelt(column, text, row) in values for text in self.wanted[column])

    def matches(self, row: Row) -> bool:
        return all(self._meets(row, column) for column in self.wanted)

    def among(self, rows: pl.DataFrame) -> pl.DataFrame:
        """The rows that match, in their order. Each distinct value is judged once."""
        for column in self.wanted:
            keys = [name for name in rows.columns if name in ("activity", column, _ALSO.get(column))]
            distinct = rows.select(keys).unique()
            meets = pl.Series([self._meets(row, column) for row in distinct.iter_rows(named=True)], dtype=pl.Boolean)
            rows = rows.join(distinct.filter(meets), keys, "semi", nulls_equal=True, maintain_order="left")
        return rows
