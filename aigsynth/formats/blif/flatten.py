"""From the models of a BLIF file to one network, with its latches and its `.exdc`.

Each instance gets its own range of net numbers. The size of the whole is added up first, so that a
hierarchy that would explode costs nothing. The top model is the first one that no other uses.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple
from urllib.parse import unquote

from aigsynth.aig.graph import FALSE, TRUE, Aig
from aigsynth.formats.blif.syntax import ENCODED, Model, Table, models
from aigsynth.formats.names import Namespace, near
from aigsynth.formats.parsed import CycleError, ParsedFile, Register, cube, in_order
from aigsynth.formats.source import MAX_GATES, MAX_PORTS, Source, counted, listed, quoted
from aigsynth.model.circuit import Latch

_IMPLICIT = {"$false": FALSE, "$true": TRUE, "$undef": FALSE}
"""Constants that Yosys may use without defining them."""


def parse(source: Source) -> ParsedFile:
    library = models(source)
    top = _top(source, library)
    if top.blackbox:
        raise source.error(f"model {quoted(top.name)} is a black box, with no logic", top.line)
    aig = Aig()
    flat = _Flat(source, library, top)
    inputs = [(name, aig.add_input()) for name in top.inputs]
    leaves = {top.nets[name]: lit for name, lit in inputs}
    leaves |= {latch.state: aig.add_input() for latch in flat.latches}
    values = flat.build(aig, leaves)
    network = ParsedFile(aig, inputs, [(name, values[top.nets[name]]) for name in top.outputs], name=top.name)
    _add_registers(network, flat, values)
    flat.check_driven(aig, [lit for _, lit in network.outputs] + [each.next for each in network.registers])
    if top.exdc:
        network.care = _care(source, library, top.exdc, network)
    return _decoded(network) if source.text.startswith(ENCODED) else network


def _top(source: Source, library: dict[str, Model]) -> Model:
    """Choose the top model, and refuse a hierarchy that is incomplete, recursive or too large."""
    needs = {name: [use.model for use in model.instances] for name, model in library.items()}
    used = {name for names in needs.values() for name in names}
    sizes: dict[str, int] = {}
    try:
        for name in in_order(needs):
            model = library[name]
            inner = sum(1 + len(use.pins) + sizes.get(use.model, 0) for use in model.instances)
            sizes[name] = min(model.size + inner, 10**15)
    except CycleError as cycle:
        line = next(use.line for use in library[cycle.args[-1]].instances if use.model == cycle.args[0])
        raise source.error(f"recursive .subckt: {listed(cycle.args)} would contain itself", line) from None
    tops = [model for name, model in library.items() if name not in used]
    top = next((model for model in tops if not model.blackbox), tops[0])
    uses = top.instances + (top.exdc.instances if top.exdc else [])
    size = sum(sizes.get(use.model, 0) for use in uses)
    source.limit(size, MAX_GATES, "nets and literals from .subckt", uses[0].line if uses else None)
    source.limit(len(top.inputs) + len(top.outputs), MAX_PORTS, "ports", top.line)
    return top


class _Latch(NamedTuple):
    next: int
    state: int
    control: int | None
    latch: Latch
    line: int


@dataclass
class _Flat:
    """A model with its instances expanded. Net `k` of an instance is `k` plus the instance's base."""

    source: Source
    library: dict[str, Model]
    top: Model
    tables: dict[int, Table] = field(default_factory=dict)
    latches: list[_Latch] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    undriven: dict[int, tuple[int, int]] = field(default_factory=dict)
    """The net and the line behind each literal that stands in for an undriven net."""

    def __post_init__(self) -> None:
        self.names += self.top.nets
        self.driven = {self.top.nets[name]: line for name, line in self.top.inputs.items()}
        pending = [(self.top, 0)]
        while pending:
            model, base = pending.pop()
            for net, table in model.tables:
                self._drive(
                    net + base, table._replace(fanins=[k + base for k in table.fanins]) if base else table
                )
            for after, state, latch, line in model.latches:
                control = None if latch.control is None else model.nets[latch.control] + base
                self.latches.append(_Latch(after + base, state + base, control, latch, line))
                self._claim(state + base, line)
            pending += reversed(list(self._instances(model, base)))

    def _instances(self, parent: Model, base: int) -> Iterator[tuple[Model, int]]:
        for name, pins, line in parent.instances:
            model = self.library.get(name)
            if model is None or model.blackbox:
                cause = "is a black box" if model else "is not in this file"
                raise self.source.error(f"model {quoted(name)} {cause}; map it to .names tables first", line)
            inner = len(self.names)
            self.names += model.nets
            for formal, actual in pins:
                if formal in model.inputs:
                    self._drive(model.nets[formal] + inner, Table.wire(actual + base, line))
                elif formal in model.outputs:
                    self._drive(actual + base, Table.wire(model.nets[formal] + inner, line))
                else:
                    hint = near(formal, [*model.inputs, *model.outputs])
                    raise self.source.error(
                        f"model {quoted(name)} has no port {quoted(formal)}; {hint}", line
                    )
            yield model, inner

    def _claim(self, net: int, line: int) -> None:
        if net in self.driven:
            first, line = sorted((self.driven[net], line))
            cause = f"net {quoted(self.names[net])} is driven twice, here and on line {first}"
            raise self.source.error(cause, line)
        self.driven[net] = line

    def _drive(self, net: int, table: Table) -> None:
        self._claim(net, table.line)
        self.tables[net] = table

    def build(self, aig: Aig, leaves: dict[int, int]) -> dict[int, int]:
        """The literal of every net that is used. An undriven one is a new input, for now."""
        values = dict(leaves)

        def value(net: int, line: int) -> int:
            if net not in values:
                values[net] = _IMPLICIT[self.names[net]] if self.names[net] in _IMPLICIT else aig.add_input()
                if values[net] > TRUE:
                    self.undriven[values[net]] = (net, line)
            return values[net]

        try:
            for net in in_order({net: table.fanins for net, table in self.tables.items()}):
                fanins, rows, line = self.tables[net]
                lits = [value(fanin, line) for fanin in fanins]
                cubes = [cube(aig, lits, row[:-1]) for row in rows]
                lit = cubes[0] if len(cubes) == 1 else aig.any_(cubes)
                values[net] = lit ^ (bool(rows) and rows[0][-1] == "0")
        except CycleError as cycle:
            cause = f"combinational cycle through {listed(self.names[net] for net in cycle.args)}"
            raise self.source.error(cause, self.tables[cycle.args[0]].line) from None
        for name, line in self.top.outputs.items():
            value(self.top.nets[name], line)
        for latch in self.latches:
            value(latch.next, latch.line)
        return values

    def check_driven(self, aig: Aig, roots: list[int]) -> None:
        """An undriven net is an error if it reaches `roots`. Yosys leaves harmless ones behind."""
        if not self.undriven:
            return
        for lit in aig.support(roots):
            if lit in self.undriven:
                net, line = self.undriven[lit]
                hint = near(self.names[net], dict.fromkeys(self.names[other] for other in self.driven))
                raise self.source.error(f"net {quoted(self.names[net])} is undefined; {hint}", line)
        nets, lines = zip(*self.undriven.values(), strict=True)
        names = listed(self.names[net] for net in nets)
        self.source.warn(f"{counted(len(nets), 'undefined net')} that no output needs: {names}", lines[0])

    def origin(self, net: int) -> int:
        """Follow a net of an instance back through its ports."""
        while net >= len(self.top.nets) and net in self.tables and self.tables[net].rows == ["11"]:
            net = self.tables[net].fanins[0]
        return net


