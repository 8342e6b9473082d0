"""Bucket elimination (Dechter, 1999): existential quantification of the outputs, block by block.

A block is the outputs that occur only in some set of conjuncts. The cheapest block goes first, by a
short list of witnesses that may depend on the outputs still open, or failing that one output at a
time by Shannon's expansion. SAT sweeping holds the growth back. This suits relations whose
conjuncts share few outputs, and those with few outputs at all, where it needs no search.
"""

from aigsynth.kernel import Supports
from aigsynth.logic import work
from aigsynth.logic.masks import bits
from aigsynth.model.context import Context
from aigsynth.model.relation import Relation
from aigsynth.prove.derivation import Derivation
from aigsynth.prove.solution import Solution
from aigsynth.sat.sweep import sweep
from aigsynth.solve.search.cegar import settle_by_witnesses

_MOST_GATES = 500_000
"""A larger body takes most of the memory limit, and its circuit would be of no use."""
_MOST_GROWTH, _SPARE_GATES, _FEW_OUTPUTS = 4, 10_000, 8
"""A body that has grown this many times, and by more, will not end well, unless few outputs are left."""
_SWEEP_AT_GROWTH, _SWEEP_PAYS, _SWEEP_BACKOFF = 1.5, 0.75, 3
"""The body is swept once it has grown by the first factor.

A sweep that leaves more than the second share was wasted, so the next waits for the third factor more.
"""
_LAST_OUTPUTS = 3
"""With no more left than this, a sweep costs more than the growth that it would spare."""
_SMALLEST_BLOCK, _MOST_WITNESSES = 3, 24
"""Witnesses beat expansion only on a block of some size, and only while they are few."""
_WITNESS_TICKS = work.SECOND // 4
"""The budget for a block's witnesses, plus a tick for each gate and output. Then expansion takes over."""
_TINY_GATES, _TINY_NEIGHBOURS = 40, 4
"""An output in so little logic is expanded at once, since any search costs more."""
_SIMILAR_COST = 2
"""Outputs are expanded together only if they have at most this many times the first one's gates."""


def solve(relation: Relation, context: Context) -> work.Steps[Solution | None]:
    """None if the body outgrows its limit."""
    derivation = Derivation(relation)
    aig = derivation.aig
    derivation.strip()
    start = swept = aig.count([derivation.body])
    slack = _SWEEP_AT_GROWTH
    expand_only: set[int] = set()
    while True:
        while derivation.settle_unate():
            yield
        if not derivation.open:
            return derivation.solution()
        plan = _Plan(derivation)
        has_blown_up = plan.size > _MOST_GROWTH * start + _SPARE_GATES
        if plan.size > _MOST_GATES or (has_blown_up and len(derivation.open) > _FEW_OUTPUTS):
            return None
        if plan.size > slack * swept and len(derivation.open) > _LAST_OUTPUTS:
            yield from derivation.rewrite(sweep)
            swept = aig.count([derivation.body])
            slack = _SWEEP_AT_GROWTH if swept < _SWEEP_PAYS * plan.size else _SWEEP_BACKOFF * slack
            continue
        block = plan.private_block()
        if len(block) < _SMALLEST_BLOCK or block[0] in expand_only:
            block = plan.block()
        is_proper = _SMALLEST_BLOCK <= len(block) < len(relation.outputs)
        if is_proper and not plan.is_tiny and block[0] not in expand_only:
            most = min(_MOST_WITNESSES, 2 ** (len(block) - 1))
            attempt = settle_by_witnesses(derivation, block, Context(seed=context.seed), most)
            if (yield from work.within(_WITNESS_TICKS + plan.size * len(block), attempt)):
                continue
            expand_only.update(block)
        derivation.expand(plan.independent())
        yield


class _Plan:
    """Which outputs to eliminate next. They are numbered by their place among the open ones."""

    def __init__(self, derivation: Derivation) -> None:
        aig, self.ys = derivation.aig, derivation.open
        parts = aig.conjuncts(derivation.body)
        masks = Supports(aig, parts, self.ys)
        self.size = aig.count(parts)
        self.cost = masks.gate_counts()
        """How many gates depend on each output."""
        self.kinds = {masks[part >> 1] for part in parts}
        self.neighbours = [0] * len(self.ys)
        """For each output, those that share a conjunct with it."""
        for mask in self.kinds:
            for k in bits(mask):
                self.neighbours[k] |= mask
        self.order = sorted(range(len(self.ys)), key=lambda k: (self.neighbours[k].bit_count(), self.cost[k]))
        first = self.order[0]
        self.is_tiny = (
            self.cost[first] <= _TINY_GATES and self.neighbours[first].bit_count() <= _TINY_NEIGHBOURS
        )

    def private_block(self) -> list[int]:
        """The most outputs whose neighbours all lie in one conjunct. Eliminating them joins no others."""
        groups: dict[int, list[int]] = {}
        for k in self.order:
            if self.neighbours[k] in self.kinds:
                groups.setdefault(self.neighbours[k], []).append(self.ys[k])
        return max(groups.values(), key=len, default=[])

    def block(self) -> list[int]:
        """The first output, and those that occur in no other conjuncts than it does."""
        first, elsewhere = self.order[0], 0
        for mask in self.kinds:
            if not (mask >> first) & 1:
                elsewhere |= mask
        return [
            self.ys[k] for k in sorted(bits(self.neighbours[first] & ~elsewhere), key=self.cost.__getitem__)
        ]

    def independent(self) -> list[int]:
        """The first output, and others about as cheap, such that no two share a conjunct."""
        first, chosen, taken = self.order[0], [], 0
        for k in self.order:
            if self.neighbours[k].bit_count() > self.neighbours[first].bit_count():
                break
            if not (taken >> k) & 1 and self.cost[k] <= _SIMILAR_COST * self.cost[first]:
                chosen.append(self.ys[k])
                taken |= self.neighbours[k]
        return chosen
