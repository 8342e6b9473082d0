"""Craig interpolants, from CaDiCaL's LRAT proof by McMillan's rule.

Each clause of the proof gets a partial interpolant: a clause of A gets its shared literals, a clause
of B gets true, and a resolution joins two by OR if its pivot is local to A and by AND otherwise.
Gates that both sides contain are defined on B's side, so the interpolant reads them as variables.

An interpolant can be as large as its proof, hence the cap on gates. The proof comes through a
private hook of python-sat. If that is gone or its proof does not replay, cubes are enumerated
instead, which only suits functions with a short sum of products.
"""

import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from functools import partial
from itertools import count, groupby
from typing import IO

from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE, Aig, nodes_read
from aigsynth.sat.backends import Cadical
from aigsynth.sat.solver import Solver


class _NoProofError(Exception):
    """The solver gave no proof that can be replayed."""


def interpolant(aig: Aig, a: int, b: int, conflicts: int, max_gates: int) -> int | None:
    """A literal over the nodes that `a` and `b` share, which `a` implies and `b` contradicts.

    None if both can hold, or if it takes more than `conflicts`, or more than `max_gates` new gates.
    """
    if FALSE in (a, b):
        return FALSE if a == FALSE else TRUE
    shared = _border(aig, a, b)
    try:
        return _from_proof(aig, a, b, shared, conflicts, max_gates)
    except (_NoProofError, OSError):
        return _enumerate(aig, a, b, shared, conflicts, max_gates)


def _border(aig: Aig, a: int, b: int) -> list[int]:
    """The nodes of `b` that the rest of `a` reads, as positive literals."""
    in_b = nodes_read(aig, [b], aig.cone([b]))
    work.spend(len(in_b))
    return sorted(2 * node for node in nodes_read(aig, [a], aig.cone([a], in_b)) & in_b if node)


class _Recorder(Cadical):
    """A CaDiCaL that writes its proof to `file` and remembers the clauses it was given."""

    def __init__(self, file: IO[bytes]) -> None:
        try:
            super().__init__(file)
        except (AttributeError, TypeError) as error:
            raise _NoProofError from error
        self.clauses: list[Sequence[int]] = []
        self._file = file
        self.add_clause = partial(_record, self.clauses, self.add_clause)

    def proof(self) -> list[bytes]:
        self.flush()
        self._file.seek(0)
        return self._file.read().splitlines()


def _record(
    clauses: list[Sequence[int]], add: Callable[[Sequence[int]], object], clause: Sequence[int]
) -> None:
    clauses.append(clause)
    add(clause)


def _from_proof(aig: Aig, a: int, b: int, shared: list[int], conflicts: int, max_gates: int) -> int | None:
    with tempfile.TemporaryFile() as file, closing(_Recorder(file)) as recorder:
        solver = Solver(aig, backend=recorder)
        solver.encode(shared)
        solver.require(b)
        clauses_of_b = len(recorder.clauses)
        solver.require(a)
        if solver.solve((), conflicts) is not False:
            return None
        lines = recorder.proof()
    replay = _Replay(recorder.clauses, clauses_of_b)
    try:
        root = replay.run(lines, 2 * max_gates + 100)
    except (LookupError, ValueError) as error:
        raise _NoProofError from error
    if root is None or replay.aig.count([root]) > max_gates:
        return None
    leaves = {lit: solver.literal(variable) for variable, lit in replay.inputs.items()}
    return aig.copy_from(replay.aig, [root], leaves)[0]


