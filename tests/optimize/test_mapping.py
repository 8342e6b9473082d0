"""Covers and their annealing keep to the goal, and use its freedom."""

import itertools
import random

import pytest
from helpers import obeys, random_relation

from aigsynth import kernel
from aigsynth.errors import InternalError
from aigsynth.formats.liberty.read import read_library
from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import simulate, small_tables
from aigsynth.logic.tables import formulas
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.model.cost import Cost
from aigsynth.model.mapped import Gate, GateType, Mapped
from aigsynth.model.relation import Design
from aigsynth.optimize.abc import Abc
from aigsynth.optimize.mapping import covers, first_cover, improve_cover
from aigsynth.optimize.mapping.anneal import Annealing
from aigsynth.optimize.mapping.plain import plain_cover
from aigsynth.prove.equivalence import difference
from aigsynth.solve import solver


@pytest.fixture(params=["lut4", "lut6", "cells"])
def cost(request, root):
    return Cost(
        target=read_library(root / "examples/cells.lib") if request.param == "cells" else request.param
    )


def circuit_of(inputs, make):
    aig = Aig()
    xs = [aig.add_input() for _ in range(inputs)]
    outputs = [(f"y{k}", lit) for k, lit in enumerate(make(aig, xs))]
    return Circuit.extract(aig, [(f"x{k}", x) for k, x in enumerate(xs)], outputs)


def random_circuit(rng, inputs, gates, outputs):
    """Some of its gates are 1 under so few inputs that random patterns miss them."""

    def make(aig, xs):
        lits = [*xs, *(aig.all_(x ^ rng.getrandbits(1) for x in xs[k:]) for k in range(3))]
        for _ in range(gates):
            a, b = (rng.choice(lits[-inputs:]) ^ rng.getrandbits(1) for _ in range(2))
            lits.append(rng.choice([aig.and_, aig.and_, aig.xor])(a, b))
        return [*lits[-outputs:], xs[0], xs[1] ^ 1, 1]

    return circuit_of(inputs, make)


def annealed(goal, circuit, cost, ticks=30_000, levels=100):
    start = plain_cover(circuit, cost.library)
    found = Annealing(goal, circuit, cost, random.Random(0)).run(start, ticks, 0.2, levels)
    assert all(len(fanins) <= (cost.lut_inputs or len(cell.pins)) for cell, fanins in found.gates)
    return start, found


def test_a_formula_has_its_table():
    rng = random.Random(0)
    for inputs, _ in itertools.product(range(7), range(30)):
        table, aig = rng.getrandbits(1 << inputs) & rng.getrandbits(1 << inputs), Aig()
        xs = [aig.add_input() for _ in range(inputs)]
        lit, columns = formulas.build(aig, table, xs), dict(zip(xs, small_tables(inputs), strict=True))
        assert simulate(aig, columns, (1 << (1 << inputs)) - 1)[lit] == table


def test_a_lut_sheds_constant_repeated_and_idle_fanins():
    a, b, c, d, _ = small_tables(5)
    assert Gate(GateType((a ^ b ^ c) & d), (7, 5, 7, 1, 9)).as_lut() == Gate(GateType(0b10), (5,))


@pytest.mark.parametrize("inputs", [6, 22])
def test_annealing_keeps_a_design_where_it_matters(cost, inputs):
    """With 22 inputs the sample proves nothing, so each edit goes to a window or to SAT."""
    for seed in range(4):
        rng = random.Random(seed)
        circuit, care = (random_circuit(rng, inputs, gates, 4) for gates in (50, 8))
        start, found = annealed(Design(circuit, care), circuit, cost)
        assert work.finish(difference(circuit, circuit.with_mapping(start))) is None
        assert work.finish(difference(circuit, circuit.with_mapping(found), care)) is None
        assert found.area < start.area


def test_annealing_keeps_to_a_relation_of_many_inputs(cost):
    rng = random.Random(5)
    circuit, care = (random_circuit(rng, 22, gates, 4) for gates in (50, 8))
    start, found = annealed(Design(circuit, care).relation(), circuit, cost)
    assert work.finish(difference(circuit, circuit.with_mapping(found), care)) is None
    assert found.area < start.area


def test_annealing_keeps_to_small_relations(cost):
    for relation in map(random_relation, range(12)):
        circuit = work.finish(solver.solve(relation, Context())).circuit
        assert obeys(relation, circuit.with_mapping(annealed(relation, circuit, cost, 3000)[1]))


def test_freedom_saves_luts_that_no_cover_could():
    parity = circuit_of(8, lambda aig, xs: [[*itertools.accumulate(xs, aig.xor)][-1]])
    care = circuit_of(8, lambda aig, xs: [aig.and_(aig.xor(xs[0], xs[5]) ^ 1, aig.xor(xs[2], xs[7]))])
    assert annealed(Design.exact(parity), parity, Cost(target="lut4"))[1].area == 3
    assert annealed(Design(parity, care), parity, Cost(target="lut4"))[1].area == 1


def test_a_limit_on_depth_is_met_without_abc(monkeypatch):
    monkeypatch.setenv("AIGSYNTH_ABC", "/no/such/abc")
    chain = circuit_of(12, lambda aig, xs: [*itertools.accumulate(xs, aig.and_)][-2:])
    warnings, context = [], Context(cost=Cost(max_depth=2, target="lut4"))
    abc = Abc(warnings.append)
    first = first_cover(chain, context.cost, abc)
    *_, best = improve_cover(Design.exact(chain), first, [chain], context, abc)
    assert (first.mapped.depth, best.mapped.depth, len(warnings)) == (11, 2, 1)
    assert work.finish(difference(chain, best)) is None


def test_a_wrong_cover_from_abc_is_not_used(monkeypatch):
    circuit, warnings = circuit_of(2, lambda aig, xs: [aig.and_(*xs)]), []
    monkeypatch.setattr(covers, "cover", lambda *_: Mapped(2, [Gate(GateType(0b1110), (2, 3))], [4]))
    found = first_cover(circuit, Cost(target="lut4"), Abc(warnings.append))
    assert found.mapped.gates == [Gate(GateType(0b1000), (2, 3))] and "wrong circuit" in warnings[0]


def test_a_fault_in_the_annealer_is_caught(monkeypatch):
    circuit, context = circuit_of(2, lambda aig, xs: [aig.and_(*xs)]), Context(cost=Cost(target="lut4"))
    monkeypatch.setattr(Annealing, "run", lambda *_: Mapped(2, [], [2]))
    first = circuit.with_mapping(plain_cover(circuit, None))
    with pytest.raises(InternalError):
        list(improve_cover(Design.exact(circuit), first, [circuit], context, Abc(print)))


@pytest.mark.parametrize("gate", [(-1, 1, [9]), (-1, 1, [2] * 5), (-1, 1, []), (0, 1, [2]), (-1, 1, [3])])
def test_the_kernel_refuses_a_malformed_gate(gate):
    with pytest.raises((ValueError, IndexError)):
        sample = kernel.Sample(1, True, 1, 0)
        kernel.Annealer(kernel.Catalog(4, []), ([gate], [3]), (Aig(), [1]), False, sample, print, 0)
