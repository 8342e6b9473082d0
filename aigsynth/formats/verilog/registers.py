"""Turn the `always` blocks that our own Verilog writer makes into registers."""

from collections.abc import Callable
from typing import NamedTuple

from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.source import quoted
from aigsynth.formats.verilog.expressions import Subexpression
from aigsynth.formats.verilog.tokens import Tokens
from aigsynth.model.register import Control, Register, kind_of


class Assignment(NamedTuple):
    targets: list[str]
    terms: list[Subexpression]
    offset: int


class Test(NamedTuple):
    """A one-bit expression, and the level that an `if` or an event waits for."""

    terms: list[Subexpression]
    level: int


class Branch(NamedTuple):
    """`if (test) update; else`, or with no update just `if (test)`."""

    test: Test
    update: Assignment | None


class Process(NamedTuple):
    """An `always` block. The clock is its first event, or if it has none, its last branch."""

    events: list[Test]
    branches: list[Branch]
    update: Assignment
    offset: int


def add_registers(
    network: ParsedFile,
    processes: list[Process],
    states: dict[str, tuple[str, int, int]],
    word: Callable[[list[Subexpression], int], list[int]],
    tokens: Tokens,
) -> None:
    """Add a register for each bit in `states`, which has its name, its literal and its initial value."""
    for process in processes:
        offset, targets = process.offset, process.update.targets
        events = [(word(terms, offset)[0], level) for terms, level in process.events]
        tests = [(word(test.terms, offset)[0], test.level) for test, _ in process.branches]
        loads = [update and word(update.terms, offset) for _, update in process.branches]
        if events:
            (clock, level), *resets = events
        elif tests and loads.pop() is None:
            (clock, level), resets = tests.pop(), tests
        else:
            raise tokens.error("expected a latch in this block; write plain logic with assign", offset)
        if tests[: len(resets)] != resets or None in loads[: len(resets)]:
            raise tokens.error("expected the clock first, and then an event for each reset, in order", offset)
        if any(update and update.targets != targets for _, update in process.branches):
            raise tokens.error("expected every assignment of the block to have the same target", offset)
        kind = kind_of(bool(events), level)
        for k, (bit, after) in enumerate(zip(targets, word(process.update.terms, offset), strict=False)):
            if bit not in states:
                raise tokens.error(f"expected a reg with no other driver, found {quoted(bit)}", offset)
            name, state, init = states.pop(bit)
            controls = tuple(
                Control(lit, bool(active), None if load is None else load[k], position < len(resets))
                for position, ((lit, active), load) in enumerate(zip(tests, loads, strict=True))
            )
            network.registers.append(Register(name, state, after, init, kind, clock, controls))
    if states:
        raise tokens.error(f"reg {quoted(next(iter(states)))} has no driver", tokens.end)
