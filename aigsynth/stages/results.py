"""The way out of a worker: each circuit is written, read back, checked, and offered to the supervisor."""

import contextlib
from dataclasses import replace
from typing import Any

from aigsynth import formats
from aigsynth.errors import InputError
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.model.problem import Problem
from aigsynth.prove import last_check, valid
from aigsynth.prove.draft import Draft
from aigsynth.prove.proved import Proved
from aigsynth.runtime import log
from aigsynth.runtime.channel import Channel
from aigsynth.runtime.throttle import Throttle
from aigsynth.stages.choosing import Chooser
from aigsynth.stages.job import Job


class Run(contextlib.ExitStack):
    """One lane's work on a problem. The last draft that it is given goes out when its `with` block ends."""

    def __init__(self, problem: Problem, job: Job, channel: Channel) -> None:
        super().__init__()
        self.problem, self.job, self.channel = problem, replace(job, problem=problem), channel
        self.context = Context(
            options=job.options,
            seed=job.seed,
            effort=job.effort,
            cost=job.cost,
            deadline=channel.deadline,
            lane=channel.lane,
            lanes=channel.lanes,
            progress=self._progress,
            warn=log.warn,
            elsewhere=self._elsewhere,
        )
        self.chooser = Chooser(
            self.context, self.enter_context(Throttle(self.hand_over, channel.deadline)).put
        )

    def put(self, draft: Draft) -> None:
        """Make a draft this lane's result, in place of the one before."""
        self.chooser.put(valid.with_flag(draft, self.job.valid_output))

    def hand_over(self, draft: Draft) -> None:
        """If there is to be a file, what the last check sees is the circuit that its bytes hold."""
        with self.channel.aside("write"):
            circuit = replace(draft.circuit, interface=self.problem.interface)
            data, written = None, circuit
            if self.job.extension is not None:
                data, written = checked_bytes(circuit, self.job.extension)
            proved = Proved(self.problem, draft.with_circuit(circuit), written, data)
            self.channel.offer(self.job.cost.rank(proved.price.area, proved.price.levels), proved)

    def _progress(self, phase: str | None = None, **figures: Any) -> None:
        """What the solver calls a phase is a step within one of the pipeline's."""
        self.channel.progress(phase, **figures)

    def _elsewhere(self, own: Circuit) -> Circuit | None:
        """Another lane's result ends with the flag of `--valid-output`, which `own` may lack."""
        other: Proved | None = self.channel.passed_on()
        count = len(own.outputs)
        if other is None or (other.inputs, other.outputs[:count]) != (own.inputs, own.outputs):
            return None
        circuit = other.circuit()
        if len(other.outputs) == count:
            return circuit
        return own.with_logic(circuit.aig, circuit.input_lits, circuit.roots[:count])


def checked_bytes(circuit: Circuit, extension: str) -> tuple[bytes, Circuit]:
    """The file for `circuit`, and the circuit that is read back from it.

    Raises InputError if the format cannot hold the circuit, and InternalError if the writer erred.
    """
    data = formats.render(circuit, extension)
    try:
        written = formats.read_back(data, extension, circuit)
    except InputError as error:
        raise last_check.refutation(f"the file cannot be read back: {error}") from None
    # A cover, a LUT or a cell is not a copy of the ANDs, so it needs a proof of its own.
    last_check.check_copy(circuit, written, prove=extension.lower() == ".pla" or circuit.mapped is not None)
    return data, written
