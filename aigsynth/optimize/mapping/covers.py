"""Cover a circuit with the target's gates, keeping its function."""

import math
from dataclasses import replace

from aigsynth.logic import work
from aigsynth.model.circuit import Circuit
from aigsynth.model.cost import Cost
from aigsynth.optimize.abc import Abc
from aigsynth.optimize.mapping.abc import Aim, cover
from aigsynth.optimize.mapping.carries import around_chains
from aigsynth.optimize.mapping.plain import plain_cover

_PROOF_TICKS_PER_GATE = 500
"""The proof of a cover gets a second and this much, which is over ten times what it takes as a rule."""
_CHAIN_BONUS = 1.15
"""A synthesis tool maps LUTs anew for delay, and then has about this many for each of ours."""


def first_cover(circuit: Circuit, cost: Cost, abc: Abc) -> Circuit:
    """A cover that takes little work. It keeps the word operators if carry chains would serve them better."""
    found = proved_cover(circuit, cost, abc, "quick depth" if cost.minds_depth else "quick")
    found = found or circuit.with_mapping(plain_cover(circuit, cost.library))
    return with_words(found, circuit, chained_area(circuit, cost, abc))


def proved_cover(
    circuit: Circuit, cost: Cost, abc: Abc, aim: Aim, levels: int | None = None
) -> Circuit | None:
    """None if ABC failed, or if the proof was too hard."""
    if (mapped := cover(abc, circuit, cost, aim, levels)) is None:
        return None
    found = circuit.with_mapping(mapped)
    return found if abc.check(circuit, found, work.SECOND + _PROOF_TICKS_PER_GATE * circuit.ands) else None


def chained_area(circuit: Circuit, cost: Cost, abc: Abc) -> float | None:
    """What the circuit's word operators would cost in LUTs, on an FPGA whose carry chains are free."""
    rest = around_chains(circuit.words, len(circuit.inputs)) if circuit.words and cost.lut_inputs else None
    if rest is None:
        return None
    return (cover(abc, rest, cost, "quick") or plain_cover(rest, None)).area / _CHAIN_BONUS


def with_words(found: Circuit, original: Circuit, chained: float | None) -> Circuit:
    """`found`, with the word operators of the equal circuit `original` if their area, `chained`, is less."""
    is_better = chained is not None and found.mapped is not None and chained < found.mapped.area
    return replace(found, words=original.words) if is_better else found


def area_anew(circuit: Circuit, cost: Cost, abc: Abc) -> float:
    """About how many LUTs a synthesis tool makes of the circuit. It is only a guess, so nothing is proved."""
    found = [cover(abc, circuit, cost, "anew"), cover(abc, circuit, cost, "anew for depth")]
    return sum(math.inf if each is None else each.area for each in found) / len(found)
