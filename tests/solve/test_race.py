"""How a race shares the work clock."""

from collections import Counter

from helpers import build

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.prove.solution import _trusted
from aigsynth.solve.race import Race
from aigsynth.solve.tactic import Solver

RELATION = build(16, 1, lambda aig, x, y: aig.or_(y[0], y[0] ^ 1))
SLICE = work.SECOND // 100


def answer(gates):
    aig = Aig()
    xs = [aig.add_input() for _ in RELATION.inputs]
    root = xs[0]
    for k in range(gates):
        root = aig.and_(root ^ 1, xs[1 + k % 15])
    return _trusted(RELATION, RELATION.implementation(aig, xs, [root]), ("test",))


def engine(spent, name, slices, gates=None):
    """It works for so many slices, which it counts in `spent`, and then has an answer or gives up."""

    def solve(relation, context):
        for _ in range(slices):
            work.spend(SLICE)
            spent[name] += 1
            yield
        return None if gates is None else answer(gates)

    return solve


def test_an_engine_fades_once_its_patience_is_used_up():
    spent, race = Counter(), Race(RELATION, Solver(effort="none"))
    race.enter(engine(spent, "steady", 500, gates=1), 1)
    race.enter(engine(spent, "fading", 10_000), 1, patience=100 * SLICE)
    work.finish(race.run())
    assert 195 <= spent["fading"] <= 205


def test_a_late_engine_joins_only_a_long_race_without_an_answer():
    for slices, joins in ((50, False), (500, True)):
        spent, race = Counter(), Race(RELATION, Solver(), long_run=100 * SLICE)
        race.enter(engine(spent, "usual", slices, gates=9), 1)
        race.enter(engine(spent, "late", 10, gates=2), postponed=True)
        assert work.finish(race.run()).circuit.ands == (2 if joins else 9)
        assert bool(spent["late"]) == joins


def test_a_race_within_a_race_has_its_whole_overtime():
    def inner(relation, context):
        race = Race(relation, context)
        race.enter(engine(Counter(), "quick", 1, gates=20_000), 1)
        race.enter(engine(Counter(), "slow", 300, gates=5), 1)
        return race.run()

    large = build(16, 1, lambda aig, x, y: aig.xor(y[0], answer(5000).circuit.instantiate(aig, x)[0]))
    outer = Race(large, Solver())
    outer.enter(lambda _, context: inner(RELATION, context), 1)
    assert work.finish(outer.run()).circuit.ands == 5


def test_a_late_engine_joins_at_once_when_the_others_have_given_up():
    spent, race = Counter(), Race(RELATION, Solver())
    race.enter(engine(spent, "usual", 1), 1)
    race.enter(engine(spent, "late", 1, gates=2), postponed=True)
    assert work.finish(race.run()).circuit.ands == 2


def test_an_engine_that_postpones_itself_waits_until_the_others_have_given_up():
    def waiting(relation, solver):
        solver.postpone()
        yield
        assert spent["usual"] == 50
        return answer(2)

    spent, race = Counter(), Race(RELATION, Solver())
    race.enter(waiting)
    race.enter(engine(spent, "usual", 50))
    assert work.finish(race.run()).circuit.ands == 2
