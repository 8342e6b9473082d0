"""Read the bytes that a writer gave, so that they can be checked before anyone gets them.

No writer's code runs here. Every writer keeps the order of the ports, so each port must stand in
its place, and be called by its name or by a spelling that a format may have forced on it.
"""

from collections.abc import Sequence

from aigsynth.formats.names import is_spelling
from aigsynth.formats.parsed import ParsedFile, Port
from aigsynth.formats.reading import PARSERS
from aigsynth.formats.source import decode, quoted
from aigsynth.model.circuit import Circuit
from aigsynth.model.errors import InputError

_AIGER_SECTIONS = (None, "bad", "constraint")


def read_back(data: bytes, extension: str, like: Circuit) -> Circuit:
    """The logic that `data` holds, with the ports and latches of `like`, the circuit that was written.

    Raises InputError if the file cannot be read, or if its ports or latches are not those of `like`.
    The logic itself is left for the caller to compare.
    """
    source = decode(data, "<result>." + extension.lower().removeprefix("."))
    kind = source.named_format()
    if kind is None or kind not in PARSERS:
        raise InputError(f"no format with the extension {quoted(extension)} is written")
    found = PARSERS[kind](source)
    if found.care is not None and found.care.count(1) < len(found.care):
        raise InputError("the file has don't-cares")
    # Verilog gets a further input for each clock that the circuit does not have as a port.
    inputs = found.inputs[: len(like.primary_inputs)] if kind == "verilog" else found.inputs
    _check_names("input", inputs, [name for name, _ in like.primary_inputs])
    _check_names("latch", found.states, [name for name, _ in like.states])
    leaves = [lit for _, lit in inputs + found.states]
    roots = _outputs(found, like, kind)
    if kind != "dot":
        _check_latches(found, like, kind, leaves, roots)
    ends = [roots[k] for k in range(len(like.primary_outputs))] + [each.next for each in found.registers]
    if added := {lit for _, lit in found.inputs[len(inputs) :]}:
        clocks = {each.latch.control for each in found.registers}
        is_stray = not clocks.issuperset(name for name, _ in found.inputs[len(inputs) :])
        if is_stray or not added.isdisjoint(found.aig.support(ends)):
            raise InputError("the file has an input that is not the circuit's")
    return like.with_logic(found.aig, leaves, ends)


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
    """Compare what the format can say of each latch. The logic of each gated clock joins `roots`."""
    nets = dict(found.outputs) | dict(found.inputs + found.states)
    inputs = dict(zip(like.inputs, leaves, strict=True))
    outputs = {name: k for k, (name, _) in enumerate(like.primary_outputs)}
    own = set(leaves)
    for register, wanted in zip(found.registers, like.latches, strict=True):
        latch, name = register.latch, quoted(register.name)
        # Only BLIF tells a start that does not matter from one that is unknown.
        if latch.init != (wanted.init if kind == "blif" or wanted.init < 2 else 3):
            raise InputError(f"latch {name} has the wrong initial value")
        if kind == "aiger":
            continue
        if latch.kind != (wanted.kind or ("re" if kind == "verilog" else None)):
            raise InputError(f"latch {name} is of the wrong kind")
        clock = nets.get(latch.control or "")
        if wanted.control in inputs:
            fits = clock == inputs[wanted.control]
        elif wanted.control in outputs:
            fits = clock is not None and clock == roots.setdefault(outputs[wanted.control], clock)
        elif wanted.control is None and kind == "blif":
            fits = latch.control is None
        else:
            is_added = clock not in own
            fits = is_added and is_spelling(latch.control or "", wanted.control or "clock")
        if not fits:
            raise InputError(f"latch {name} has the wrong clock")
    if len(roots) < len(like.primary_outputs):
        raise InputError("a gated clock of the circuit is not in the file")
