"""What the API asks of a worker, and the facts that the worker tells it besides its results."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from aigsynth.formats.ports import Polarity, PortRequest
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Effort
from aigsynth.model.cost import Cost
from aigsynth.model.counterexample import Counterexample
from aigsynth.model.options import Options
from aigsynth.model.problem import Problem
from aigsynth.rtl.verilog.request import VerilogOptions
from aigsynth.runtime.channel import Channel
from aigsynth.runtime.messages import Task, pickled

EngineName = Literal["auto", "manthan"]

_MAX_EFFORT_SECONDS = 60
"""The timeout at `max` effort if none is given, since that search never ends by itself."""
_CLOSING_SECONDS = 0.15
"""Kept back from the timeout for the interpreter's start, for stopping workers and for writing."""


@dataclass(frozen=True)
class SpecFile:
    """A specification that is still a file, and what the user has said about how to read it."""

    path: str
    outputs: tuple[str, ...] = ()
    outputs_file: str | None = None
    polarity: Polarity | None = None
    cut_latches: bool = False
    pla_relation: bool = False
    care: str | None = None
    dont_care: str | None = None
    is_design: bool = False
    """Take any circuit as a design, even if it marks no don't-cares."""
    verilog: VerilogOptions = VerilogOptions()  # noqa: RUF009

    @property
    def ports(self) -> PortRequest:
        return PortRequest(
            self.outputs, self.outputs_file, self.polarity, self.cut_latches, self.pla_relation
        )


@dataclass(frozen=True, eq=False, repr=False)
class Job:
    """One call of the API, with its arguments checked."""

    problem: SpecFile | Problem
    candidate: str | Circuit | None = None
    """The circuit to verify, if that is the job."""
    verilog: VerilogOptions = field(default_factory=VerilogOptions)
    """How to read Verilog. That goes for the candidate too."""
    engine: EngineName = "auto"
    effort: Effort = "normal"
    cost: Cost = field(default_factory=Cost)
    options: Options = field(default_factory=Options)
    seed: int = 0
    lanes: int = 1
    timeout: float | None = None
    valid_output: str | None = None
    decide_totality: bool = False
    extension: str | None = None
    """Each circuit is sent in this format too, so that writing it at the deadline takes no time."""
    destinations: tuple[str, ...] = ()
    """The files that will be written. Only the worker learns whether Verilog includes one of them."""
    reachable: bool = False
    """Whether the states that the design never reaches are don't-cares."""
    reset: str | None = None
    strict: bool = False
    """Whether rules that cannot always be met are an error."""

    def task(self, function: Callable[["Job", Channel], None], started: float) -> Task:
        """The call of `function` on this job, under a timeout that began at `started`."""
        timeout = self.timeout or (_MAX_EFFORT_SECONDS if self.effort == "max" else None)
        deadline = timeout and started + timeout - min(_CLOSING_SECONDS, timeout / 20)
        return Task(pickled(function, self), self.lanes, deadline, self._descriptors())

    def _descriptors(self) -> list[int]:
        """Standard input, and the open files that the job's paths name, as a shell's `<(...)` does."""
        fields = vars(self.problem).values() if isinstance(self.problem, SpecFile) else ()
        paths = ["/dev/fd/0", self.candidate, *fields, *self.verilog.source]
        return [
            int(number)
            for folder, number in (os.path.split(path) for path in paths if isinstance(path, str))
            if folder in ("/dev/fd", "/proc/self/fd") and number.isdecimal() and _is_open(int(number))
        ]


def _is_open(descriptor: int) -> bool:
    try:
        os.fstat(descriptor)
    except (OSError, OverflowError):
        return False
    return True


class Loaded(NamedTuple):
    """What messages and reports need to know of the problem that was read."""

    is_design: bool
    outputs: tuple[str, ...]
    gates: int
    """The size of the problem's logic."""
    files: tuple[str, ...]
    """Every file that was read for Verilog, also those that the job does not name."""


class Verdict(NamedTuple):
    """The outcome of `verify`. Without a counterexample, the circuit is proved."""

    counterexample: Counterexample | None
