"""Property-directed reachability (PDR, or IC3): decide whether a machine can reach a bad state.

Frame k is a set of clauses that hold for the first k steps. A bad state is traced back through the frames
until it meets an initial state or is blocked by a new clause. When two frames agree, they are an invariant.
It always ends, but may take as long as there are states, so callers limit it.
"""

import heapq
import itertools
from collections.abc import Sequence
from typing import NamedTuple

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.model.machine import Machine
from aigsynth.sat.solver import Solver

_Cube = tuple[int, ...]
_CONFLICTS = 1000
"""For a question that only makes a cube smaller. If it stays open, the cube keeps its literals."""


class Witness(NamedTuple):
    """The values of the registers and free inputs in a bad step that the machine can come to."""

    values: dict[int, bool]


class _Goal(NamedTuple):
    """A proof obligation: states that `inputs` take to the goal `then`, or that are bad if there is none."""

    cube: _Cube
    inputs: Sequence[int]
    then: "_Goal | None"


def decide(machine: Machine, bad: int, given: Sequence[int]) -> work.Steps[list[_Cube] | Witness]:
    """Cubes of states that are never reached, and that with the invariants `given` rule out `bad`.

    If `bad` can be reached, a witness instead. `bad` is a function of the state and the free inputs.
    """
    frames = _Frames(machine, bad, given)
    while True:
        while goal := (yield from frames.goal(len(frames.cubes) - 1, [bad], None)):
            if witness := (yield from frames.block(goal)):
                return witness
        if (cubes := (yield from frames.extend())) is not None:
            return cubes


class _Frames:
    def __init__(self, machine: Machine, bad: int, given: Sequence[int]) -> None:
        self._machine, self._aig = machine, machine.aig
        aig = machine.aig
        self._free = machine.free_inputs([bad])
        pairs = zip(machine.states, machine.nexts, strict=True)
        self._next = {lit ^ sign: after ^ sign for lit, after in pairs for sign in (0, 1)}
        self._solver, self._lifter, self._starts = (Solver(aig, light=True) for _ in range(3))
        self._solver.require(aig.all_(given))
        self.cubes: list[list[_Cube]] = [[]]
        """For each frame, the cubes that are blocked up to it and no further."""
        self._switches = [aig.add_input()]
        """For each frame, the activation literal of its clauses. Frame 0 is the initial states."""
        # The inputs that choose the initial state are not those of the step that follows it.
        initial = aig.substitute(machine.initial, {lit: aig.add_input() for lit in self._free})
        for lit, value in zip(machine.states, initial, strict=True):
            self._solver.add([self._switches[0] ^ 1, aig.xor(lit, value) ^ 1])
            self._starts.add([aig.xor(lit, value) ^ 1])

    def goal(self, frame: int, wanted: Sequence[int], then: _Goal | None) -> work.Steps[_Goal | None]:
        """States of a frame in which some input makes all of `wanted` true, if there are any."""
        if not (yield from self._solver.decide([*self._switches[frame:], *wanted])):
            return None
        state, inputs = self._solver.cube(self._machine.states), self._solver.cube(self._free)
        if self._lifter.solve([self._aig.all_(wanted) ^ 1, *inputs, *state], _CONFLICTS) is False:
            core = set(self._lifter.core())
            state = [lit for lit in state if lit in core]
        return _Goal(tuple(state), inputs, then)

    def block(self, first: _Goal) -> work.Steps[Witness | None]:
        """Block a goal and its predecessors, or trace it back to an initial state."""
        top, order = len(self.cubes) - 1, itertools.count()
        queue = [(top, 0, first)]
        while queue:
            frame, _, goal = queue[0]
            if (yield from self._starts.decide(goal.cube)):
                return self._replay(goal)
            entering = [self._aig.all_(goal.cube) ^ 1, *self._after(goal.cube)]
            if earlier := (yield from self.goal(frame - 1, entering, goal)):
                heapq.heappush(queue, (frame - 1, -next(order), earlier))
            else:
                heapq.heappop(queue)
                self._add(self._generalized(goal.cube, frame), frame)
                if frame < top:
                    heapq.heappush(queue, (frame + 1, -next(order), goal))
            yield
        return None

    def extend(self) -> work.Steps[list[_Cube] | None]:
        """Add a frame and push cubes forward. If a frame is left empty, return the cubes of the invariant."""
        self.cubes.append([])
        self._switches.append(self._aig.add_input())
        for frame in range(1, len(self.cubes) - 1):
            cubes, self.cubes[frame] = self.cubes[frame], []
            for cube in cubes:
                if (yield from self._solver.decide([*self._switches[frame:], *self._after(cube)])):
                    self.cubes[frame].append(cube)
                else:
                    self._add(cube, frame + 1)
                yield
            if not self.cubes[frame]:
                return [cube for later in self.cubes[frame:] for cube in later]
        return None

    def _after(self, cube: _Cube) -> list[int]:
        return [self._next[lit] for lit in cube]

    def _add(self, cube: _Cube, frame: int) -> None:
        lits = set(cube)
        self.cubes[frame] = [*(other for other in self.cubes[frame] if not lits.issubset(other)), cube]
        self._solver.add([self._switches[frame] ^ 1, *(lit ^ 1 for lit in cube)])

    def _generalized(self, cube: _Cube, frame: int) -> _Cube:
        """Drop each literal without which the cube still holds no initial state and cannot be entered."""
        for dropped in cube:
            smaller = tuple(lit for lit in cube if lit != dropped)
            if len(smaller) == len(cube) or self._starts.solve(smaller, _CONFLICTS) is not False:
                continue
            question = [*self._switches[frame - 1 :], self._aig.all_(smaller) ^ 1, *self._after(smaller)]
            if self._solver.solve(question, _CONFLICTS) is False:
                core = set(self._solver.core())
                needed = tuple(lit for lit in smaller if self._next[lit] in core)
                cube = needed if self._starts.solve(needed, _CONFLICTS) is False else smaller
        return cube

    def _replay(self, goal: _Goal) -> Witness:
        """Go from the initial state that was just found through each goal's inputs."""
        machine = self._machine
        state = list(map(int, self._starts.values(machine.states)))
        while True:
            values = dict(zip(machine.states, state, strict=True))
            values |= {lit & ~1: 1 ^ (lit & 1) for lit in goal.inputs}
            if goal.then is None:
                return Witness({lit: bool(value) for lit, value in values.items()})
            state, goal = Aig().copy_from(self._aig, machine.nexts, values), goal.then
