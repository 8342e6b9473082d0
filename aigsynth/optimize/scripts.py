"""What ABC is asked to do. Every script gives the same result on every run."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Script:
    """ABC's commands, and what the work clock is charged for them."""

    text: str
    ticks_per_gate: int
    may_decline: bool = False
    """Whether the script may fail on a circuit, or in an older ABC, so that this earns no warning."""

    def ticks(self, gates: int) -> int:
        return 30_000 + self.ticks_per_gate * gates


def _resubstitution(flag: str) -> Script:
    """Two rounds of resubstitution and rewriting. `flag` is -l to let the depth grow."""
    rounds = [
        f"balance; resub -K {cut}; rewrite{zero}; resub -K {cut} -N 2; refactor{zero}"
        for cut, zero in ((6, ""), (10, " -z"))
    ]
    return Script("; ".join(f"{step} {flag}" for step in "; ".join(rounds).split("; ")), 60)


REWRITE = Script("dc2; dc2", 45)
RESUBSTITUTE = _resubstitution("-l")
KEEP_DEPTH = _resubstitution("")
REMAP = Script("dch; if -a -K 4; mfs2 -a; fx; strash; dc2", 150, may_decline=True)

SHAKES = (
    Script("dc2", 30),
    REMAP,
    RESUBSTITUTE,
    Script("dch; if -a -K 3; mfs2 -e -W 20 -L 20; strash; dc2", 300, may_decline=True),
    Script("&get; &dch; &if -a -K 2; &st; &put; dc2", 100, may_decline=True),
)
"""Each leaves another structure, on which resubstitution finds new gains."""

BALANCINGS = (
    Script("&get; &dch; &if -g -K 4; &st; &put", 150, may_decline=True),
    Script("&get; &dch; &if -g; &st; &dch; &if -g; &st; &put", 400, may_decline=True),
    Script("&get; &if -g -K 8 -C 16; &st; &dch; &if -g; &st; &put; balance", 1000, may_decline=True),
)
"""SOP balancing, over ever wider cuts."""

FACTOR = Script("fx; strash; dc2; dc2", 100, may_decline=True)

DIAGRAM = Script("collapse -B 10000; muxes; strash; dc2; dc2", 100, may_decline=True)
"""A multiplexer for each node of a BDD, under the order that sifting finds."""

COLLAPSES = tuple(
    Script(f"collapse -B 10000 {order}; {cover} -C 1000; fx {fx}; strash; dc2; dc2", 100, may_decline=True)
    for order, cover, fx in (
        ("", "sop", ""),
        ("-r -o", "sop", "-z"),
        ("", "sop -d", ""),
        ("", "dsd; sop", ""),
    )
)
"""Through BDDs to two levels, and factored from there."""
