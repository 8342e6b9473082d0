"""An incremental SAT solver that speaks the literals of one graph.

A gate is encoded when it is first needed. Within the part that one call adds, trees of ANDs become
one wide AND and multiplexers become one gate, which leaves far fewer variables than Tseitin's
encoding. Every call is bounded by conflicts and charged to the work clock.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

import pysat
from pysat.solvers import Cadical300, Glucose4

from aigsynth.aig.graph import Aig
from aigsynth.model import work


def version() -> str:
    return f"CaDiCaL 3.0.0 and Glucose 4.1, from python-sat {pysat.__version__}"


class Solver:
    """`light` picks a backend that costs less for each call and is weaker on hard questions."""

    def __init__(self, aig: Aig, light: bool = False) -> None:
        self.aig = aig
        self._backend = Glucose4() if light else Cadical300()
        if not light:
            # Trying a few fixed assignments first costs a pass over the whole formula in every call.
            self._backend.configure({"lucky": 0})
        self._light = light
        self._variable = {0: 1}
        self._node = [0, 0]
        self._model: list[int] | None = None
        self._charged = 0
        self._backend.add_clause([-1])

    def __len__(self) -> int:
        """The number of variables so far."""
        return len(self._node) - 1

    def add(self, clause: Iterable[int]) -> None:
        """Require that one of the literals holds."""
        self._backend.add_clause(self._literals(list(clause)))

    def require(self, root: int) -> None:
        """Require that `root` holds. A conjunction of ORs goes in as plain clauses."""
        clauses = [[lit ^ 1 for lit in self.aig.conjuncts(part ^ 1)] for part in self.aig.conjuncts(root)]
        self.encode([lit for clause in clauses for lit in clause])
        for clause in clauses:
            self.add(clause)
        work.spend(6 * len(clauses))

    def solve(self, assumptions: Sequence[int] = (), conflicts: int = 1000) -> bool | None:
        """Whether the assumptions can hold together, or None if `conflicts` did not suffice."""
        literals = self._literals(assumptions)
        self._model = None
        self._backend.conf_budget(conflicts)
        answer: bool | None = self._backend.solve_limited(literals)
        stats = self._backend.accum_stats()
        cost = stats["propagations"] // (8 if self._light else 4) + 25 * stats["conflicts"]
        work.spend(cost - self._charged + 20 + len(literals) // 2 + (len(self._node) // 16 if answer else 0))
        self._charged = cost
        return answer

    def decide(self, assumptions: Sequence[int] = ()) -> work.Steps[bool]:
        """Like `solve`, for as long as it takes, pausing between growing slices."""
        conflicts = 500
        while (answer := self.solve(assumptions, conflicts)) is None:
            conflicts = min(conflicts * 3 // 2, 10_000)
            yield
        return answer

    def values(self, lits: Iterable[int]) -> list[bool]:
        """The last model's values of inputs and encoded literals. An input it never met is false."""
        if self._model is None:
            self._model = [0, *self._backend.get_model()]
        model, variable = self._model, self._variable.get
        model += [0] * (len(self._node) - len(model))
        return [(model[variable(lit >> 1, 0)] > 0) != lit & 1 for lit in lits]

    def core(self) -> list[int]:
        """Assumptions that were enough for the last answer of False."""
        return [2 * self._node[abs(lit)] + (lit < 0) for lit in self._backend.get_core() or ()]

    def prefer(self, lits: Sequence[int]) -> None:
        """Try these literals first when deciding their variables."""
        self._backend.set_phases(self._literals(lits))

    def encode(self, roots: Iterable[int]) -> None:
        """Give each of `roots` a variable, so that `values` can read it."""
        variable, left, right = self._variable, self.aig.left, self.aig.right
        wanted = [lit >> 1 for lit in roots if lit >> 1 not in variable]
        if not wanted:
            return
        gates = self.aig.cone([2 * node for node in wanted], variable)
        uses = Counter(wanted * 2)
        uses.update([left[gate] >> 1 for gate in gates])
        uses.update([right[gate] >> 1 for gate in gates])
        private = {gate for gate in gates if uses[gate] == 1}
        needed, shapes = set(wanted), []
        for gate in reversed(gates):
            if gate in needed:
                is_mux, fanins = self._shape(gate, private)
                shapes.append((gate, is_mux, fanins))
                needed.update([lit >> 1 for lit in fanins])
        for node in sorted(needed):
            if node not in variable:
                variable[node] = len(self._node)
                self._node.append(node)
        add = self._backend.add_clause
        for gate, is_mux, fanins in reversed(shapes):
            out = variable[gate]
            ins = [-variable[lit >> 1] if lit & 1 else variable[lit >> 1] for lit in fanins]
            if is_mux:
                select, then, otherwise = ins
                add((-select, -then, out))
                add((-select, then, -out))
                add((select, -otherwise, out))
                add((select, otherwise, -out))
            else:
                for lit in ins:
                    add((-out, lit))
                add([out, *[-lit for lit in ins]])
        work.spend(8 * len(gates) + 10)

    def _shape(self, gate: int, private: set[int]) -> tuple[bool, list[int]]:
        """The gate as (True, [select, then, otherwise]) or as (False, the inputs of a wide AND)."""
        left, right = self.aig.left, self.aig.right
        a, b = left[gate], right[gate]
        if a & b & 1 and a >> 1 in private and b >> 1 in private:
            p, q, r, s = left[a >> 1], right[a >> 1], left[b >> 1], right[b >> 1]
            for select, then in ((p, q), (q, p)):
                if select ^ 1 in (r, s):
                    return True, [select, then ^ 1, (r if s == select ^ 1 else s) ^ 1]
        fanins, stack = [], [b, a]
        while stack:
            lit = stack.pop()
            if lit & 1 or lit >> 1 not in private:
                fanins.append(lit)
            else:
                stack += (right[lit >> 1], left[lit >> 1])
        return False, fanins

    def _literals(self, lits: Sequence[int]) -> list[int]:
        variable = self._variable
        try:
            return [-variable[lit >> 1] if lit & 1 else variable[lit >> 1] for lit in lits]
        except KeyError:
            self.encode(lits)
            return self._literals(lits)
