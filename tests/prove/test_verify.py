"""`verify` on arithmetic, where SAT alone does not finish."""

import pytest

from aigsynth.logic import arithmetic, work
from aigsynth.logic.graph import Aig
from aigsynth.model.relation import Relation
from aigsynth.prove import verify

WIDTH, FACTOR, INVERSE = 16, 0x9E37, 0x7787


def times(aig, word, constant):
    return arithmetic.multiply(aig, word, [(constant >> k) & 1 for k in range(WIDTH)], False)


@pytest.mark.parametrize("fault", [None, 0xBEEF])
def test_a_product_is_undone(monkeypatch, fault):
    monkeypatch.setattr(verify, "_HEAD_START", -1)
    aig = Aig()
    xs, ys = ([aig.add_input() for _ in range(WIDTH)] for _ in "xy")
    ins, outs = (
        [(f"{name}[{k}]", lit) for k, lit in enumerate(lits)] for name, lits in (("x", xs), ("y", ys))
    )
    relation = Relation.extract(aig, ins, outs, arithmetic.equal(aig, times(aig, ys, FACTOR), xs))
    answer = times(aig, xs, INVERSE)
    if fault:
        answer[0] = aig.xor(answer[0], arithmetic.equal(aig, xs, [(fault >> k) & 1 for k in range(WIDTH)]))
    found = work.finish(verify.verify(relation, relation.implementation(aig, xs, answer)))
    numbers = found and [
        sum(v << k for k, v in enumerate(each.values())) for each in (found.inputs, found.allowed)
    ]
    assert numbers == (fault and [fault, fault * INVERSE % (1 << WIDTH)])
