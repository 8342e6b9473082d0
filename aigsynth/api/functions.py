"""The public functions. Each has `arguments.py` make a job of all its arguments, and `running.py` run it."""

import time
from collections.abc import Iterable, Mapping

from aigsynth import pipeline
from aigsynth.api import arguments, running, verilog
from aigsynth.api.arguments import Call
from aigsynth.api.progress import Callback
from aigsynth.api.result import Result
from aigsynth.formats import Polarity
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
    problem = loading.read(arguments.specification(Call(**locals())))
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
    started, job = time.monotonic(), arguments.synthesis(Call(**locals()))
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
    started, job = time.monotonic(), arguments.minimization(Call(**locals()))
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
    started, job = time.monotonic(), arguments.verification(Call(**locals()))
    return running.check(job, started, progress)
