import pytest
from helpers import obeys, random_relation

from aigsynth.context import Context
from aigsynth.engines import auto
from aigsynth.options import Options
from aigsynth.work import finish

SWITCHES = ["gates", "one_sided", "forced", "wires", "witnesses", "repairs", "elimination"]


@pytest.mark.parametrize("off", [None, *SWITCHES])
def test_random_relations_agree_with_brute_force(off):
    context = Context(Options.parse({off: "off"} if off else {}))
    for seed in range(120):
        relation = random_relation(seed, inputs=3 + seed % 3, outputs=2 + seed % 5)
        assert obeys(relation, finish(auto.solve(relation, context)).circuit), seed
