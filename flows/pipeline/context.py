"""What the pipeline is asked for, and what its stages share."""

from dataclasses import dataclass, field
from functools import cached_property

from ingei.flows.intake.reading import Intake
from ingei.flows.pipeline import given
from ingei.flows.runners.jobs import Runner, in_process
from ingei.schemas.findings import Findings, InputError
from ingei.schemas.inventory import Inventory
from ingei.schemas.messages import message
from ingei.transforms.factors.match import Matcher

LEAST_DRAWS, MOST_DRAWS = 20, 100_000


@dataclass(frozen=True)
class Request:
    inventory: str
    out: str = "out"
    draws: int = 0
    seed: int = 0
    year: int | None = None

    def __post_init__(self) -> None:
        if self.draws and not LEAST_DRAWS <= self.draws <= MOST_DRAWS:
            raise InputError(message("draws_out_of_range", least=LEAST_DRAWS, most=MOST_DRAWS))


@dataclass
class Context:
    """What every stage has besides its tables."""

    request: Request
    runner: Runner = in_process
    intake: Intake = field(default_factory=lambda: Intake(None))
    findings: Findings = field(default_factory=Findings)
    inputs: list[given.Input] = field(default_factory=list)  # each file as it was read, for the manifest

    @cached_property
    def found(self) -> given.Found:
        """The settings, factors and boundaries. The stage `read` is the first to ask."""
        return given.find(self.request.inventory, self.request.year, self.findings)

    @property
    def inventory(self) -> Inventory:
        return self.found.inventory

    @cached_property
    def matcher(self) -> Matcher:
        return Matcher(self.found.factors)
