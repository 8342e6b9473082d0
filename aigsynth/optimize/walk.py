"""Resubstitution under the relation: give one node after another a new function.

Simulation shows where a node's value matters. Any formula that agrees with the node there may take
its place, once that is proved. Formulas of the same cost are taken too, since each such step hands
the other nodes new signals and new don't-cares, and most gains appear only after some wandering.
"""

import random
from typing import Any

from aigsynth import work
from aigsynth.optimize.network import Network
from aigsynth.optimize.prover import Prover
from aigsynth.optimize.resub import Search, build

P: dict[str, Any] = {"window": 300, "cubes": 8, "retry": 2, "pc": 0.05}
_BUCKETS = 256


class Walk:
    def __init__(self, network: Network, rng: random.Random, depth: int | None = None) -> None:
        """No edit makes a path longer than `depth` gates."""
        self._network, self._rng, self._depth = network, rng, depth
        self._prover = Prover(network)

    def from_the_top(self) -> work.Steps[None]:
        """Derive each output anew, given the others. The largest private cones go first."""
        network = self._network
        sizes = network.tree_sizes()
        for port in sorted(network.ports, key=lambda port: -sizes.get(network.left[port] >> 1, 0)):
            if network.left[port] > 1:
                self._visit(port, 0, thorough=True)
                yield

    def wander(self, heat: float = 0.0) -> work.Steps[None]:
        """Visit every gate once. A share `heat` of the visits may add a gate."""
        network, rng = self._network, self._rng
        sizes = network.tree_sizes()
        for gate in sorted(network.gates, key=lambda gate: -rng.random() * min(sizes[gate], P["bias"])):
            if gate in network.gates:
                self._visit(gate, int(rng.random() < heat), thorough=False)
                yield

    def _visit(self, node: int, slack: int, thorough: bool) -> None:
        """Try to replace a gate or a port's driver by logic that is at most `slack` gates larger."""
        network = self._network
        above, private = network.above(node), network.private(node)
        divisors = self._divisors(node, above, P["window"] + 30 * len(private))
        level = len(network.level) if self._depth is None else self._depth - network.height(node, above)
        if self._depth is not None:
            divisors = [lit for lit in divisors if network.level[lit >> 1] <= level]
        unit = 1 + len(private) // _BUCKETS
        needs: dict[int, int] = {}
        for position, gate in enumerate(reversed(private)):
            fanins = needs.get(network.left[gate] >> 1, 0) | needs.get(network.right[gate] >> 1, 0)
            needs[gate] = 1 << position // unit | fanins
        present = [network.left[node], network.right[node]] if node in network.gates else [network.left[node]]
        limit = len(private) + slack
        with_cubes = len(private) >= P["cubes"] and (thorough or self._rng.random() < P["pc"])
        for _ in range(P["retry"] + (2 + min(len(private) // 8, P["cegar"]) if thorough else 0)):
            care = network.care(node, above)
            work.spend(20 + len(private) // 2)
            sets = [care & network.values[2 * node + 1], care & network.values[2 * node]]
            search = Search(network.values, divisors, needs, unit, self._rng)
            rules = search.chain(sets, limit, present)
            if with_cubes and (not rules or search.cost(rules) > 0.8 * limit):
                rules = search.cubes(sets, min(limit - 1, P["cubelit"])) or rules
            if not rules or search.cost(rules) > limit:
                return
            lit = build(network.and_, rules)
            fits = network.level[lit >> 1] <= level
            if fits and self._prover.allows(node, lit, above):
                network.replace(node, lit, above)
                return
            network.discard(lit)
            if not fits or not self._prover.learn(at_once=thorough and len(private) > 50):
                return

    def _divisors(self, node: int, above: list[int], wanted: int) -> list[int]:
        """Positive literals that do not depend on `node`: all of them, or the nearest if there are many."""
        network, banned = self._network, {node, *above}
        gates, last_input = network.gates, len(network.inputs)
        if len(gates) + last_input < 3 * wanted:
            work.spend(len(gates) // 16)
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
        work.spend(len(near) // 2)
        return [2 * n for n in near if (n in gates or n <= last_input) and n not in banned]


P.update(bias=4, cegar=12, cubelit=60)
