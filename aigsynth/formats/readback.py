"""Read the bytes that a writer gave, so that they can be checked before anyone gets them.

No writer's code runs here. Every writer keeps the order of the ports, so each port must stand in
its place, and be called by its name or by a spelling that a format may have forced on it.
"""

from collections.abc import Sequence
from dataclasses import replace

from aigsynth.errors import InputError
from aigsynth.formats.latches import Signal, folded, has_controls, same_controls
from aigsynth.formats.names import is_spelling
from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.reading import parse
from aigsynth.formats.source import decode, quoted
from aigsynth.model.circuit import Circuit, Port, name_registers
from aigsynth.model.mapped import Library
from aigsynth.model.register import NO_INIT

_AIGER_SECTIONS = (None, "bad", "constraint")


def read_back(data: bytes, extension: str, like: Circuit) -> Circuit:
    """The logic that `data` holds, with the ports and latches of `like`, the circuit that was written.

    Raises InputError if the file cannot be read, or if its ports or latches are not those of `like`.
    The logic itself is left for the caller to compare.
    """
    source = decode(data, "<result>." + extension.lower().removeprefix("."))
    if like.mapped:
        source = replace(source, library=Library("", tuple({gate.cell for gate in like.mapped.gates})))
    kind = source.named_format()
    if kind is None:
        raise InputError(f"no format with the extension {quoted(extension)} is written")
    if kind == "aiger" and has_controls(like):
        return _unfolded(read_back(data, extension, folded(like)), like)
    found = parse(source, kind)
    if found.undriven:
        raise found.undriven
    if found.care is not None and found.care.count(1) < len(found.care):
        raise InputError("the file has don't-cares")
    # Verilog gets a further input for each clock that the circuit does not have as a port.
    inputs = found.inputs[: len(like.primary_inputs)] if kind == "verilog" else found.inputs
    _check_names("input", inputs, [name for name, _ in like.primary_inputs])
    _check_names("latch", found.states, [name for name, _ in like.states])
    leaves = [lit for _, lit in inputs + found.states]
    roots = _outputs(found, like, kind)
    if kind != "dot" and (like.latches or like.roles):
        _check_latches(found, like, kind, leaves, roots)
    ends = [roots[k] for k in range(len(like.primary_outputs))] + [each.next for each in found.registers]
    added, clocks = {lit for _, lit in found.inputs[len(inputs) :]}, {each.clock for each in found.registers}
    if added and not (added <= clocks and added.isdisjoint(found.aig.support(ends))):
        raise InputError("the file has an input that is not the circuit's")
    return like.with_logic(found.aig, leaves, ends)


def _unfolded(found: Circuit, like: Circuit) -> Circuit:
    """`like`, with each output flipped where `found` differs from `folded(like)`, as AIGER holds it."""
    aig, plain, xs = like.aig.clone(), folded(like), like.input_lits
    errors = list(map(aig.xor, found.instantiate(aig, xs), plain.instantiate(aig, xs)))
    kept, roots = set(plain.outputs), list(like.roots)
    for k, error in zip((k for k, name in enumerate(like.outputs) if name in kept), errors, strict=True):
        roots[k] = aig.xor(roots[k], error)
    return like.with_logic(aig, xs, roots)


def _check_names(what: str, ports: Sequence[Port], names: Sequence[str]) -> None:
    if len(ports) != len(names):
        raise InputError(f"the {what} count is {len(ports):,}; expected {len(names):,}")
    for (written, _), name in zip(ports, names, strict=True):
        if written != name and not is_spelling(written, name):
            raise InputError(f"expected the {what} {quoted(name)}, found {quoted(written)}")


def _outputs(found: ParsedFile, like: Circuit, kind: str) -> dict[int, int]:
    """The literal of each output of `like` that is a port of the file, by its position."""
    roles = [like.roles.get(name) for name, _ in like.primary_outputs]
    ports = [port for port in found.outputs if found.roles.get(port[0]) != "clock"]
    order = [k for k, role in enumerate(roles) if role != "clock" or kind == "dot"]
    if kind == "aiger":
        order.sort(key=lambda k: _AIGER_SECTIONS.index(roles[k]))
        if [found.roles.get(name) for name, _ in ports] != [roles[k] for k in order]:
            raise InputError("the file's outputs, bad states and constraints are not the circuit's")
    _check_names("output", ports, [like.outputs[k] for k in order])
    return {k: lit for k, (_, lit) in zip(order, ports, strict=True)}


def _check_latches(
    found: ParsedFile, like: Circuit, kind: str, leaves: list[int], roots: dict[int, int]
) -> None:
    """Compare what the format can say of each latch. The logic of gated clocks and controls joins `roots`."""
    latches, unnamed = name_registers(found.inputs, found.outputs, found.registers)
    constants: list[tuple[Signal, int]] = [(False, 0), (True, 1)]
    nets = dict([*constants, *found.outputs, *unnamed, *found.inputs, *found.states])
    known = dict([*constants, *zip(like.inputs, leaves, strict=True)])
    outputs = {name: k for k, (name, _) in enumerate(like.primary_outputs)}
    own = set(leaves)

    def is_same(signal: Signal, wanted: Signal) -> bool:
        lit = nets.get(signal)
        if wanted in known:
            return lit == known[wanted]
        if isinstance(wanted, str) and wanted in outputs:
            return lit is not None and lit == roots.setdefault(outputs[wanted], lit)
        if wanted is None and kind == "blif":
            return signal is None
        return lit not in own and is_spelling(str(signal), str(wanted or "clock"))

    for latch, wanted in zip(latches, like.latches, strict=True):
        name = quoted(latch.name)
        # Only BLIF tells a start that does not matter from one that is unknown.
        if latch.init != (wanted.init if kind == "blif" or wanted.initial is not None else NO_INIT):
            raise InputError(f"latch {name} has the wrong initial value")
        if kind == "aiger":
            continue
        if latch.kind != (wanted.kind or ("re" if kind == "verilog" else None)):
            raise InputError(f"latch {name} is of the wrong kind")
        if not is_same(latch.clock, wanted.clock):
            raise InputError(f"latch {name} has the wrong clock")
        if not same_controls(latch, wanted, is_same):
            raise InputError(f"latch {name} has the wrong enable, set or reset")
    bare = {name for name, role in like.roles.items() if role == "clock"}.difference(like.outputs)
    if kind == "blif" and not bare <= found.roles.keys():
        raise InputError("a clock of the circuit is not declared in the file")
    if len(roots) < len(like.primary_outputs):
        raise InputError("a gated clock of the circuit is not in the file")
