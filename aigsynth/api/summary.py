"""The sentences that tell people how a run is going and how it ended."""

from collections.abc import Iterable, Mapping, Sequence

from aigsynth.api.progress import Progress
from aigsynth.errors import DepthLimitError, LimitError, TimeLimitError
from aigsynth.formats.source import counted
from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.model.circuit import Circuit
from aigsynth.model.cost import Price
from aigsynth.model.counterexample import Counterexample
from aigsynth.model.interface import Bus, group_words
from aigsynth.runtime.outcome import Outcome
from aigsynth.stages.job import Job, Loaded

_MOST_VALUES = 64
"""Of more single bits than fit a few lines, only those that are 1 are shown."""
_MOST_BINARY_DIGITS, _WIDEST_NUMBER = 16, 64
"""A wider word is shown in hexadecimal, and one that is wider still gets no decimal beside it."""
_MOST_OPEN_WORDS, _MOST_HEAVY_WORDS = 8, 3
"""How many words a message names."""
_MOST_CONES, _MOST_VISITS = 100, 5_000_000
"""Each word's logic takes a pass over the circuit to count, so only so many words and gates are counted."""
_BLOAT, _SPARE_GATES = 5, 200
"""A circuit is bloated beyond this many times the gates of its rules, plus a few that nobody minds."""
_DOING = {
    "start": "starting",
    "read": "reading the input",
    "solve": "solving",
    "totality": "deciding whether every input has an allowed output",
    "optimize": "optimizing",
    "reach": "looking for unreachable states",
    "verify": "verifying",
    "write": "writing the circuit",
}


def assignment(values: Mapping[str, bool], buses: Sequence[Bus] = ()) -> str:
    """`a=1 b=0`, with a declared word as `c=4'b0110`. Of many single bits, only the 1s are listed."""
    whole = {bus.bits[0]: bus for bus in buses if len(bus.bits) > 1 and values.keys() >= set(bus.bits)}
    taken = {bit for bus in whole.values() for bit in bus.bits}
    bits = {name: value for name, value in values.items() if name not in taken}
    shown = {name for name, value in bits.items() if value or len(bits) <= _MOST_VALUES}
    words = [
        _word(whole[name], values) if name in whole else f"{_quoted(name)}={value:d}"
        for name, value in values.items()
        if name in whole or name in shown
    ]
    if len(shown) < len(bits):
        words.append("(all others 0)" if words else "(all 0)")
    return " ".join(words) or "(there are none)"


def _word(bus: Bus, values: Mapping[str, bool]) -> str:
    """A literal that can be pasted into a testbench, and the number that it stands for."""
    digits = "".join(f"{values[bit]:d}" for bit in reversed(bus.bits))
    width, number = len(digits), int(digits, 2)
    literal = f"b{digits}" if width <= _MOST_BINARY_DIGITS else f"h{number:0{(width + 3) // 4}x}"
    number -= (bus.signed and digits[0] == "1") << width
    return f"{_quoted(bus.name)}={width}'{literal}" + (f" ({number})" if width <= _WIDEST_NUMBER else "")


def counterexample(found: Counterexample) -> list[str]:
    rows = [("start:", found.start)] if found.start else []
    rows += [(f"cycle {number}:", values) for number, values in enumerate(found.earlier)]
    rows += [("inputs:", found.inputs), ("outputs:", found.outputs)]
    buses = [*found.buses, *_vectors([*found.start, *found.inputs], found.buses)] if found.buses else []
    lines = [f"  {label:8} {assignment(values, buses)}" for label, values in rows]
    allowed = assignment(found.allowed, found.buses) if found.allowed else "nothing, after what came before"
    return [*lines, f"  allowed: {allowed}"]


def _vectors(names: Sequence[str], known: Sequence[Bus]) -> list[Bus]:
    """The further buses, such as `state[3:0]`, that the names outside the `known` buses make up."""
    taken = {bit for bus in known for bit in bus.bits}
    words = group_words((name, 0) for name in set(names) - taken)
    return [Bus(word.name, "input", word.indices) for word in words if word.indices]


def _positions(names: Iterable[str]) -> dict[str, list[int]]:
    """The positions in `names` of each word's bits. A word is spelled with its range, as in `a[7:0]`."""
    return {word.spelling: word.ordered for word in group_words((name, k) for k, name in enumerate(names))}


def constants(circuit: Circuit) -> str | None:
    """Name the outputs that are constant, which often shows that the rules ask for too little."""
    declared = {bit for bus in circuit.interface.buses for bit in bus.bits}
    values = {
        name: bool(lit) for name, lit in circuit.primary_outputs if lit in (FALSE, TRUE) and name in declared
    }
    return f"these outputs are constant: {assignment(values, circuit.interface.buses)}" if values else None


