"""What a runner is: something that takes independent jobs of one kind and gives their results in order."""

import logging
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

Jobs = Mapping[str, Callable[[], Any]]  # by name
Runner = Callable[[str, Jobs], Iterable[Any]]  # the kind is `stage`, `source`, `sector` or `department`
# The stages in their order, each with its entry in the catalogue.
STAGES = {
    "read": "stage_read",
    "harmonise": "stage_harmonise",
    "unit emissions": "stage_unit_emissions",
    "merge": "stage_merge",
    "calculate": "stage_calculate",
    "analyse": "stage_analyse",
    "publish": "stage_publish",
}
LOG = logging.getLogger("ingei.stages")  # what each stage gave and found, at the level INFO


def in_process(kind: str, jobs: Jobs) -> Iterator[Any]:
    """One job after another."""
    return (job() for job in jobs.values())


def in_order(futures: Iterable[Any], ahead: int) -> Iterator[Any]:
    """The results of futures that are made on demand, so that no more than `ahead` wait in memory."""
    waiting: deque[Any] = deque()
    for future in futures:
        waiting.append(future)
        if len(waiting) > ahead:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()
