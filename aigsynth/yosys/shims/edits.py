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

    for line in patch:
        match line:
            case ["module", name]:
                module = design.module(name) if design.has(name) else design.addModule(name)
            case ["port", other, name, side]:
                wire = module.addWire(name, design.module(other).wire(name))
                wire.port_input, wire.port_output = side == "input", side == "output"
                module.fixup_ports()
            case ["wire", name, *width]:
                module.addWire(name, int(width[0]) if width else 1)
            case ["not", name, y, a]:
                module.addNotGate(name, bit(a), bit(y))
            case ["and", name, y, a, b]:
                module.addAndGate(name, bit(a), bit(b), bit(y))
            case ["cell", name, kind]:
                module.addCell(name, kind)
            case ["parameter", cell, name, digits]:
                module.cell(cell).setParam(name, yosys.Const.from_string(digits))
            case ["bind", cell, port, *bits]:
                signal = yosys.SigSpec()
                for word in bits:
                    signal.append(bit(word))
                module.cell(cell).setPort(port, signal)
            case ["connect", left, right]:
                module.connect(yosys.SigSpec(bit(left), 1), yosys.SigSpec(bit(right), 1))
            case ["pin", cell, port, index, word]:
                signal = yosys.SigSpec(module.cell(cell).getPort(port))
                signal.replace(int(index), yosys.SigSpec(bit(word), 1))
                module.cell(cell).setPort(port, signal)
            case ["remove", cell]:
                module.remove(module.cell(cell))
            case ["forget", memory]:
                module.remove(module.memories[memory])
            case ["attribute", wire, name, digits]:
                # pyosys hands out a copy of the attributes.
                attributes = module.wire(wire).attributes
                attributes[yosys.IdString(name)] = yosys.Const.from_string(digits)
                module.wire(wire).attributes = attributes
            case ["attribute", wire, name]:
                module.wire(wire).set_bool_attribute(name, False)
            case ["probe", name, kind, other, cell]:
                module.addCell(name, kind).parameters = design.module(other).cell(cell).parameters
            case ["retype", cell, kind]:
                module.cell(cell).type = yosys.IdString(kind)
                for name in list(module.cell(cell).parameters):
                    module.cell(cell).unsetParam(name)
            case ["freeze"]:
                module = _freeze(module, design)
            case ["drop"]:
                design.remove(module)
            case _:
                raise ValueError(f"'{' '.join(line)}' is no edit")


def _freeze(module: Any, design: Any) -> Any:
    """Put a plain copy in a module's place. It has no source from which Yosys could build it again."""
    name, copy = module.name.str(), design.addModule("$aigsynth$frozen")
    module.cloneInto(copy)
    design.remove(module)
    design.rename(copy, name)
    return copy
