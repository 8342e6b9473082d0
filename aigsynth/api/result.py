"""What a successful run returns."""

import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from aigsynth import formats
from aigsynth.api import summary
from aigsynth.errors import InputError
from aigsynth.formats.names import near
from aigsynth.formats.source import counted
from aigsynth.logic.simulate import evaluate
from aigsynth.model.circuit import Circuit
from aigsynth.prove.draft import Totality
from aigsynth.prove.proved import Proved
from aigsynth.runtime.outcome import Outcome
from aigsynth.stages.job import Job, Loaded
from aigsynth.stages.results import checked_bytes
from aigsynth.version import __version__

_LARGEST_PICTURE = 80
"""With more gates and ports than this, a picture is too crowded to read."""


class Result:
    """A proved circuit, and how it came about. Only `synthesize` and `minimize` make one."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    latches: int
    """A design's latches are cut: this many states end `inputs`, and their next states end `outputs`."""
    ands: int
    depth: int
    area: float
    """In the unit of the target: the number of ANDs or LUTs, or the sum of the cells' areas."""
    levels: int
    """The depth in the unit of the target."""
    initial_ands: int
    """The size before optimization: that of the first proved circuit, or of the design."""
    initial_depth: int
    methods: dict[str, str]
    """For each output, a word for how it was settled."""
    total: bool | None
    """Whether every input has an allowed output. None if that stayed undecided."""
    impossible_input: dict[str, bool] | None
    """If `total` is False, an input that has no allowed output."""
    timed_out: bool
    """Whether the time limit ended the optimization."""
    seconds: float
    warnings: tuple[str, ...]

    def __init__(self, job: Job, outcome: Outcome, first: Proved, best: Proved) -> None:
        self._job, self._timeline, self._best = job, outcome.timeline, best
        loaded, totality = outcome.fact(Loaded), best.totality or outcome.fact(Totality)
        self._is_design = bool(loaded and loaded.is_design)
        self.inputs, self.outputs, self.ands, self.depth = best.inputs, best.outputs, best.ands, best.depth
        self.latches, self._initial_price = best.latches, first.price
        self.area, self.levels = best.price.area, best.price.levels
        self.initial_ands, self.initial_depth = first.ands, first.depth
        self.methods = dict(zip(best.outputs, best.methods, strict=True))
        self.impossible_input = totality.impossible_input if totality else None
        self.total = self.impossible_input is None if totality or self._is_design else None
        self.timed_out = outcome.timed_out
        self.seconds = outcome.timeline.seconds
        self.warnings = tuple(outcome.warnings)

    @cached_property
    def circuit(self) -> Circuit:
        """The circuit itself, to pass to `verify` or `minimize`."""
        return self._best.circuit()

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the circuit whole or not at all, in the format that the extension names."""
        path = os.fspath(path)
        formats.check_destination(path)
        data, _ = checked_bytes(self.circuit, os.path.splitext(path)[1])
        formats.write_whole(path, data)

    def evaluate(self, inputs: Mapping[str, object]) -> dict[str, bool]:
        """The outputs for one input. Both map port names to values."""
        if odd := sorted(inputs.keys() - set(self.inputs), key=str):
            raise InputError(f"there is no input {odd[0]!r}; {near(str(odd[0]), self.inputs)}")
        if missing := [name for name in self.inputs if name not in inputs]:
            raise InputError(f"input {missing[0]!r} has no value")
        if unclear := [name for name in self.inputs if inputs[name] not in (0, 1)]:
            raise InputError(f"input {unclear[0]!r} is 0 or 1, not {inputs[unclear[0]]!r}")
        values = evaluate(self.circuit.aig, self.circuit.roots, [bool(inputs[name]) for name in self.inputs])
        return dict(zip(self.outputs, values, strict=True))

    def to_aiger(self) -> Any:
        """The circuit as a py-aiger `AIG`."""
        from aigsynth.formats import interop

        return interop.to_aiger(self.circuit)

    def report(self) -> dict[str, Any]:
        """What `--report` writes."""
        job, timeline = self._job, self._timeline
        return {
            "version": __version__,
            "kind": "design" if self._is_design else "relation",
            "engine": None if self._is_design else job.engine,
            "effort": job.effort,
            "seed": job.seed,
            "jobs": job.lanes,
            "inputs": list(self.inputs),
            "outputs": list(self.outputs),
            "latches": self.latches,
            "ands": self.ands,
            "depth": self.depth,
            "initial_ands": self.initial_ands,
            "initial_depth": self.initial_depth,
            "objective": job.cost.objective,
            "max_depth": job.cost.max_depth,
            "target": job.cost.library.file if job.cost.library else job.cost.target,
            "area": self.area,
            "levels": self.levels,
            "gates": self._best.price.gates,
            "initial_area": self._initial_price.area,
            "initial_levels": self._initial_price.levels,
            "methods": dict(self.methods),
            "repairs": timeline.figures.get("repairs", 0),
            "total": self.total,
            "impossible_input": self.impossible_input,
            "timed_out": self.timed_out,
            "warnings": list(self.warnings),
            "seconds": round(self.seconds, 3),
            "phases": {name: round(seconds, 3) for name, seconds in timeline.phases.items()},
            "steps": {name: round(seconds, 3) for name, seconds in timeline.steps.items()},
        }

    def _totality(self) -> str:
        return summary.totality(self.total, self.impossible_input, self._best.buses)

    def __str__(self) -> str:
        inputs, outputs = len(self.inputs) - self.latches, len(self.outputs) - self.latches - self._best.nets
        ports = f"{counted(inputs, 'input')}, {counted(outputs, 'output')}"
        ports += f", {counted(self.latches, 'latch', 'es')}" if self.latches else ""
        ending = ", when time ran out" if self.timed_out else ""
        price = f"{self._job.cost.describe(self._best.price)}; " if self._job.cost.is_mapped else ""
        return (
            f"proved: {ports}, {price}{counted(self.ands, 'AND')}, depth {self.depth}"
            f" (before: {counted(self.initial_ands, 'AND')}, depth {self.initial_depth})"
            f" in {self.seconds:.1f} s{ending}"
        )

    def __repr__(self) -> str:
        partial = "; the relation is partial" if self.total is False else ""
        return f"<Result {self}{partial}>"

    def _repr_svg_(self) -> str | None:
        """A notebook shows this picture, or the summary if there is none."""
        if self.ands + len(self.inputs) + len(self.outputs) > _LARGEST_PICTURE:
            return None
        from aigsynth.api.picture import draw

        return draw(self.circuit)
