"""Apply the lines of a patch to a design of pyosys. `yosys/patch.py` says what each verb means."""

from typing import Any

from pyosys import libyosys as yosys

VERBS = frozenset(
    {"module", "port", "wire", "not", "and", "cell", "parameter", "bind", "connect", "pin", "remove"}
    | {"forget", "attribute", "probe", "retype", "freeze", "drop"}
)


def apply(patch: list[list[str]], design: Any) -> None:
    module: Any = None

    def bit(word: str) -> Any:
        index, _, wire = word.partition(":")
        return yosys.SigBit(module.wire(wire), int(index)) if wire else yosys.SigBit(word == "1")

    for verb, *w in patch:
        if verb == "module":
            module = design.module(w[0]) if design.has(w[0]) else design.addModule(w[0])
        elif verb == "port":
            wire = module.addWire(w[1], design.module(w[0]).wire(w[1]))
            wire.port_input, wire.port_output = w[2] == "input", w[2] == "output"
            module.fixup_ports()
        elif verb == "wire":
            module.addWire(w[0], int(w[1]) if w[1:] else 1)
        elif verb == "not":
            module.addNotGate(w[0], bit(w[2]), bit(w[1]))
        elif verb == "and":
            module.addAndGate(w[0], bit(w[2]), bit(w[3]), bit(w[1]))
        elif verb == "cell":
            module.addCell(w[0], w[1])
        elif verb == "parameter":
            module.cell(w[0]).setParam(w[1], yosys.Const.from_string(w[2]))
        elif verb == "bind":
            signal = yosys.SigSpec()
            for word in w[2:]:
                signal.append(bit(word))
            module.cell(w[0]).setPort(w[1], signal)
        elif verb == "connect":
            module.connect(yosys.SigSpec(bit(w[0]), 1), yosys.SigSpec(bit(w[1]), 1))
        elif verb == "pin":
            signal = yosys.SigSpec(module.cell(w[0]).getPort(w[1]))
            signal.replace(int(w[2]), yosys.SigSpec(bit(w[3]), 1))
            module.cell(w[0]).setPort(w[1], signal)
        elif verb == "remove":
            module.remove(module.cell(w[0]))
        elif verb == "forget":
            module.remove(module.memories[w[0]])
        elif verb == "attribute" and w[2:]:
            # pyosys hands out a copy of the attributes.
            attributes = module.wire(w[0]).attributes
            attributes[yosys.IdString(w[1])] = yosys.Const.from_string(w[2])
            module.wire(w[0]).attributes = attributes
        elif verb == "attribute":
            module.wire(w[0]).set_bool_attribute(w[1], False)
        elif verb == "probe":
            module.addCell(w[0], w[1]).parameters = design.module(w[2]).cell(w[3]).parameters
        elif verb == "retype":
            cell = module.cell(w[0])
            cell.type = yosys.IdString(w[1])
            for name in list(cell.parameters):
                cell.unsetParam(name)
        elif verb == "freeze":
            module = _freeze(module, design)
        elif verb == "drop":
            design.remove(module)


def _freeze(module: Any, design: Any) -> Any:
    """Put a plain copy in a module's place. It has no source from which Yosys could build it again."""
    name, copy = module.name.str(), design.addModule("$aigsynth$frozen")
    module.cloneInto(copy)
    design.remove(module)
    design.rename(copy, name)
    return copy
