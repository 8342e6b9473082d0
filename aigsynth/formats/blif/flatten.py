"""From the models of a BLIF file to one flat set of tables and latches, and from those to gates.

Each instance gets its own range of net numbers. The size of the whole is added up first, so that a
hierarchy that would explode costs nothing. The top model is the first one that no other uses.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from aigsynth.errors import InputError
from aigsynth.formats.blif import cells
from aigsynth.formats.blif.syntax import Model, Table
from aigsynth.formats.names import near
from aigsynth.formats.parsed import cube
from aigsynth.formats.source import MAX_GATES, MAX_PORTS, Source, counted, listed, quoted
from aigsynth.logic.dependencies import CycleError, in_order
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.tables import formulas, table_of
from aigsynth.model.mapped import MOST_PINS
from aigsynth.model.register import Register

IMPLICIT = {"$false": FALSE, "$true": TRUE, "$undef": FALSE}
"""Constants that Yosys may use without defining them."""
_PLAIN_ANDS = {"111": (0, 0), "101": (0, 1), "011": (1, 0), "001": (1, 1)}
"""The row of each two-input AND, and which of its inputs it negates."""


def top_model(source: Source, library: dict[str, Model]) -> Model:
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


@dataclass
class Flat:
    """A model with its instances expanded. Net `k` of an instance is `k` plus the instance's base."""

    source: Source
    library: dict[str, Model]
    top: Model
    tables: dict[int, Table] = field(default_factory=dict)
    latches: list[Register[int]] = field(default_factory=list)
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
            for latch in model.latches:
                self.latches.append(latch.map(base.__add__))
                self._claim(latch.state + base, latch.line or 0)
            pending += reversed(list(self._instances(model, base)))

    def _instances(self, parent: Model, base: int) -> Iterator[tuple[Model, int]]:
        for name, pins, line in parent.instances:
            model = self.library.get(name)
            if model is None or model.blackbox:
                cause = "is a black box" if model else "is not in this file"
                raise self.source.error(f"model {quoted(name)} {cause}; {cells.advice(name)}", line)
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
        """The literal of every net that is used. An undriven one gets an input; see `check_driven`."""
        values = dict(leaves)

        def value(net: int, line: int) -> int:
            if net not in values:
                values[net] = IMPLICIT[self.names[net]] if self.names[net] in IMPLICIT else aig.add_input()
                if values[net] > TRUE:
                    self.undriven[values[net]] = (net, line)
            return values[net]

        # Most files define each net before its use, and are mostly two-input ANDs. Those need no search.
        waiting: dict[int, list[int]] = {}
        for net, (fanins, rows, _) in self.tables.items():
            signs = _PLAIN_ANDS.get(rows[0]) if len(rows) == 1 else None
            if signs and fanins[0] in values and fanins[1] in values:
                values[net] = aig.and_(values[fanins[0]] ^ signs[0], values[fanins[1]] ^ signs[1])
            else:
                waiting[net] = fanins
        try:
            for net in in_order(waiting):
                fanins, rows, line = self.tables[net]
                lits = [value(fanin, line) for fanin in fanins]
                cubes = [cube(aig, lits, row[:-1]) for row in rows]
                lit = cubes[0] if len(cubes) == 1 else aig.any_(cubes)
                if self.source.library is not None and len(lits) <= MOST_PINS:
                    # A LUT gets the ANDs that it had when it was written, which leaves nothing to prove.
                    lit = formulas.build(aig, table_of(rows, len(lits)), lits)
                values[net] = lit ^ (bool(rows) and rows[0][-1] == "0")
        except CycleError as cycle:
            cause = f"combinational cycle through {listed(self.names[net] for net in cycle.args)}"
            raise self.source.error(cause, self.tables[cycle.args[0]].line) from None
        for name, line in self.top.outputs.items():
            value(self.top.nets[name], line)
        for latch in self.latches:
            # Only the clock may do without a driver.
            for net in (latch.next, *latch.control_signals):
                value(net, latch.line or 0)
        return values

    def check_driven(self, aig: Aig, roots: list[int]) -> None:
        """An undriven net is an error if it reaches `roots`. Yosys leaves harmless ones behind."""
        if not self.undriven:
            return
        for lit in aig.support(roots):
            if lit in self.undriven:
                raise self.undefined(*self.undriven[lit])
        nets, lines = zip(*self.undriven.values(), strict=True)
        names = listed(self.names[net] for net in nets)
        self.source.warn(f"{counted(len(nets), 'undefined net')} that no output needs: {names}", lines[0])

    def undefined(self, net: int, line: int) -> InputError:
        hint = near(self.names[net], dict.fromkeys(self.names[other] for other in self.driven))
        return self.source.error(f"net {quoted(self.names[net])} is undefined; {hint}", line)

    def origin(self, net: int) -> int:
        """Follow a net of an instance back through its ports."""
        while net >= len(self.top.nets) and net in self.tables and self.tables[net].rows == ["11"]:
            net = self.tables[net].fanins[0]
        return net
