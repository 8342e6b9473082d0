import itertools
import math

import pytest

from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import exhaustive, simulate
from aigsynth.logic.words import Operation, Words


def signed(value, width):
    return value - (value >> (width - 1) << width)


MEANINGS = {
    "add": lambda a, b, n: a + b,
    "sub": lambda a, b, n: a - b,
    "mul": lambda a, b, n: a * b,
    "and": lambda a, b, n: a & b,
    "or": lambda a, b, n: a | b,
    "xor": lambda a, b, n: a ^ b,
    "lt": lambda a, b, n: a < b,
    "signed lt": lambda a, b, n: signed(a, n) < signed(b, n),
    "div": lambda a, b, n: a // b if b else None,
    "mod": lambda a, b, n: a % b if b else None,
    "signed div": lambda a, b, n: int(signed(a, n) / signed(b, n)) if b else None,
    "signed mod": lambda a, b, n: int(math.fmod(signed(a, n), signed(b, n))) if b else None,
    "signed shr": lambda a, b, n: signed(a, n) >> b,
    "eq": lambda a, b, n: a == b,
    "shl": lambda a, b, n: a << b,
    "shr": lambda a, b, n: a >> b,
    "mux": lambda a, b, n: b if a & 1 else a,
}


@pytest.mark.parametrize("operator", MEANINGS)
def test_both_gate_structures_compute_the_operator(operator):
    for n, shallow in itertools.product([1, 2, 3, 6], [False, True]):
        aig = Aig()
        xs = tuple(aig.add_input() for _ in range(2 * n))
        operands = (xs[:1], xs[n:], xs[:n]) if operator == "mux" else (xs[:n], xs[n:])
        width = 1 if operator in ("lt", "signed lt", "eq") else n
        result = tuple(range(4 * n + 2, 4 * n + 2 + 2 * width, 2))
        operation = Operation(operator.split()[-1], operands, result, "signed" in operator, shallow)
        roots = Words((operation,), result).instantiate(aig, xs)
        values = simulate(aig, dict(zip(xs, exhaustive(2 * n), strict=True)), (1 << 4**n) - 1)
        tables = [values[lit] for lit in roots]
        for row in range(4**n):
            got = sum((table >> row & 1) << k for k, table in enumerate(tables))
            wanted = MEANINGS[operator](row % 2**n, row >> n, n)
            assert wanted is None or got == wanted % 2**width
