"""Give a flattened model its ports, its clocks, its latches and the don't-cares of its `.exdc`."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import partial

from aigsynth.formats.blif import cells
from aigsynth.formats.blif.flatten import IMPLICIT, Flat, top_model
from aigsynth.formats.blif.syntax import Model, models
from aigsynth.formats.names import ENCODED, Namespace, near
from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.source import Source, counted, listed, quoted
from aigsynth.logic.graph import FALSE, Aig


def parse(source: Source) -> ParsedFile:
    library = models(source)
    for model in library.values():
        for part in filter(None, (model, model.exdc)):
            cells.expand(source, library, part)
    return flattened(source, library)


def flattened(source: Source, library: dict[str, Model]) -> ParsedFile:
    """The logic of the top model. Other netlist formats are read as models too, and come through here."""
    top = top_model(source, library)
    if top.blackbox:
        raise source.error(f"model {quoted(top.name)} is a black box, with no logic", top.line)
    network = ParsedFile(Aig(), [], [], name=top.name)
    aig, flat = network.aig, Flat(source, library, top)
    network.inputs = [(name, aig.add_input()) for name in top.inputs]
    clocks = {name: aig.add_input() for name in top.clocks if top.nets[name] not in flat.driven}
    leaves = {top.nets[name]: lit for name, lit in [*network.inputs, *clocks.items()]}
    leaves |= {latch.state: aig.add_input() for latch in flat.latches}
    leaves |= dict.fromkeys(_undriven_outputs(network, flat), FALSE)
    values = flat.build(aig, leaves)
    network.outputs = [(name, values[top.nets[name]]) for name in top.outputs]
    _add_registers(network, flat, values)
    roots = [lit for _, lit in network.outputs] + [each.next for each in network.registers]
    flat.check_driven(aig, roots)
    _add_clocks(network, clocks, roots)
    if top.exdc:
        network.care = _care(source, library, top.exdc, network)
    return network.decoded() if source.text.startswith(ENCODED) else network


def _add_clocks(network: ParsedFile, clocks: dict[str, int], roots: list[int]) -> None:
    """A net that only `.clock` declares is an input if logic reads it, and otherwise stays a bare clock."""
    read = set(network.aig.support(roots)) if clocks else set()
    for name, lit in clocks.items():
        if lit in read:
            network.inputs.append((name, lit))
        else:
            network.roles[name] = "clock"


def _undriven_outputs(network: ParsedFile, flat: Flat) -> list[int]:
    """The outputs that a design may take as 0. In a file that is not intact they stay errors."""
    top, given = flat.top, {*IMPLICIT, *flat.top.clocks}
    names = [name for name in top.outputs if top.nets[name] not in flat.driven and name not in given]
    if not names or not top.intact:
        return []
    first, line = names[0], top.outputs[names[0]]
    warning = f"{counted(len(names), 'output')} with no driver, taken as 0: {listed(names)}"
    network.undriven = flat.undefined(top.nets[first], line)
    network.remarks.append(flat.source.error(warning, line))
    return [top.nets[name] for name in names]


def _add_registers(network: ParsedFile, flat: Flat, values: dict[int, int]) -> None:
    """Latches keep their nets' names. A clock or a control that logic makes is kept alive as an output."""
    if not flat.latches:
        return
    space, names = Namespace(flat.top.nets), dict(enumerate(flat.top.nets))

    def name(net: int, line: int | None) -> str:
        if " " in flat.names[net]:  # The reader made this net up.
            return ""
        if net not in names:
            names[net] = space.invent(flat.names[net])
        return flat.source.port_name(names[net], line)

    def literal(net: int) -> int:
        if net not in values:  # This is a clock that nothing drives.
            values[net] = network.aig.add_input()
        return values[net]

    ports = {flat.top.nets[port] for port, _ in network.inputs + network.outputs}
    ports |= {latch.state for latch in flat.latches}
    for inner in flat.latches:
        latch, line = replace(inner.map(flat.origin), next=inner.next), inner.line
        for net in latch.steering:
            if net not in ports and (net in flat.tables or net in (latch.next, *latch.control_signals)):
                ports.add(net)
                network.outputs.append((name(net, line), values[net]))
                network.roles[name(net, line)] = "clock"
        named = latch.map(partial(name, line=line))
        network.registers.append(replace(latch.map(literal), name=named.state, named=named))


def _care(source: Source, library: dict[str, Model], exdc: Model, network: ParsedFile) -> list[int]:
    """Where each output and next state matters. A net that is both is free only as an output."""
    known = dict(network.inputs + network.states)
    outputs = {name: None for name, _ in network.outputs if name not in network.roles}
    nets = (each.named.next if each.named else None for each in network.registers)
    nexts = [None if net in outputs else net for net in nets]
    targets = outputs | dict.fromkeys(filter(None, nexts))
    for kind, declared, allowed in (("input", exdc.inputs, known), ("output", exdc.outputs, targets)):
        for name, line in declared.items():
            if name not in allowed:
                cause = f"the design has no {kind} {quoted(name)} for .exdc; {near(name, allowed)}"
                raise source.error(cause, line)
    flat = Flat(source, library, exdc)
    if flat.latches:
        raise source.error("expected no .latch in an .exdc network", flat.latches[0].line)
    leaves = {net: known[name] for name, net in exdc.nets.items() if name in known and net not in flat.tables}
    values = flat.build(network.aig, leaves)
    names = exdc.outputs or [name for name in outputs if exdc.nets.get(name) in flat.tables]
    free: dict[str | None, int] = {name: values[exdc.nets[name]] for name in names}
    flat.check_driven(network.aig, list(free.values()))
    _warn_unused(flat, names, targets)
    ends = [name if name in outputs else None for name, _ in network.outputs] + nexts
    return [free.get(name, FALSE) ^ 1 for name in ends]


def _warn_unused(exdc: Flat, used: Iterable[str], targets: Collection[str]) -> None:
    """A table of the `.exdc` that frees nothing most likely has the wrong name."""
    read = {net for table in exdc.tables.values() for net in table.fanins}
    read |= {exdc.top.nets[name] for name in used}
    for net, table in exdc.top.tables:
        if net not in read and (name := exdc.names[net]) not in IMPLICIT:
            hint = "list it under the .outputs of the .exdc" if name in targets else near(name, targets)
            cause = f"nothing uses the .exdc table {quoted(name)}, so it frees no output; {hint}"
            exdc.source.warn(cause, table.line)
            return