class _Replay:
    """Checks a proof step by step, and builds its interpolant in a graph of its own."""

    def __init__(self, clauses: list[Sequence[int]], clauses_of_b: int) -> None:
        self.aig = Aig()
        self.inputs: dict[int, int] = {}
        self._given, self._clauses_of_b = clauses, clauses_of_b
        self._in_b = {abs(lit) for clause in clauses[:clauses_of_b] for lit in clause}
        self._clause: dict[int, Sequence[int]] = {}
        self._partial: dict[int, int] = {}

    def run(self, lines: list[bytes], max_gates: int) -> int | None:
        derived, goal = _index(lines)
        # The proof does not list the given clauses. They take the numbers that it leaves free.
        given = dict(zip((k for k in count(1) if k not in derived), range(len(self._given)), strict=False))
        steps = _needed(derived, goal)
        for number in sorted({hint for _, hints in steps.values() for hint in hints} - steps.keys()):
            self._take(number, given[number])
        limit = len(self.aig) + max_gates
        for number, (clause, hints) in sorted(steps.items()):
            self._partial[number] = self._resolve(clause, hints)
            self._clause[number] = clause
            work.spend(5 + 2 * len(hints))
            if len(self.aig) > limit:
                return None
        return self._partial[goal]

    def _take(self, number: int, position: int) -> None:
        clause = self._clause[number] = self._given[position]
        if position < self._clauses_of_b:
            self._partial[number] = TRUE
        else:
            shared = [self._input(abs(lit)) ^ (lit < 0) for lit in clause if abs(lit) in self._in_b]
            self._partial[number] = self.aig.any_(shared)

    def _input(self, variable: int) -> int:
        if variable not in self.inputs:
            self.inputs[variable] = self.aig.add_input()
        return self.inputs[variable]

    def _resolve(self, clause: Sequence[int], hints: Sequence[int]) -> int:
        """Find the pivots by unit propagation, then resolve backwards from the conflict."""
        false, chain = set(clause), []
        for hint in hints:
            open_ = set(self._clause[hint]) - false
            if not open_:
                break
            (pivot,) = open_
            if -pivot not in false:
                false.add(-pivot)
                chain.append((abs(pivot) in self._in_b, self._partial[hint]))
        else:
            raise ValueError("the hints lead to no conflict")
        result = self._partial[hint]
        for in_b, run in groupby(reversed(chain), key=lambda link: link[0]):
            join: Callable[[Iterable[int]], int] = self.aig.all_ if in_b else self.aig.any_
            result = join(sorted({result, *[part for _, part in run]}))
        return result


def _index(lines: list[bytes]) -> tuple[dict[int, bytes], int]:
    """The text of each derived clause by its number, and the number of the empty one."""
    derived = {}
    work.spend(len(lines))
    for line in lines:
        number, _, rest = line.partition(b" ")
        if not rest.startswith(b"d"):
            derived[int(number)] = rest
            if rest.startswith(b"0"):
                return derived, int(number)
    raise ValueError("the proof has no empty clause")


def _needed(derived: dict[int, bytes], goal: int) -> dict[int, tuple[list[int], list[int]]]:
    """The literals and the hints of the derived clauses that `goal` rests on."""
    steps: dict[int, tuple[list[int], list[int]]] = {}
    stack = [goal]
    while stack:
        number = stack.pop()
        if number in derived and number not in steps:
            words = list(map(int, derived[number].split()))
            end = words.index(0)
            steps[number] = words[:end], words[end + 1 : -1]
            stack += steps[number][1]
    return steps


def _enumerate(aig: Aig, a: int, b: int, shared: list[int], conflicts: int, max_gates: int) -> int | None:
    """Cover `a` with cubes over `shared`, each cut down to what contradicts `b`."""
    inside, outside = Solver(aig, light=True), Solver(aig, light=True)
    for solver, root in ((inside, a), (outside, b)):
        solver.encode(shared)
        solver.require(root)
    cover, gates = FALSE, -1
    while found := inside.solve((), conflicts):
        point = inside.cube(shared)
        if outside.solve(point, conflicts) is not False:
            return None
        cube = sorted(outside.core())
        gates += len(cube)
        if gates > max_gates:
            return None
        cover = aig.or_(cover, aig.all_(cube))
        inside.add([lit ^ 1 for lit in cube])
    return cover if found is False else None
