"""A circuit that may be called proved. It cannot be made without passing the last check."""

import pickle

from aigsynth.model.circuit import Circuit
from aigsynth.model.cost import Price
from aigsynth.model.problem import Problem
from aigsynth.prove import last_check
from aigsynth.prove.draft import Draft


class Proved:
    """The only kind of result that leaves a worker. The circuit stays pickled until someone asks for it."""

    def __init__(self, problem: Problem, draft: Draft, written: Circuit, data: bytes | None) -> None:
        """`written` is what the bytes `data` hold, or without a file the draft's own circuit.

        Raises InternalError if it fails the last check.
        """
        has_flag = len(draft.methods) > len(draft.goal.outputs)
        last_check.check(draft.goal, written, has_flag=has_flag, is_total=draft.is_total)
        if draft.logic:
            last_check.check(draft.logic.goal, draft.logic.circuit)
        if not (problem.is_design or problem.is_relation):
            assert draft.totality is not None
            if draft.totality.impossible_input is None:
                logic = draft.logic.circuit if draft.logic and problem.outputs else written
                last_check.check_rules(problem.with_logic(logic, draft.totality.zeroed))
        circuit = draft.circuit
        self._circuit, self.data = pickle.dumps(circuit, pickle.HIGHEST_PROTOCOL), data
        self.inputs, self.outputs, self.buses = circuit.inputs, circuit.outputs, circuit.interface.buses
        self.latches = len(circuit.latches)
        self.nets = sum(role == "clock" for role in circuit.roles.values())
        """How many of the outputs are no ports, but gated clocks and other nets that steer latches."""
        self.ands, self.depth, self.price = circuit.ands, circuit.depth, Price.of(circuit)
        self.methods, self.totality, self.warnings = draft.methods, draft.totality, draft.warnings
        self.logic = draft.logic

    def circuit(self) -> Circuit:
        circuit: Circuit = pickle.loads(self._circuit)
        return circuit
