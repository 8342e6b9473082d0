"""The arguments that choose a cost, and what is said about it afterwards."""

import os
from typing import Any, get_args

from aigsynth.errors import DepthLimitError, InputError
from aigsynth.formats.source import counted, quoted
from aigsynth.model.cost import Cost, Objective, Price, Target
from aigsynth.model.mapped import Library
from aigsynth.stages.job import Job

_UNITS: tuple[Target, ...] = ("aig", "lut4", "lut6")
_DEEPEST = 2**31 - 1


def cost(objective: Objective = "area", max_depth: int | None = None, target: object = "aig") -> Cost:
    """A library is read here, so that a bad one is found before any solving."""
    if objective not in get_args(Objective):
        raise InputError(f"the objective is area or depth, not {objective!r}")
    if max_depth is not None and (type(max_depth) is not int or not 0 <= max_depth <= _DEEPEST):
        raise InputError(f"--max-depth is a whole number from 0 to {_DEEPEST}, not {max_depth!r}")
    return Cost(objective, max_depth, _target(target))


def _target(target: object) -> Target:
    if isinstance(target, Library):
        return target
    if target in _UNITS:
        return _UNITS[_UNITS.index(target)]
    path = os.fsdecode(target) if isinstance(target, str | os.PathLike) else ""
    if not (os.path.exists(path) or "." in path or os.sep in path):
        found = quoted(target) if isinstance(target, str) else repr(target)
        raise InputError(f"the target is aig, lut4, lut6 or the path of a Liberty file, not {found}")
    from aigsynth.formats.liberty.read import read_library

    return read_library(path)


def too_deep(job: Job, best: Price, timed_out: bool) -> DepthLimitError:
    finding = (
        f"no circuit within {counted(job.cost.max_depth or 0, 'level')} was found"
        f"{' before time ran out' if timed_out else ''}. The least depth reached is {best.levels}"
        f" ({job.cost.describe(best)})"
    )
    return DepthLimitError(finding, best.levels, needs_time=timed_out or job.effort == "max")


def report(chosen: Cost, price: Price, initial: Price) -> dict[str, Any]:
    return {
        "objective": chosen.objective,
        "max_depth": chosen.max_depth,
        "target": chosen.library.file if chosen.library else chosen.target,
        "area": price.area,
        "levels": price.levels,
        "gates": price.gates,
        "initial_area": initial.area,
        "initial_levels": initial.levels,
    }
