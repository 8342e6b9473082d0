import pytest
from helpers import obeys, random_relation

from aigsynth.context import Context
from aigsynth.engines import auto
from aigsynth.work import finish


@pytest.mark.parametrize("seed", range(40))
def test_random_relations_agree_with_brute_force(seed):
    relation = random_relation(seed)
    assert obeys(relation, finish(auto.solve(relation, Context())).circuit)
