"""What a publisher's file declares of itself, so that no other room needs to know it by name."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple, Protocol

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.source import Source
from ingei.transforms.tabular.finding.header import Header, Layout
from ingei.transforms.tabular.finding.sift import Sieve
from ingei.transforms.tabular.table import Table


class Sample(NamedTuple):
    """The top of a sheet that has the columns of a reader's layout."""

    path: Path
    header: Header
    text: str  # every word of its first rows, folded


class Scope(NamedTuple):
    """What an inventory needs of a file that is too large to keep whole."""

    years: tuple[int, ...]
    territories: tuple[str, ...]  # codes of departments or municipalities; none is all
    carry_years: int = 0  # a year that the file lacks is filled from the nearest that it has, within so many


ONLY_A_GLANCE = Scope((), ())  # enough to tell that the file can be read, and which years it has


class Scan(Protocol):
    """One pass over such a file."""

    @property
    def sieve(self) -> Sieve | None: ...

    def read(self, table: Table) -> pl.DataFrame: ...

    def finish(self, rows: pl.DataFrame, findings: Findings) -> pl.DataFrame: ...


def _by_columns(_: Sample) -> bool:
    return True


@dataclass(frozen=True)
class Reader:
    kind: str  # as `inventory.toml` names it
    layout: Layout
    read: Callable[[Table], pl.DataFrame]  # called for each sheet, or each batch of a streamed file
    recognises: Callable[[Sample], bool] = _by_columns  # for a layout that other files fit too
    gives: Literal["activity", "names", "climate"] = "activity"
    combine: Callable[[pl.DataFrame], pl.DataFrame] | None = None  # shrinks the batches of a streamed file
    finish: Callable[[pl.DataFrame, Findings], pl.DataFrame] | None = None  # sees the rows of the whole file
    read_facilities: Callable[[Table], pl.DataFrame] | None = None  # in place of `read`, for an organisation
    scan: Callable[[Scope | None, Source], Scan] | None = None  # reads and finishes a file that is kept only in part
    layout_for: Callable[[Source], Layout] | None = None  # in place of `layout`, where the source names the columns
    settings: tuple[str, ...] = ()  # the keys of a source that only some kinds take, such as `unit`
    is_own: bool = False  # a compiler's own table: every sheet counts, and a row covers only itself

    # What the later steps need to know of the kind.
    names_rank: int | None = None  # it lists municipalities' names; the lowest rank is preferred
    # What an absent row means. "rows": nothing. "census": zero, in the departments that the file mostly lists.
    # "register": zero anywhere, as the file lists every site in the country.
    covers: Literal["rows", "census", "register"] = "rows"
    placed_by: str | None = None  # its rows name a site, which the source of this kind places
    is_census: bool = False  # every municipality should have a row, so that a missing one is pointed out
    one_row_per_place: bool = False  # a second row for a municipality, year and item is a fault
    is_metered: bool = False  # sales, exported by month or year and by area: a whole must not stand with its parts
    is_seasonal: bool = False  # a place may rightly have only part of the year
    is_series: bool = False  # it spans many years, and so says little of which year an inventory is for
    has_history: bool = False  # its earlier years feed later ones
    may_end_early: bool = False  # its last year may be the part of one that had passed when it was exported
    is_estimate: bool = False  # its totals are each municipality's official estimate
    may_lag: bool = False  # published late, so that a run does not wait for its year

    @property
    def gives_activity(self) -> bool:
        return self.gives == "activity"
