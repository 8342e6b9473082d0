"""Learn candidate functions from samples, one multi-output decision tree for each cluster.

A tree may read any feature that does not depend on its own outputs, directly or through the
candidates learned so far, so the candidates never form a cycle. Of these it is shown the few that
tell most about each output: a relation can have far more gates than there are samples.
"""

import heapq
import math
from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE, Aig, nodes_read
from aigsynth.logic.masks import bits
from aigsynth.logic.simulate import simulate
from aigsynth.sat.sampling import Samples

_FEATURES_PER_OUTPUT = 40
"""A tree on a thousand samples has use for no more."""
_MIN_GAIN = 0.005
"""The least decrease in impurity for a split, which keeps a tree from learning noise."""


class Learner:
    """Collects `candidates` for `ys`. `features` are literals over the variables of `samples`."""

    def __init__(self, aig: Aig, ys: Sequence[int], features: Sequence[int], samples: Samples) -> None:
        self.candidates: dict[int, int] = {}
        self._aig, self._ys, self._samples = aig, ys, samples
        gates = aig.cone(features)
        self._values = simulate(aig, samples.signatures, samples.mask, gates)
        self._features = [lit for lit in features if 0 < self._values[lit] < samples.mask]
        self._table = self._words(self._features)
        self._ones = np.bitwise_count(self._table).sum(axis=1, dtype=np.int64)
        # Sets of outputs are bit masks: those that a node reads, and those that depend on an output.
        self._bit = {y: 1 << k for k, y in enumerate(ys)}
        self._reads = {y >> 1: bit for y, bit in self._bit.items()}
        for gate in gates:
            a, b = self._reads.get(aig.left[gate] >> 1, 0), self._reads.get(aig.right[gate] >> 1, 0)
            self._reads[gate] = a | b if a and b else a or b
        self._dependents = dict(self._bit)
        self._uses = dict.fromkeys(ys, 0)
        work.spend(2 * len(gates) + len(features))

    def learn(self, cluster: Sequence[int]) -> None:
        """Give each output of `cluster` a candidate. Constants and wires are found without a tree."""
        samples = self._samples
        self.candidates |= {y: TRUE if samples.share(y) > 0.5 else FALSE for y in cluster}
        labels = [y for y in cluster if 0 < self._values[y] < samples.mask]
        if not labels or not self._features:
            return
        barred = reduce(or_, [self._dependents[y] for y in labels])
        rankings = [self._best_features(y, barred) for y in labels]
        # Among many features, some split gains this much by chance alone.
        min_gain = max(_MIN_GAIN, math.log(len(self._features)) / (2 * samples.count * len(labels)))
        if all(gain < min_gain for ranking in rankings for gain in ranking.values()):
            return
        features = sorted({lit for ranking in rankings for lit in ranking})
        wires = {self._values[lit]: lit for feature in features for lit in (feature, feature ^ 1)}
        if all(self._values[y] in wires for y in labels):
            functions = [wires[self._values[y]] for y in labels]
        else:
            functions = _tree_functions(self._aig, self._fit(features, labels, min_gain), features)
        for y, function in zip(labels, functions, strict=True):
            self.candidates[y] = function
            self._record(y, function, features)

    def order(self) -> list[int]:
        """The outputs, each after those that its candidate reads, and otherwise as they were given."""
        waiting = {y: uses.bit_count() for y, uses in self._uses.items()}
        readers: dict[int, list[int]] = {y: [] for y in self._ys}
        for k, y in enumerate(self._ys):
            for used in bits(self._uses[y]):
                readers[self._ys[used]].append(k)
        ready, order = [k for k, y in enumerate(self._ys) if not waiting[y]], []
        while ready:
            order.append(self._ys[heapq.heappop(ready)])
            for k in readers[order[-1]]:
                waiting[self._ys[k]] -= 1
                if not waiting[self._ys[k]]:
                    heapq.heappush(ready, k)
        return order

    def _record(self, y: int, function: int, features: list[int]) -> None:
        """Note that `y`, and all that depends on it, now depends on what `function` reads."""
        aig, nodes = self._aig, {lit >> 1 for lit in features}
        for node in nodes_read(aig, [function], aig.cone([function], nodes)):
            self._uses[y] |= self._reads.get(node, 0)
        if uses := self._uses[y]:
            mine = self._dependents[y]
            self._dependents = {z: its | mine if its & uses else its for z, its in self._dependents.items()}
            work.spend(len(self._ys) // 8)

    def _words(self, lits: Sequence[int]) -> NDArray[np.uint64]:
        width = self._samples.count // 64 + 1
        data = b"".join(self._values[lit].to_bytes(8 * width, "little") for lit in lits)
        return np.frombuffer(data, np.uint64).reshape(len(lits), width)

    def _best_features(self, y: int, barred: int) -> dict[int, float]:
        """The best features that read no `barred` output, and how far each lowers the impurity of `y`."""
        values, count, ones = self._values, self._samples.count, self._ones
        both = np.bitwise_count(self._table & self._words([y])).sum(axis=1, dtype=np.int64)
        gains = 2 * (count * both - ones * values[y].bit_count()) ** 2 / (ones * (count - ones) * count**2)
        best: dict[int, float] = {}
        seen: set[int] = set()
        for k in np.argsort(-gains, kind="stable").tolist():
            lit = self._features[k]
            if not self._reads.get(lit >> 1, 0) & barred and values[lit] not in seen:
                seen.update((values[lit], values[lit ^ 1]))
                best[lit] = float(gains[k])
                if len(best) == _FEATURES_PER_OUTPUT:
                    break
        work.spend(50 + len(self._features) // 6)
        return best

    def _fit(self, features: list[int], labels: list[int], min_gain: float) -> Any:
        from sklearn.tree import DecisionTreeClassifier

        def matrix(lits: list[int]) -> NDArray[np.uint8]:
            return np.unpackbits(self._words(lits).view(np.uint8), 1, count, bitorder="little").T

        count = self._samples.count
        tree = DecisionTreeClassifier(min_impurity_decrease=min_gain, random_state=0)
        work.spend(1000 + count * len(features) // 20)
        return tree.fit(matrix(features).astype(np.float32), matrix(labels), check_input=False).tree_


def _tree_functions(aig: Aig, tree: Any, features: Sequence[int]) -> list[int]:
    """For each label of a scikit-learn tree, the OR of the paths to the leaves where it is 1."""
    functions: dict[int, list[int]] = {}
    for node in reversed(range(tree.node_count)):
        low, high = tree.children_left[node], tree.children_right[node]
        if low < 0:
            functions[node] = tree.value[node].argmax(axis=1).tolist()
        else:
            pairs = zip(functions[high], functions[low], strict=True)
            functions[node] = [aig.mux(features[tree.feature[node]], *pair) for pair in pairs]
    return functions[0]
