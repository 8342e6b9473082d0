"""Gate extraction: recover the circuit that a CNF encodes.

The kernel finds ANDs of any width and other gates of up to 10 inputs, from the top down; `gates.cpp`
says in which order. It works only on a body of plain clauses.
"""

from aigsynth.prove.derivation import Definition, Derivation


def recover_gates(derivation: Derivation) -> None:
    """Settle the outputs that are gates over other variables."""
    if gates := derivation.clause_set.peel_gates(derivation.open):
        derivation.define([Definition(lit, clauses, True) for lit, clauses in gates], "gate")
