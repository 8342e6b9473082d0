"""Apply a second circuit that says where a design's outputs matter. Ports are matched by name."""

from dataclasses import replace

from aigsynth.errors import InputError
from aigsynth.formats.names import near
from aigsynth.formats.source import quoted
from aigsynth.logic.graph import TRUE
from aigsynth.model.circuit import Circuit
from aigsynth.model.problem import Problem


def restrict(
    design: Problem, marker: Circuit, *, matters: bool, named: bool = True, file: str | None = None
) -> Problem:
    """Add don't-cares: `marker` is 1 where an output `matters`, or else where it does not.

    A marker with one output speaks for all outputs, unless it is `named` after one of them. Next
    states and outputs that it does not speak for keep the don't-cares that they had.
    """
    aig = design.aig.clone()
    kind = "care" if matters else "don't-care"
    if marker.latches or not marker.outputs:
        raise InputError(f"expected a {kind} circuit with outputs and no latches", file)
    inputs = dict(design.inputs + design.states)
    for name in marker.inputs:
        if name not in inputs:
            cause = f"the {kind} circuit's input {quoted(name)} is not in the design; {near(name, inputs)}"
            raise InputError(cause, file)
    lits = marker.instantiate(aig, [inputs[name] for name in marker.inputs])
    outputs = dict.fromkeys(name for name, _ in design.outputs if name not in design.roles)
    marks = [(name, lit ^ (not matters)) for name, lit in zip(marker.outputs, lits, strict=True)]
    if len(marks) == 1 and not (named and marks[0][0] in outputs):
        marks = [(name, marks[0][1]) for name in outputs]
    where: dict[str, int] = {}
    for name, lit in marks:
        if name not in outputs:
            cause = f"the {kind} circuit's output {quoted(name)} is not in the design; {near(name, outputs)}"
            raise InputError(cause, file)
        where[name] = aig.or_(where.get(name, lit), lit)
    added = [where.get(name, TRUE) for name, _ in design.outputs] + [TRUE] * len(design.registers)
    return replace(design, aig=aig, care=list(map(aig.and_, design.care or [TRUE] * len(added), added)))