def _quoted(name: str) -> str:
    return name if name.isprintable() and not set(name) & set(" ='") else repr(name)


def totality(
    total: bool | None, impossible_input: Mapping[str, bool] | None, buses: Sequence[Bus] = ()
) -> str:
    if impossible_input is not None:
        shown = assignment(impossible_input, buses)
        return f"the relation is partial: no output is allowed for the input {shown}"
    if total:
        return "the relation is total: every input has an allowed output"
    return "it is undecided whether every input has an allowed output: a short search found no exception"


def status(progress: Progress) -> str:
    parts = [f"{progress.phase} ({progress.step})" if progress.step else progress.phase]
    if progress.outputs:
        parts.append(f"{progress.settled:,} of {counted(progress.outputs, 'output')} settled")
    if progress.repairs:
        parts.append(counted(progress.repairs, "repair"))
    if progress.ands is not None:
        parts.append(f"best {counted(progress.ands, 'AND')}")
    if progress.seconds_left is not None:
        parts.append(f"{progress.seconds_left:.0f} s left")
    return ", ".join(parts)


def stall(job: Job, outcome: Outcome) -> LimitError:
    """The error of a run that hit a limit with no result: where it stopped, and what to try."""
    timeline, timed_out, loaded = outcome.timeline, outcome.timed_out, outcome.fact(Loaded)
    settled, repairs = (timeline.figures.get(name, 0) for name in ("settled", "repairs"))
    outputs = loaded.outputs if loaded else ()
    where = _DOING[timeline.phase]
    still_open = ""
    advice = ["a longer --timeout" if timed_out else "a higher limit"]
    if timeline.phase == "solve":
        where += f" ({timeline.step})" if timeline.step else ""
        where += f", with {settled:,} of {counted(len(outputs), 'output')} settled"
        where += f" after {counted(repairs, 'repair')}" if repairs else ""
        if names := list(_positions(timeline.figures.get("open") or (() if settled else outputs))):
            more = f" and {len(names) - _MOST_OPEN_WORDS:,} more" if len(names) > _MOST_OPEN_WORDS else ""
            still_open = f"Still open: {', '.join(map(_quoted, names[:_MOST_OPEN_WORDS]))}{more}."
        advice += ["more --jobs"] if timed_out else ["fewer --jobs"] * (job.lanes > 1)
        advice += ["another --seed", f"--engine {'manthan' if job.engine == 'auto' else 'auto'}"]
    choices = " or ".join(filter(None, [", ".join(advice[:-1]), advice[-1]]))
    message = f"while {where}. Try {choices}. {still_open}".strip()
    if timed_out:
        return TimeLimitError(f"time ran out {message}", still_open)
    return LimitError(f"{outcome.faults[0]} {message}")


def too_deep(job: Job, best: Price, timed_out: bool) -> DepthLimitError:
    finding = (
        f"no circuit within {counted(job.cost.max_depth or 0, 'level')} was found"
        f"{' before time ran out' if timed_out else ''}. The least depth reached is {best.levels}"
        f" ({job.cost.describe(best)})"
    )
    return DepthLimitError(finding, best.levels, needs_time=timed_out or job.effort == "max")


def is_bloated(ands: int, rule_gates: int) -> bool:
    return ands > _BLOAT * rule_gates + _SPARE_GATES


def bloat(circuit: Circuit, rule_gates: int) -> str:
    """How much larger than its rules a circuit is, and which outputs hold the gates."""
    roots = {word: [circuit.roots[k] for k in bits] for word, bits in _positions(circuit.outputs).items()}
    # Gates are numbered in topological order, so only a late root can have much logic.
    cones = max(_MOST_HEAVY_WORDS, min(_MOST_CONES, _MOST_VISITS // (circuit.ands + 1)))
    latest = sorted(roots, key=lambda word: max(roots[word]), reverse=True)[:cones]
    sizes = {word: circuit.aig.count(roots[word]) for word in latest}
    heavy = sorted(filter(sizes.get, sizes), key=lambda word: -sizes[word])[:_MOST_HEAVY_WORDS]
    shares = ", ".join(f"{_quoted(word)} ({counted(sizes[word], 'AND')})" for word in heavy)
    return (
        f"the circuit is {circuit.ands // max(rule_gates, 1):,} times the size of its rules"
        f" ({counted(circuit.ands, 'AND')} against {rule_gates:,})."
        f" The outputs with the most logic: {shares}."
        " Rules that say how to compute such an output, or RTL for it, may give far less logic"
    )
