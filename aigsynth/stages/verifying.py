"""Choose the proof for `verify`: over one cycle, over the reachable states, or over every run."""

from dataclasses import replace

from aigsynth.errors import InputError
from aigsynth.formats.source import quoted
from aigsynth.logic import work
from aigsynth.model.circuit import Circuit
from aigsynth.model.problem import Problem
from aigsynth.model.relation import Design, Relation
from aigsynth.runtime import log
from aigsynth.stages.job import Job, Verdict


def verdict(goal: Relation | Design | Problem, circuit: Circuit, job: Job) -> Verdict:
    """`goal` and `circuit` are as `pairing.load_pair` gives them."""
    if isinstance(goal, Problem):
        from aigsynth.prove import runs

        search = runs.verify(goal, circuit, None if job.reset is None else _reset(circuit, job.reset))
    elif isinstance(goal, Design) and job.reachable:
        from aigsynth.sequential.reachable import Reachable

        search = Reachable(goal, job.reset, log.note).verify(circuit, log.warn)
    elif isinstance(goal, Design) and job.reset is not None:
        raise InputError("against a design, --reset goes with --reachable")
    else:
        from aigsynth.prove.verify import verify

        search = verify(goal, circuit)
    found = work.finish(search)
    return Verdict(found and replace(found, buses=circuit.interface.buses))


def _reset(circuit: Circuit, text: str) -> int:
    """The literal that is 1 while the reset that the user has named is active."""
    from aigsynth.sequential.resets import find_reset

    aig = circuit.aig.clone()
    name, active = find_reset(aig, circuit.registers(aig), dict(circuit.primary_inputs), text)
    log.note(f"the reset is {quoted(name)} = {1 ^ (active & 1)}, applied first")
    return active
