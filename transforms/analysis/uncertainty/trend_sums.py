"""A sum of emissions, with the two parts of it that a like-for-like trend compares."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ingei.transforms.engine.decay import Floats

Sum = TypeVar("Sum")
Other = TypeVar("Other")


class TrendSums(NamedTuple, Generic[Sum]):
    """As arrays, each ends in two axes: years, and the cells of a vector or the draws."""

    whole: Sum
    later: Sum  # of each year, the part that can be compared with the base year
    base: Sum  # for each year, the part of the base year that can be compared with it

    def map(self, function: Callable[[Sum], Other]) -> "TrendSums[Other]":
        whole = function(self.whole)
        return TrendSums(whole, whole if self.later is self.whole else function(self.later), function(self.base))


def all_compared(whole: Floats, base_index: int) -> TrendSums[Floats]:
    """Where nothing is left out. The base is then the same for every year, and keeps an axis of one year."""
    return TrendSums(whole, whole, whole[..., base_index : base_index + 1, :])


def added(first: TrendSums[Floats], second: TrendSums[Floats]) -> TrendSums[Floats]:
    whole = first.whole + second.whole
    all_is_compared = first.later is first.whole and second.later is second.whole
    return TrendSums(whole, whole if all_is_compared else first.later + second.later, np.add(first.base, second.base))
