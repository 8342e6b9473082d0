"""What a worker is asked to do, and the messages that come back."""

import os
import pickle
import re
from dataclasses import dataclass, field
from typing import Generic, Literal, NamedTuple, TypeVar

from aigsynth.formats import Polarity
from aigsynth.model.answer import Answer, Totality
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Effort
from aigsynth.model.counterexample import Counterexample
from aigsynth.model.errors import Error
from aigsynth.model.options import Options
from aigsynth.model.relation import Design, Relation

EngineName = Literal["auto", "manthan"]

T = TypeVar("T")


class Sealed(Generic[T]):
    """A large value that stays pickled until someone needs it. The supervisor never does."""

    def __init__(self, value: T) -> None:
        self._data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)

    def open(self) -> T:
        value: T = pickle.loads(self._data)
        return value


@dataclass(frozen=True)
class SpecFile:
    """A file, and how to read it."""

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


@dataclass(frozen=True)
class Job:
    problem: SpecFile | Relation | Design
    candidate: str | Circuit | None = None
    """If given, the job is to verify this circuit."""
    engine: EngineName = "auto"
    effort: Effort = "normal"
    options: Options = field(default_factory=Options)
    seed: int = 0
    lanes: int = 1
    deadline: float | None = None
    valid_output: str | None = None
    decide_totality: bool = False
    extension: str | None = None
    """Each circuit is sent in this format too, so that writing it at the deadline takes no time."""
    head_start: Answer | None = None
    """Another lane's answer, which is only to be optimized."""

    def descriptors(self) -> list[int]:
        """The open files that the job's paths name, as a shell's `<(...)` does."""
        fields = [
            self.candidate,
            *(vars(self.problem).values() if isinstance(self.problem, SpecFile) else ()),
        ]
        paths = [path for path in fields if isinstance(path, str) and os.path.exists(path)]
        return [
            int(match[2]) for path in paths if (match := re.fullmatch(r"/(dev|proc/self)/fd/(\d+)", path))
        ]


class Status(NamedTuple):
    phase: str
    step: str
    settled: int
    repairs: int
    time: float


class Log(NamedTuple):
    level: Literal["DEBUG", "INFO", "WARNING"]
    text: str


class Loaded(NamedTuple):
    is_design: bool
    outputs: int


class Share(NamedTuple):
    """Start every other lane on this."""

    job: Sealed[Job]


class Proved(NamedTuple):
    circuit: Sealed[Circuit]
    rendered: bytes | None
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    latches: int
    methods: tuple[str, ...]
    ands: int
    depth: int


class Verdict(NamedTuple):
    counterexample: Counterexample | None


class Failed(NamedTuple):
    error: Error


Message = Status | Log | Loaded | Share | Proved | Totality | Verdict | Failed


class Started(NamedTuple):
    """From the keeper."""

    pid: int


class Ended(NamedTuple):
    """From the keeper. A negative code is the signal that ended the worker."""

    code: int
    peak_bytes: int
