"""The option -reset: follow the reset from the outermost selected modules down into the others.

A module inside another is reset first only if each instance has the parent's reset wired to one port, and
its clocks wired to the parent's ports. A port that merely has the same name may be anything.
"""

from collections.abc import Mapping
from functools import cache

from aigsynth.rtl.netlist.nets import Netlist, Node
from aigsynth.rtl.netlist.registers import clock_edge
from aigsynth.rtl.netlist.rtlil import plain
from aigsynth.runtime import log
from aigsynth.sequential.resets import active_level, parse_reset, settled_counts
from aigsynth.yosys.dontcare.states import States


def assign_resets(modules: Mapping[str, States], text: str) -> None:
    """Set `reset` in each of the selected modules that gets the reset which the user's text names."""
    users: dict[str, list[tuple[str, Node]]] = {name: [] for name in modules}
    for parent, states in modules.items():
        for node in states.netlist.nodes:
            users.get(node.type, []).append((parent, node))
    outermost = {name: _input_names(states.netlist) for name, states in modules.items() if not users[name]}
    offered = {port: net for ports in outermost.values() for port, net in ports.items()}
    port, level = parse_reset(text, offered)

    @cache
    def wired(name: str) -> tuple[int | None, frozenset[int]]:
        """The net of the reset in a module, and the inputs that come straight from outermost ports."""
        netlist = modules[name].netlist
        if name in outermost:
            return outermost[name].get(port), frozenset(netlist.inputs)
        resets, direct = set(netlist.inputs), set(netlist.inputs)
        for parent, node in users[name]:
            (reset, ports), sources = wired(parent), _sources(netlist, node)
            resets = {net for net in resets if reset is not None and sources.get(net) == reset}
            direct = {net for net in direct if sources.get(net) in ports}
        clocks = {edge[0] for node in netlist.nodes if (edge := clock_edge(node))} & netlist.inputs
        return min(resets, default=None) if clocks <= direct else None, frozenset(direct)

    nets = {name: net for name in modules if (net := wired(name)[0]) is not None}
    if level is None:
        models = [(modules[name].model, modules[name].flops, net) for name, net in nets.items()]
        level = active_level(port, [settled_counts(m.aig, flops, m[net].value) for m, flops, net in models])
    log.note(f"The reset is {port} = {level:d}, applied first.")
    for name, states in modules.items():
        states.feeds_parent = name not in outermost
        if name in nets:
            states.reset = nets[name], level
        elif states.flops:
            log.note(f"Module {states.netlist.module.title} is not known to get that reset.")


def _input_names(netlist: Netlist) -> dict[str, int]:
    ports = [wire for wire in netlist.module.ports if wire.direction == "input"]
    return {
        plain(wire.name) + wire.subscript(index): net
        for wire in ports
        for index, net in enumerate(netlist.nets(wire.pins))
    }


def _sources(child: Netlist, instance: Node) -> dict[int, int]:
    """For the input nets of a module, the parent's nets that an instance connects them to."""
    sources: dict[int, int] = {}
    for wire in child.module.ports:
        sources.update(zip(child.nets(wire.pins), instance.ports.get(plain(wire.name), ()), strict=False))
    return sources
