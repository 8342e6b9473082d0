"""The compiled kernel: the inner loops, in C++17.

`_native.pyi` is its typed interface and `backend/` builds it. The source is under `src/`:

    graph/      the and-inverter graph, its structure, and decision diagrams
    cnf/        gates to clauses and back, and local search
    simulate/   signatures, candidates for SAT sweeping, and proofs on small cuts
    optimize/   care sets, the prover of edits, resubstitution and rewriting
    mapping/    annealing of a circuit of LUTs or cells
    bind/       the border to Python, where every argument is checked

Anything here raises an exception for a bad literal or size, and MemoryError when memory runs out.
"""

try:
    from aigsynth.kernel._native import *  # noqa: F403
except ModuleNotFoundError:
    # After `pip install .`, a Python that starts in the clone imports the clone, which has no kernel.
    import os
    import sys

    sys.modules[__name__].__path__ = [os.path.join(entry, *__name__.split(".")) for entry in sys.path]
    from aigsynth.kernel._native import *  # noqa: F403
