"""One bit of state, a flip-flop or a latch, and the logic that its enable, set and reset stand for.

A `Register` is generic in how it refers to a signal: by a literal of a graph, by a net of a Yosys netlist,
or by name, as in a `Circuit`. A flip-flop with an asynchronous reset that is active low is:

    Register("q", q, d, kind="re", clock=clk, controls=(Control(rst_n, False, False, asynchronous=True),))
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, NamedTuple, TypeVar

from aigsynth.logic.graph import Aig

S = TypeVar("S")
T = TypeVar("T")

NO_INIT = 3
"""BLIF's number for an unknown initial value. Its 2, a don't-care, is kept too, and means the same to us."""


class Control(NamedTuple, Generic[S]):
    """A set, a reset or a load: while `net` is at `level`, the register takes `value`, a bool or a signal.

    With no value this is an enable: the register keeps its state unless `net` is at `level`.
    """

    net: S
    level: bool
    value: S | bool | None = None
    asynchronous: bool = False

    def map(self, rename: Callable[[S], T]) -> "Control[T]":
        net, value = rename(self.net), self.value
        loaded = value if value is None or isinstance(value, bool) else rename(value)
        return Control(net, self.level, loaded, self.asynchronous)


@dataclass(frozen=True)
class Register(Generic[S]):
    name: str
    state: S
    next: S
    """The data input, which the register takes unless a control overrides it."""
    init: int = NO_INIT
    kind: str | None = None
    """As in BLIF: "re" or "fe" for the rising or falling edge, "ah" or "al" for a latch that is open while
    its clock is high or low, and "as" for an asynchronous one. None is a flip-flop on the implied clock."""
    clock: S | None = None
    controls: tuple[Control[S], ...] = ()
    """The strongest is first."""
    cell: str | None = None
    """The type of Yosys's cell that it was in a BLIF file, such as `$_DFFE_PP_`."""
    line: int | None = field(default=None, compare=False)
    named: "Register[str] | None" = field(default=None, compare=False)
    """The register over the net names of its source, if that has any. Several nets may have one literal, so
    only this tells which of them the writer must connect. Whoever changes `controls` must drop it."""

    @property
    def initial(self) -> bool | None:
        """The initial value, or None if the register may start anywhere."""
        return bool(self.init) if self.init < 2 else None

    @property
    def is_flip_flop(self) -> bool:
        return self.kind in (None, "re", "fe")

    @property
    def edge(self) -> tuple[S, bool]:
        """The clock of a flip-flop that has one, and whether it takes its data at the rising edge."""
        assert self.clock is not None
        return self.clock, self.kind != "fe"

    @property
    def synchronous(self) -> tuple[Control[S], ...]:
        return tuple(control for control in self.controls if not control.asynchronous)

    @property
    def asynchronous(self) -> tuple[Control[S], ...]:
        return tuple(control for control in self.controls if control.asynchronous)

    @property
    def control_signals(self) -> list[S]:
        """The net of each control, followed by the signal that it loads, if it loads one."""
        pins = (pin for control in self.controls for pin in (control.net, control.value))
        return [pin for pin in pins if pin is not None and not isinstance(pin, bool)]

    @property
    def steering(self) -> list[S]:
        """The signals that the register reads besides `next`. The clock is first."""
        return self.control_signals if self.clock is None else [self.clock, *self.control_signals]

    def map(self, rename: Callable[[S], T]) -> "Register[T]":
        """The same register over other signals. They are renamed in the order steering, next, state."""
        clock = None if self.clock is None else rename(self.clock)
        controls = tuple(control.map(rename) for control in self.controls)
        after, state = rename(self.next), rename(self.state)
        return Register(
            self.name, state, after, self.init, self.kind, clock, controls, self.cell, self.line, self.named
        )


def kind_of(is_flip_flop: bool, level: int) -> str:
    """The kind of a flip-flop whose clock goes to `level`, or of a latch that is open at that level."""
    return (("fe", "re") if is_flip_flop else ("al", "ah"))[level]


def overrides(controls: Sequence[Control[int]], held: int) -> Iterator[tuple[int, bool, int]]:
    """The controls as a chain of multiplexers, weakest first: a select, its level and what it then chooses.

    An enable chooses `held` while it is off. Literals and nets both number the constants 0 and 1.
    """
    for net, level, value, _ in reversed(controls):
        yield (net, not level, held) if value is None else (net, level, int(value))


def fold(aig: Aig, controls: Sequence[Control[int]], data: int, held: int) -> int:
    """What a register in the state `held` takes, when these controls may override `data`."""
    for net, level, value in overrides(controls, held):
        data = aig.mux(net ^ (not level), value, data)
    return data


def without_controls(
    aig: Aig, registers: Sequence[Register[int]], roots: Sequence[int]
) -> tuple[list[Register[int]], list[int]]:
    """Plain registers that behave like these from edge to edge, and `roots` as functions of their states.

    An asynchronous control acts at once and lasts a whole cycle, as after Yosys's `async2sync`. That is
    exact only if no register drives it.
    """
    forced = {r.state: fold(aig, r.asynchronous, r.state, r.state) for r in registers if r.asynchronous}
    nexts = [fold(aig, register.controls, register.next, register.state) for register in registers]
    plain = [
        replace(register, next=after, controls=(), cell=None, named=None)
        for register, after in zip(registers, aig.substitute(nexts, forced), strict=True)
    ]
    return plain, aig.substitute(roots, forced)
