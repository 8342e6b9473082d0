"""Check any tool's circuit against a relation or a design. Ports correspond by position."""

from aigsynth.aig.simulate import evaluate
from aigsynth.model.circuit import Circuit
from aigsynth.model.counterexample import Counterexample
from aigsynth.model.relation import Design, Relation
from aigsynth.model.work import Steps
from aigsynth.prove.check import counterexample
from aigsynth.prove.equivalence import difference


def verify(problem: Relation | Design, circuit: Circuit) -> Steps[Counterexample | None]:
    """None is a proof."""
    if isinstance(problem, Design):
        inputs = yield from difference(problem.circuit, circuit, problem.care)
        if inputs is None:
            return None
        given, wanted, cares = (_outputs(each, inputs) for each in (circuit, problem.circuit, problem.care))
        allowed = [right if care else got for got, right, care in zip(given, wanted, cares, strict=True)]
    else:
        found = yield from counterexample(problem, circuit)
        if found is None:
            return None
        inputs, allowed = found
        given = _outputs(circuit, inputs)
    return Counterexample(
        inputs=dict(zip(problem.inputs, inputs, strict=True)),
        outputs=dict(zip(problem.outputs, given, strict=True)),
        allowed=dict(zip(problem.outputs, allowed, strict=True)),
    )


def _outputs(circuit: Circuit, inputs: list[bool]) -> list[bool]:
    return evaluate(circuit.aig, circuit.roots, inputs)
