"""What a worker does: read, solve, optimize, check, write.

Solving and optimizing give a stream of ever better circuits, each of them proved. The supervisor
holds the latest that has passed the last check, so a worker can be killed at any moment.
"""

from dataclasses import replace
from functools import partial

from aigsynth.model.relation import Design, Relation
from aigsynth.prove import last_check
from aigsynth.runtime import loading, stages
from aigsynth.runtime.choice import Chooser
from aigsynth.runtime.job import Job, Proved, Read, Sealed
from aigsynth.runtime.reporter import Reporter
from aigsynth.runtime.stages import Draft
from aigsynth.runtime.throttle import Throttle
from aigsynth.runtime.writing import checked_bytes


def run(job: Job, out: Reporter) -> None:
    out.enter("read")
    if job.candidate is not None:
        from aigsynth.runtime.pairing import load_pair

        pair = load_pair(job.problem, job.candidate, job.verilog, out, job.cost.library)
        stages.verify(*pair, job, out)
        return
    problem = loading.load(job.problem, out, job.search())
    loading.check_flag_name(job.valid_output, problem)
    out.loaded(problem)
    if job.reachable and isinstance(problem, Design):
        problem = stages.reach(problem, job, out)
    job = replace(job, problem=problem, reachable=False)
    if job.only_read:
        out.send(Read(Sealed(replace(job, only_read=False))))
        return
    if job.to_check is not None:
        _check_and_write(problem, job, out, Draft(job.to_check.circuit.open(), job.to_check.methods))
        return
    with Throttle(partial(_check_and_write, problem, job, out), job.deadline) as drafts:
        chooser = Chooser(out, drafts.put)
        if isinstance(problem, Design):
            stages.minimize(problem, job, out, chooser.put)
            chooser.map(problem)
        else:
            answer = job.head_start or stages.solve(problem, job, out, chooser.put)
            stages.optimize(answer, out, chooser.put)
            chooser.map(answer)


def _check_and_write(problem: Relation | Design, job: Job, out: Reporter, draft: Draft) -> None:
    """What is tried against the specification is what the file's bytes hold, if there is to be a file."""
    with out.aside("write"):
        circuit = replace(draft.circuit, interface=loading.interface_of(problem))
        data, written = None, circuit
        if job.extension is not None:
            data, written = checked_bytes(circuit, job.extension)
        last_check.check(problem, written, has_flag=job.valid_output is not None, is_total=draft.is_total)
        out.send(Proved.of(circuit, data, draft.methods, job.cost))
