"""Can a machine's first output ever be 1? Bounded model checking and k-induction, and then IC3.

IC3 is Bradley's algorithm, in the form that is also called property directed reachability. This one
shrinks cubes by SAT cores and by dropping single literals, and suits control logic of some hundred
registers. The invariant that it ends with is checked by itself, and a failure is always given as a run.
"""

from collections.abc import Iterator
from itertools import islice

from aigsynth.aig.graph import TRUE, Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.errors import InternalError
from aigsynth.model.work import Steps
from aigsynth.sat.solver import Solver

_INDUCTION_DEPTH = 6
"""Rules seldom look further back. What is not inductive by then mostly needs an invariant."""

Run = list[list[bool]]
"""For each cycle, the values of all inputs of the machine: the primary ones, and then the states."""
_Cube = frozenset[int]
"""Literals of states."""


def shortest_failure(machine: Circuit) -> Steps[Run | None]:
    """None is a proof. A latch with no initial value may start anywhere."""
    base, step = Aig(), Aig()
    base_solver, step_solver = Solver(base), Solver(step)
    cycles: list[list[int]] = []
    windows = _unrolled(machine, step, from_start=False)
    for leaves, bad in _unrolled(machine, base, from_start=True):
        cycles.append(leaves)
        base_solver.encode(leaves)
        if (yield from base_solver.decide([bad])):
            return [base_solver.values(leaves) for leaves in cycles]
        base_solver.add([bad ^ 1])
        if len(cycles) <= _INDUCTION_DEPTH:
            _, later = next(windows)
            if not (yield from step_solver.decide([later])):
                break
            step_solver.add([later ^ 1])
        if len(cycles) == _INDUCTION_DEPTH and (yield from _Ic3(machine).is_safe()):
            break
    return None


def _unrolled(machine: Circuit, aig: Aig, from_start: bool) -> Iterator[tuple[list[int], int]]:
    """For each cycle, the literals of the machine's inputs and of its first output."""
    state = [latch.init if from_start and latch.init < 2 else aig.add_input() for latch in machine.latches]
    while True:
        leaves = [*(aig.add_input() for _ in machine.primary_inputs), *state]
        roots = machine.instantiate(aig, leaves)
        yield leaves, roots[0]
        state = roots[len(roots) - len(state) :]


class _Ic3:
    """Frame k holds every state that is reached within k cycles. It lacks the cubes of levels k and up."""

    def __init__(self, machine: Circuit) -> None:
        self._aig, self._bad = machine.aig.clone(), machine.roots[0]
        self._inputs = [lit for _, lit in machine.primary_inputs]
        self._states = [lit for _, lit in machine.states]
        pairs = zip(self._states, machine.next_states, strict=True)
        self._next = {lit ^ sign: after ^ sign for lit, after in pairs for sign in (0, 1)}
        starts = zip(self._states, machine.latches, strict=True)
        self._initial = {lit ^ (latch.init == 0) for lit, latch in starts if latch.init < 2}
        self._solver = Solver(self._aig)
        self._solver.encode([*self._inputs, *self._states, *machine.next_states])
        self._levels: list[set[_Cube]] = [set()]
        self._switches = [TRUE]
        """For each level but 0, the literal that turns its clauses on."""

    def is_safe(self) -> Steps[bool]:
        """The initial states must be known to be good."""
        while True:
            self._levels.append(set())
            self._switches.append(self._aig.add_input())
            top = len(self._levels) - 1
            for level in range(1, top):
                for cube in sorted(self._levels[level], key=sorted):
                    if not (yield from self._can_enter(cube, level + 1)):
                        self._levels[level].remove(cube)
                        self._exclude(cube, level + 1)
                if not self._levels[level]:
                    yield from self._check([cube for cubes in self._levels[level:] for cube in cubes])
                    return True
            while (yield from self._solver.decide([*self._frame(top), self._bad])):
                if not (yield from self._block((yield from self._lifted(self._bad)), top)):
                    return False

    def _frame(self, level: int) -> list[int]:
        return self._switches[level:] if level else sorted(self._initial)

    def _is_initial(self, cube: _Cube) -> bool:
        return all(lit ^ 1 not in self._initial for lit in cube)

    def _exclude(self, cube: _Cube, level: int) -> None:
        self._levels[level].add(cube)
        self._solver.add([self._switches[level] ^ 1, *(lit ^ 1 for lit in sorted(cube))])

    def _can_enter(self, cube: _Cube, level: int) -> Steps[bool]:
        """Whether a state outside the cube, in the frame before this level, leads into it."""
        lits = sorted(cube)
        outside = self._aig.all_(lits) ^ 1
        return (
            yield from self._solver.decide(
                [*self._frame(level - 1), outside, *map(self._next.__getitem__, lits)]
            )
        )

    def _lifted(self, target: int) -> Steps[_Cube]:
        """The part of the solver's present state that, with the present inputs, makes `target` true."""
        solver = self._solver
        inputs, state = (
            [lit ^ (not value) for lit, value in zip(lits, solver.values(lits), strict=True)]
            for lits in (self._inputs, self._states)
        )
        yield from solver.decide([target ^ 1, *inputs, *state])
        return frozenset(solver.core()).intersection(state)

    def _block(self, bad: _Cube, top: int) -> Steps[bool]:
        """Exclude a cube from the top frame, and first whatever leads into it. False if the start does."""
        duties = [(bad, top)]
        while duties:
            cube, level = duties[-1]
            if self._is_initial(cube):
                return False
            if (yield from self._can_enter(cube, level)):
                entered = self._aig.all_(self._next[lit] for lit in sorted(cube))
                duties.append(((yield from self._lifted(entered)), level - 1))
                continue
            duties.pop()
            cube = yield from self._generalized(cube, level)
            while level < top and not (yield from self._can_enter(cube, level + 1)):
                level += 1
            self._exclude(cube, level)
        return True

    def _generalized(self, cube: _Cube, level: int) -> Steps[_Cube]:
        """A larger set of states that cannot be entered either. The solver has just shown it of `cube`."""
        cube = self._cored(cube)
        for lit in sorted(cube):
            fewer = cube - {lit}
            if lit in cube and not self._is_initial(fewer) and not (yield from self._can_enter(fewer, level)):
                cube = self._cored(fewer)
        return cube

    def _cored(self, cube: _Cube) -> _Cube:
        core = set(self._solver.core())
        needed = frozenset(lit for lit in cube if self._next[lit] in core)
        apart = (lit for lit in sorted(cube) if lit ^ 1 in self._initial)
        return needed.union(islice(apart, 1)) if self._is_initial(needed) else needed

    def _check(self, cubes: list[_Cube]) -> Steps[None]:
        """With a fresh solver: outside these cubes lies the start, no bad state, and no way into them."""
        aig = self._aig
        now = aig.any_(aig.all_(sorted(cube)) for cube in cubes)
        after = aig.any_(aig.all_(self._next[lit] for lit in sorted(cube)) for cube in cubes)
        leaks = yield from Solver(aig).decide([now ^ 1, aig.or_(after, self._bad)])
        if leaks or any(map(self._is_initial, cubes)):
            raise InternalError("a bug in aigsynth found an invariant that does not hold")