def _add_registers(network: ParsedFile, flat: _Flat, values: dict[int, int]) -> None:
    """Latches keep their nets' names. A clock that logic makes is kept alive as an output."""
    if not flat.latches:
        return
    space, names = Namespace(flat.top.nets), dict(enumerate(flat.top.nets))

    def name(net: int, line: int) -> str:
        if net not in names:
            names[net] = space.invent(flat.names[net])
        return flat.source.port_name(names[net], line)

    for after, state, control, latch, line in flat.latches:
        clock = None
        if control is not None:
            control = flat.origin(control)
            clock = name(control, line)
            if control in flat.tables and clock not in flat.top.outputs and clock not in network.roles:
                network.outputs.append((clock, values[control]))
                network.roles[clock] = "clock"
        latch = replace(latch, control=clock, net=name(after, line))
        network.registers.append(Register(name(state, line), values[state], values[after], latch, line))


def _care(source: Source, library: dict[str, Model], exdc: Model, network: ParsedFile) -> list[int]:
    """Where each output and next state matters. A net that is both is free only as an output."""
    known = dict(network.inputs + network.states)
    outputs = {name: None for name, _ in network.outputs if name not in network.roles}
    nexts = [None if each.latch.net in outputs else each.latch.net for each in network.registers]
    targets = outputs | dict.fromkeys(filter(None, nexts))
    for kind, declared, allowed in (("input", exdc.inputs, known), ("output", exdc.outputs, targets)):
        for name, line in declared.items():
            if name not in allowed:
                cause = f"the design has no {kind} {quoted(name)} for .exdc; {near(name, allowed)}"
                raise source.error(cause, line)
    flat = _Flat(source, library, exdc)
    if flat.latches:
        raise source.error("expected no .latch in an .exdc network", flat.latches[0].line)
    leaves = {net: known[name] for name, net in exdc.nets.items() if name in known and net not in flat.tables}
    values = flat.build(network.aig, leaves)
    names = exdc.outputs or [name for name in outputs if exdc.nets.get(name) in flat.tables]
    free: dict[str | None, int] = {name: values[exdc.nets[name]] for name in names}
    flat.check_driven(network.aig, list(free.values()))
    ends = [name if name in outputs else None for name, _ in network.outputs] + nexts
    return [free.get(name, FALSE) ^ 1 for name in ends]


def _decoded(network: ParsedFile) -> ParsedFile:
    """Undo the writer's escapes."""

    def register(old: Register) -> Register:
        control, net = (name and unquote(name) for name in (old.latch.control, old.latch.net))
        return replace(old, name=unquote(old.name), latch=replace(old.latch, control=control, net=net))

    return replace(
        network,
        inputs=[(unquote(name), lit) for name, lit in network.inputs],
        outputs=[(unquote(name), lit) for name, lit in network.outputs],
        registers=list(map(register, network.registers)),
        roles={unquote(name): role for name, role in network.roles.items()},
        name=unquote(network.name),
    )
