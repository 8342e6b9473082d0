"""Describe invariants for the log, with the names of the user's registers."""

from collections.abc import Iterator, Sequence

from aigsynth.formats.source import counted
from aigsynth.logic.graph import FALSE
from aigsynth.model.interface import Word, split_index
from aigsynth.model.machine import Machine
from aigsynth.sequential.invariants.claims import Claim, Codes, Equal

_MOST_NAMES, _MOST_CODES = 12, 8
"""Longer lists are cut short, or only counted."""


def sentences(machine: Machine, claims: Sequence[Claim]) -> Iterator[str]:
    shown = (name if name.isprintable() else repr(name) for name in machine.names)
    names = dict(zip(machine.states, shown, strict=True))

    def literal(lit: int) -> str:
        if lit & ~1 in names:
            return "!" * (lit & 1) + names[lit & ~1]
        return f"a function of {_word([names[each] for each in machine.aig.support([lit])])}"

    for claim in claims:
        if isinstance(claim, Codes):
            yield _codes(_word([names[lit] for lit in claim.registers]), len(claim.registers), claim.codes)
        elif isinstance(claim, Equal) and claim.members[0] == FALSE:
            for value in (0, 1):
                if lits := [lit for lit in claim.members[1:] if lit & 1 == value]:
                    yield f"always {value}: {_listed([literal(lit & ~1) for lit in lits])}"
        elif isinstance(claim, Equal):
            sign = claim.members[0] & 1
            yield f"equal: {_listed([literal(lit ^ sign) for lit in claim.members])}"
        elif claim.title:
            yield f"{claim.title} holds"
        else:
            yield f"never together: {_listed([literal(lit ^ 1) for lit in claim.clause])}"


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more


def _codes(word: str, width: int, codes: frozenset[int]) -> str:
    single = {1 << place for place in range(width)}
    if codes == single:
        return f"{word} is one-hot"
    if codes == {0, *single}:
        return f"at most one bit of {word} is 1"
    unused = (1 << width) - len(codes)
    if min(len(codes), unused) > _MOST_CODES:
        return f"{word} takes {len(codes)} of {counted(1 << width, 'code')}"
    verb, shown = (
        ("is one of", codes) if len(codes) <= unused else ("is never", set(range(1 << width)) - codes)
    )
    return f"{word} {verb} " + ", ".join(f"{width}'b{code:0{width}b}" for code in sorted(shown))


def _word(names: Sequence[str]) -> str:
    """Bits as Verilog joins them. The first is the lowest, and runs of one bus are shown as a range."""
    runs: list[Word] = []
    for name in reversed(names):
        stem, index = split_index(name)
        last = runs[-1] if runs and runs[-1].is_vector and runs[-1].name == stem else None
        if last and index == min(last.bits) - 1:
            last.bits[index] = 0
        else:
            runs.append(Word(stem, {index or 0: 0}, is_vector=index is not None))
    parts = [run.spelling for run in runs]
    return parts[0] if len(parts) == 1 else "{" + ", ".join(parts) + "}"
