"""A department's rows of the stored tables, from the analyses of its parts."""

from collections.abc import Generator, Iterable
from functools import partial

import polars as pl

from ingei.transforms.analysis import levels, part
from ingei.transforms.analysis.part import Analysed, Digest, Share
from ingei.transforms.analysis.plan import Plan
from ingei.transforms.analysis.totals import ipcc, summaries
from ingei.transforms.analysis.totals.summaries import Piece
from ingei.transforms.analysis.uncertainty import intervals


def analyse(code: str, parts: Iterable[Analysed], plan: Plan) -> Generator[Piece, None, Share]:
    """Hands on each part's pieces as it comes, and then the department's own. Returns what it adds to the whole."""
    digests, with_intervals, sums = [], [], intervals.Sums()
    for analysed in parts:
        yield from analysed.pieces
        analysed.pieces.clear()  # written, so not to be held while the next part is awaited
        digests.append(analysed.share.digest)
        sums.add(analysed.share.uncertainty)
        with_intervals.append(analysed.intervals)
    digest = Digest.joined(digests)
    by_year = digest.left_out.sort("year", maintain_order=True)
    digest = digest._replace(leaves=ipcc.leaves(digest.leaves), left_out=by_year)  # as from a single part

    members = plan.members.filter(department_code=code)["territory_code"]
    if plan.has_departments and len(members):
        label = partial(levels.of_department, code=code)
        own = summaries.of_region(digest.leaves, digest.gpc_sums, members, label, plan.inventory)
        yield from own.items()
        digest = digest._replace(headlines=pl.concat([digest.headlines, part.headlines_of(own["totals"])]))
        with_intervals.append(intervals.of_department(sums, plan.uncertainty, code))
    yield from intervals.by_measure(with_intervals, plan.uncertainty).items()
    return Share(digest, sums)
