"""Resubstitution under the relation: give one node after another a new function.

Simulation shows where a node's value matters. Any formula that agrees with the node there may take
its place, once that is proved. Formulas of the same cost are taken too, since each such step hands
the other nodes new signals and new don't-cares, and most gains appear only after some wandering.
A visit costs as much as the logic above the node, so on large circuits only `merge` gets far.
"""

import random

from aigsynth.model import work
from aigsynth.optimize.network import Network
from aigsynth.optimize.prover import Prover
from aigsynth.optimize.resub import Rule, Search, Sets, build

_WINDOWS = (30, 50, 50, 200)
"""How many signals a visit may use: mostly a few, which is quick, and now and then more."""
_BUCKETS = 256
_CONE_FOR_CUBES = 8
_CUBE_CHANCE = 0.05
_MOST_CUBE_GATES = 60
_WINDOW_PER_PRIVATE_GATE = 10
_PATIENCE = 250_000


class Walk:
    def __init__(self, network: Network, rng: random.Random, depth: int | None = None) -> None:
        """No edit makes a path longer than `depth` gates."""
        self.network, self._rng, self.depth = network, rng, depth
        self._prover = Prover(network)

    def merge(self) -> work.Steps[None]:
        """Turn each gate into a constant or a lower signal that it equals wherever anything matters."""
        network, values = self.network, self.network.values
        seen = [0, *network.inputs]
        twins = self._by_signature(seen)
        for gate in network.ordered():
            if gate not in network.gates:
                continue
            twin = twins.get(values[2 * gate] & network.relevant)
            alive = twin is not None and (twin >> 1 in network.gates or twin >> 1 < network.inputs.stop)
            if twin is not None and alive and self._prover.equals(gate, twin):
                network.replace(gate, twin, [])
            else:
                seen.append(gate)
                if not alive:
                    twins.update(self._by_signature([gate]))
                elif self._prover.learn():
                    twins = self._by_signature(seen)
            yield

    def _by_signature(self, nodes: list[int]) -> dict[int, int]:
        """The first literal with each signature."""
        values, relevant = self.network.values, self.network.relevant
        work.spend(len(nodes) * (1 + self.network.weight))
        return {values[lit] & relevant: lit for node in reversed(nodes) for lit in (2 * node, 2 * node + 1)}

    def from_the_top(self) -> work.Steps[None]:
        """Derive each output anew, given the others, the largest first, until that has long been in vain."""
        network, last_change = self.network, work.now()
        sizes = network.tree_sizes()
        for port in sorted(network.ports, key=lambda port: -sizes.get(network.left[port] >> 1, 0)):
            if (driver := network.left[port]) >> 1:
                self._visit(port)
                if network.left[port] != driver:
                    last_change = work.now()
                elif work.now() - last_change > _PATIENCE + 10 * network.simulation_ticks:
                    return
                yield

    def wander(self, heat: float = 0.0) -> work.Steps[None]:
        """Visit every gate once, in random order. A share `heat` of the visits may add a gate."""
        network, rng = self.network, self._rng
        sizes = network.tree_sizes()
        for gate in sorted(network.gates, key=lambda gate: -rng.random() * min(sizes[gate], 2)):
            if gate in network.gates:
                self._visit(gate, slack=int(rng.random() < heat))
                yield

    def _visit(self, node: int, slack: int = 0) -> None:
        """Try to replace a gate or a port's driver by logic that is at most `slack` gates larger."""
        network, is_port = self.network, node not in self.network.gates
        above, private = network.above(node), network.private(node)
        care = network.care(node, above)
        is_pinned = care == network.relevant and 0 != care & network.values[2 * node] != care
        if is_port and not private and is_pinned:
            return
        level = None if self.depth is None else self.depth - network.height(node, above)
        if is_port and not private:
            level = max(0, network.level[node] - 2)
        window = max(_WINDOWS) if is_port else self._rng.choice(_WINDOWS)
        divisors = self._divisors(node, above, window + _WINDOW_PER_PRIVATE_GATE * len(private))
        if level is not None:
            divisors = [lit for lit in divisors if network.level[lit >> 1] <= level]
        search = Search(network.values, divisors, self._rng, *self._keeps(private))
        with_cubes = len(private) >= _CONE_FOR_CUBES and (is_port or self._rng.random() < _CUBE_CHANCE)
        for _ in range(4 + min(len(private) // 8, 12) if is_port else 2):
            sets = [care & network.values[2 * node + 1], care & network.values[2 * node]]
            rules = self._guess(search, sets, node, len(private) + slack, with_cubes)
            if not rules:
                return
            lit = build(network.and_, rules)
            fits = level is None or network.level[lit >> 1] <= level
            if fits and self._prover.allows(node, lit, above):
                network.replace(node, lit, above)
                return
            network.discard(lit)
            if not fits or not self._prover.learn(at_once=is_port and len(private) > 50):
                return
            care = network.care(node, above)

    def _guess(
        self, search: Search, sets: Sets, node: int, limit: int, with_cubes: bool
    ) -> list[Rule] | None:
        network = self.network
        present = [network.left[node], network.right[node]] if node in network.gates else [network.left[node]]
        rules = search.chain(sets, limit, present)
        if with_cubes and (not rules or search.cost(rules) > 0.8 * limit):
            other = search.cubes(sets, min(limit - 1, _MOST_CUBE_GATES))
            rules = min(filter(None, (rules, other)), key=search.cost, default=None)
        work.spend(35)
        return rules if rules and search.cost(rules) <= limit else None

    def _keeps(self, private: list[int]) -> tuple[dict[int, int], int]:
        """For each private gate, the bit set of those that it needs, and how many gates share a bit."""
        left, right, unit = self.network.left, self.network.right, 1 + len(private) // _BUCKETS
        keeps: dict[int, int] = {}
        for position, gate in enumerate(reversed(private)):
            keeps[gate] = (
                1 << position // unit | keeps.get(left[gate] >> 1, 0) | keeps.get(right[gate] >> 1, 0)
            )
        return keeps, unit

    def _divisors(self, node: int, above: list[int], wanted: int) -> list[int]:
        """Positive literals that do not depend on `node`: all of them, or the nearest if there are many."""
        network, banned = self.network, {node, *above}
        gates, last_input = network.gates, len(network.inputs)
        if len(gates) + last_input < 3 * wanted:
            work.spend(len(gates) // 12)
            return [*network.like.input_lits, *[2 * gate for gate in gates if gate not in banned]]
        left, right, fanouts = network.left, network.right, network.fanouts
        near, seen = [node], {0, node}
        for other in near:
            for neighbour in (left[other] >> 1, right[other] >> 1, *fanouts[other][-12:]):
                if neighbour not in seen:
                    seen.add(neighbour)
                    near.append(neighbour)
            if len(near) > wanted:
                break
        work.spend(len(near))
        return [2 * n for n in near if (n in gates or n <= last_input) and n not in banned]
