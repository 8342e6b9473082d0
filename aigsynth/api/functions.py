"""The public functions. Each checks its arguments, and turns them into a job for `running.py`."""

import os
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace

from aigsynth import pipeline
from aigsynth.api import arguments, running, verilog
from aigsynth.api.progress import Callback
from aigsynth.api.result import Result
from aigsynth.errors import InputError
from aigsynth.formats import Polarity, interop
from aigsynth.formats.source import PathLike
from aigsynth.model.context import Effort
from aigsynth.model.cost import Objective
from aigsynth.model.counterexample import Counterexample
from aigsynth.stages import loading
from aigsynth.stages.job import EngineName


def read(
    spec: object,
    *,
    outputs: str | Iterable[object] = (),
    outputs_file: PathLike | None = None,
    polarity: Polarity | None = None,
    cut_latches: bool = False,
    pla_relation: bool = False,
    top: str | None = None,
    param: verilog.Values = (),
    define: verilog.Values = (),
    include: verilog.Paths = (),
    source: verilog.Paths = (),
) -> arguments.Specification:
    """Read a specification once, to look at its `inputs` and `outputs` or to use it several times.

    The arguments are those of `synthesize`. No limit on time or memory applies.
    """
    hdl = verilog.options(top, param, define, include, source)
    given = arguments.specification(spec, outputs, outputs_file, polarity, cut_latches, pla_relation, hdl)
    problem = loading.read(given)
    return arguments.Specification(*problem.port_names(), problem)


def synthesize(
    spec: object,
    *,
    outputs: str | Iterable[object] = (),
    outputs_file: PathLike | None = None,
    polarity: Polarity | None = None,
    cut_latches: bool = False,
    pla_relation: bool = False,
    top: str | None = None,
    param: verilog.Values = (),
    define: verilog.Values = (),
    include: verilog.Paths = (),
    source: verilog.Paths = (),
    valid_output: str | None = None,
    decide_totality: bool = False,
    engine: EngineName = "auto",
    objective: Objective = "area",
    max_depth: int | None = None,
    target: PathLike = "aig",
    effort: Effort = "normal",
    timeout: float | None = None,
    jobs: int = 1,
    seed: int = 0,
    options: Mapping[str, object] | None = None,
    output: PathLike | None = None,
    report: PathLike | None = None,
    progress: Callback | None = None,
    client: object = None,
) -> Result:
    """Make a proved circuit that obeys `spec` on every input that has an allowed output.

    `spec` is a path, the result of `read`, a py-aiger circuit, a pyeda expression or a python-sat
    formula. Most keywords are the command's flags of the same name. `options` is `--set`, `output`
    is `-o`, and `progress` is called a few times a second. With `decide_totality`, the result's
    `total` is never None. `client` is a Dask client, or the address of a scheduler, on whose workers to run.

    Raises InputError for bad input, and LimitError if time or memory runs out with nothing proved,
    or if no circuit is found within `max_depth`.
    """
    started = time.monotonic()
    hdl = verilog.options(top, param, define, include, source)
    problem = arguments.specification(spec, outputs, outputs_file, polarity, cut_latches, pla_relation, hdl)
    job = arguments.job(problem, timeout, effort, jobs, seed, options, objective, max_depth, target)
    job = arguments.with_solving(job, engine, valid_output, decide_totality)
    return running.make(pipeline.synthesize, job, started, output, report, progress, client)


def minimize(
    design: object,
    *,
    care: object = None,
    dont_care: object = None,
    reachable: bool = False,
    reset: str | None = None,
    outputs: str | Iterable[object] = (),
    outputs_file: PathLike | None = None,
    top: str | None = None,
    param: verilog.Values = (),
    define: verilog.Values = (),
    include: verilog.Paths = (),
    source: verilog.Paths = (),
    objective: Objective = "area",
    max_depth: int | None = None,
    target: PathLike = "aig",
    effort: Effort = "normal",
    timeout: float | None = None,
    jobs: int = 1,
    seed: int = 0,
    options: Mapping[str, object] | None = None,
    output: PathLike | None = None,
    report: PathLike | None = None,
    progress: Callback | None = None,
    client: object = None,
) -> Result:
    """Shrink a circuit, keeping its outputs wherever they matter. The result never costs more.

    `design`, `care` and `dont_care` are each a path, a `Result` or a py-aiger circuit. `outputs` and
    `outputs_file` name the output columns of a CSV table that does not set them apart. With
    `reachable`, states that are proved never to occur are don't-cares too, and `reset` names an input
    that is applied first. The other keywords and the errors are those of `synthesize`.
    """
    started = time.monotonic()
    hdl = verilog.options(top, param, define, include, source)
    problem = arguments.design(design, care, dont_care, outputs, outputs_file, hdl)
    job = arguments.job(problem, timeout, effort, jobs, seed, options, objective, max_depth, target)
    job = arguments.with_reachable(job, reachable, reset)
    return running.make(pipeline.minimize, job, started, output, report, progress, client)


def verify(
    spec: object,
    impl: object,
    *,
    outputs: str | Iterable[object] = (),
    outputs_file: PathLike | None = None,
    polarity: Polarity | None = None,
    cut_latches: bool = False,
    pla_relation: bool = False,
    top: str | None = None,
    param: verilog.Values = (),
    define: verilog.Values = (),
    include: verilog.Paths = (),
    source: verilog.Paths = (),
    impl_top: str | None = None,
    care: object = None,
    dont_care: object = None,
    reachable: bool = False,
    reset: str | None = None,
    target: PathLike = "aig",
    timeout: float | None = None,
    progress: Callback | None = None,
) -> Counterexample | None:
    """Look for an input on which `impl` breaks `spec`. None is a proof that there is no such input.

    `spec` is whatever `synthesize` or `minimize` takes, and `impl` a path, a `Result` or a py-aiger
    circuit. Ports are matched by name. If `impl` is Verilog made of cells, `target` is their Liberty
    library. `reachable` and `reset` are those of `minimize`. Raises LimitError if neither answer is reached.
    """
    started = time.monotonic()
    outputs = interop.port_names(outputs)
    is_relation = any((outputs, outputs_file, polarity, cut_latches, pla_relation))
    has_marker = care is not None or dont_care is not None
    if is_relation and reachable:
        raise InputError("--reachable is for designs, and --outputs and its kin for relations")
    may_be_a_table = isinstance(spec, str | os.PathLike) and not any((polarity, cut_latches, pla_relation))
    if is_relation and has_marker and not may_be_a_table:
        raise InputError("--care and --dont-care are for designs, and --outputs and its kin for relations")
    hdl = verilog.options(top, param, define, include, source, impl_top)
    candidate = arguments.circuit(impl)
    if has_marker or reachable or (not is_relation and arguments.is_original_of(spec, candidate, hdl)):
        problem = arguments.design(spec, care, dont_care, outputs, outputs_file, hdl)
    else:
        problem = arguments.specification(
            spec, outputs, outputs_file, polarity, cut_latches, pla_relation, hdl
        )
    job = replace(arguments.job(problem, timeout, target=target), candidate=candidate, verilog=hdl)
    job = arguments.with_reachable(job, reachable, reset)
    return running.check(job, started, progress)
