"""What a worker is asked to do, and the messages that come back."""

import os
import pickle
import time
from dataclasses import dataclass, field
from typing import Generic, Literal, NamedTuple, TypeVar

from aigsynth.errors import Error
from aigsynth.model.answer import Answer, Totality
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Effort
from aigsynth.model.cost import Cost, Price, Rank
from aigsynth.model.counterexample import Counterexample
from aigsynth.model.interface import Bus
from aigsynth.model.options import Options
from aigsynth.model.relation import Design, Relation
from aigsynth.runtime.spec import SpecFile, VerilogOptions

EngineName = Literal["auto", "manthan"]

T = TypeVar("T")

_SHARE, _SHARE_AT_MAX = 0.8, 0.5
"""How much of the time a search within the reading may take. The rest is for Yosys, and for the optimizer."""


class Sealed(Generic[T]):
    """A large value that stays pickled until someone needs it. The supervisor never does."""

    def __init__(self, value: T) -> None:
        self._data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)

    def open(self) -> T:
        value: T = pickle.loads(self._data)
        return value


@dataclass(frozen=True, eq=False, repr=False)
class Job:
    """One call of the API, with its arguments checked."""

    problem: SpecFile | Relation | Design
    candidate: str | Circuit | None = None
    """If given, the job is to verify this circuit."""
    verilog: VerilogOptions = field(default_factory=VerilogOptions)
    """How to read Verilog. That goes for the candidate too."""
    engine: EngineName = "auto"
    effort: Effort = "normal"
    cost: Cost = field(default_factory=Cost)
    options: Options = field(default_factory=Options)
    seed: int = 0
    lanes: int = 1
    deadline: float | None = None
    valid_output: str | None = None
    decide_totality: bool = False
    extension: str | None = None
    """Each circuit is sent in this format too, so that writing it at the deadline takes no time."""
    destinations: tuple[str, ...] = ()
    """The files that will be written. Only the worker learns whether Verilog includes one of them."""
    reachable: bool = False
    """Whether the states that the design never reaches are yet to be made don't-cares."""
    reset: str | None = None
    head_start: Answer | None = None
    """Another lane's answer, which is only to be optimized."""
    only_read: bool = False
    """If set, the job is to read every file that it names, and to come back with them in it."""
    to_check: "Proved | None" = None
    """If given, the job is to put this circuit from another machine through the last check."""

    def search(self) -> dict[str, object]:
        """The keywords of `synthesize` for a search that has to be done while the problem is read."""
        found: dict[str, object] = {
            "engine": self.engine,
            "objective": "depth" if self.cost.minds_depth else "area",
            "options": vars(self.options),
            "seed": self.seed,
            "jobs": self.lanes,
        }
        if self.deadline is not None:
            share = _SHARE_AT_MAX if self.effort == "max" else _SHARE
            found["timeout"] = share * (self.deadline - time.monotonic())
        return {**found, "effort": self.effort}

    def descriptors(self) -> list[int]:
        """Standard input, and the open files that the job's paths name, as a shell's `<(...)` does."""
        fields = vars(self.problem).values() if isinstance(self.problem, SpecFile) else ()
        paths = [
            path
            for path in ("/dev/fd/0", self.candidate, *fields, *self.verilog.source)
            if isinstance(path, str)
        ]
        return [
            int(number)
            for folder, number in map(os.path.split, paths)
            if folder in ("/dev/fd", "/proc/self/fd") and number.isdecimal() and _is_open(int(number))
        ]


def _is_open(descriptor: int) -> bool:
    try:
        os.fstat(descriptor)
    except (OSError, OverflowError):
        return False
    return True


class Status(NamedTuple):
    phase: str
    step: str
    settled: int
    repairs: int
    time: float


class Log(NamedTuple):
    level: int
    text: str


class Loaded(NamedTuple):
    is_design: bool
    outputs: tuple[str, ...]
    gates: int
    """The size of the relation or design."""


class Read(NamedTuple):
    """The job as it is after the reading: it needs no file any more, so it can run on any machine."""

    job: Sealed[Job]


class Sources(NamedTuple):
    """Every file that was read for a Verilog module, also those that the job does not name."""

    paths: tuple[str, ...]


class Unsettled(NamedTuple):
    """The outputs that have no function yet."""

    outputs: tuple[str, ...]


class Share(NamedTuple):
    """Start every other lane on this."""

    job: Sealed[Job]


class Proved(NamedTuple):
    """A circuit that has passed the last check, as have the bytes in `rendered`."""

    circuit: Sealed[Circuit]
    rendered: bytes | None
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    latches: int
    nets: int
    """How many of the outputs are no ports, but gated clocks and other nets that steer latches."""
    buses: tuple[Bus, ...]
    methods: tuple[str, ...]
    ands: int
    depth: int
    price: Price
    rank: Rank
    """By the user's cost. Less is better."""

    @classmethod
    def of(cls, circuit: Circuit, rendered: bytes | None, methods: tuple[str, ...], cost: Cost) -> "Proved":
        nets = sum(circuit.roles.get(name) == "clock" for name in circuit.outputs) if circuit.roles else 0
        ports = circuit.inputs, circuit.outputs, len(circuit.latches), nets, circuit.interface.buses
        price = Price.of(circuit)
        rank = cost.rank(price.area, price.levels)
        return cls(Sealed(circuit), rendered, *ports, methods, circuit.ands, circuit.depth, price, rank)


class Verdict(NamedTuple):
    counterexample: Counterexample | None


class Failed(NamedTuple):
    error: Error
    is_fatal: bool
    """Bad input and a failed self-check end the whole run. After other faults, what is proved stands."""


Message = Status | Log | Loaded | Read | Sources | Unsettled | Share | Proved | Totality | Verdict | Failed
