"""Read and write RTLIL, as Yosys dumps it.

The pass gets its design as RTLIL because dumping it changes nothing, while `write_json` sorts the design,
which alters what later passes make of it. The reader trusts its input. Of processes it only notes that a
module has some.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter

Pin = tuple[str, int] | str
"""One bit of a wire, counted from 0, or a constant such as "1" or "x"."""


@dataclass
class Wire:
    name: str
    width: int = 1
    direction: str | None = None
    position: int = 0
    offset: int = 0
    upto: bool = False
    attributes: dict[str, str] = field(default_factory=dict)
    signed: bool = False

    @property
    def pins(self) -> list[Pin]:
        return [(self.name, index) for index in range(self.width)]

    def subscript(self, index: int) -> str:
        """What follows the wire's name when the designer writes this bit."""
        if self.width == 1 and not self.offset:
            return ""
        return f"[{self.offset + (self.width - 1 - index if self.upto else index)}]"


@dataclass
class Cell:
    type: str
    name: str
    ports: dict[str, list[Pin]] = field(default_factory=dict)
    parameters: dict[str, str] = field(default_factory=dict)
    attributes: dict[str, str] = field(default_factory=dict)


@dataclass
class Module:
    """Names keep their leading `\\` or `$`, but for those of cells' ports, parameters and attributes."""

    name: str
    wires: dict[str, Wire] = field(default_factory=dict)
    cells: dict[str, Cell] = field(default_factory=dict)
    memories: dict[str, dict[str, int]] = field(default_factory=dict)
    connections: list[tuple[Pin, Pin]] = field(default_factory=list)
    attributes: dict[str, str] = field(default_factory=dict)
    has_processes: bool = False
    parameters: dict[str, str] = field(default_factory=dict)
    memory_attributes: dict[str, dict[str, str]] = field(default_factory=dict)

    @property
    def ports(self) -> list[Wire]:
        return sorted((wire for wire in self.wires.values() if wire.direction), key=attrgetter("position"))

    @property
    def outputs(self) -> list[Wire]:
        """The output and inout ports."""
        return [wire for wire in self.ports if wire.direction != "input"]

    @property
    def members(self) -> set[str]:
        return {*self.wires, *self.cells, *self.memories}

    @property
    def title(self) -> str:
        """The name for messages. That of a derived module shows its parameters, as in `pick #(W=4)`."""
        if not self.name.startswith("$paramod"):
            return plain(self.name)
        values = ", ".join(f"{name}={value}" for name, value in self.parameters.items())
        return plain(origin(self.name)) + (f" #({values})" if values else "")

    @property
    def is_box(self) -> bool:
        return flag(self.attributes, "blackbox") or flag(self.attributes, "whitebox")


def plain(name: str) -> str:
    return name.removeprefix("\\")


def origin(name: str) -> str:
    """The module from whose source the module of this name is derived, or else the name itself."""
    name = name.partition("$interfaces$")[0]
    return "\\" + name.split("\\")[1] if name.startswith("$paramod") and "\\" in name else name


def digits(constant: str) -> str:
    """The bits of a constant, lowest first."""
    width, quote, bits = constant.partition("'")
    if not quote:
        return format(int(constant) & 0xFFFFFFFF, "032b")[::-1]
    bits = bits.removeprefix("s")
    return bits[::-1].ljust(int(width), bits[0] if bits[:1] in ("x", "z") else "0")[: int(width)]


def number(constant: str) -> int:
    if "'" not in constant:
        return int(constant)
    return sum(1 << index for index, digit in enumerate(digits(constant)) if digit == "1")


def string(constant: str) -> str:
    def unescape(match: re.Match[bytes]) -> bytes:
        code = match[1]
        return bytes([int(code, 8)]) if len(code) == 3 else {b"n": b"\n", b"t": b"\t"}.get(code, code)

    quoted = constant[1:-1].encode(errors="surrogateescape")
    return re.sub(rb"\\([0-3][0-7]{2}|.)", unescape, quoted).decode(errors="surrogateescape")


def flag(attributes: Mapping[str, str], name: str) -> bool:
    """Whether an attribute or a parameter is there and is not zero."""
    value = attributes.get(name, "0")
    return value.startswith('"') or "1" in digits(value)


def read(text: str) -> dict[str, Module]:
    modules: dict[str, Module] = {}
    module, cell = Module(""), Cell("", "")
    attributes: dict[str, str] = {}
    in_process = False
    for line in text.split("\n"):
        keyword, _, rest = line.lstrip(" ").partition(" ")
        nested = line.startswith("    ")
        in_process = keyword == "process" or (in_process and nested)
        if in_process:
            module.has_processes = True
        elif keyword == "attribute":
            name, _, value = rest.partition(" ")
            attributes[plain(name)] = value
            continue
        elif keyword == "module":
            module = modules[rest] = Module(rest, attributes=attributes)
        elif keyword == "wire":
            wire = _wire(rest.split(" "), attributes)
            module.wires[wire.name] = wire
        elif keyword == "memory":
            *words, name = rest.split(" ")
            module.memories[name] = dict(zip(words[::2], map(int, words[1::2]), strict=True))
            module.memory_attributes[name] = attributes
        elif keyword == "cell":
            kind, name = rest.split(" ")
            cell = module.cells[name] = Cell(kind, name, attributes=attributes)
        elif keyword == "parameter" and nested:
            name, _, value = re.sub(r"^([a-z]+ )+", "", rest).partition(" ")
            cell.parameters[plain(name)] = value
        elif keyword == "parameter":
            name, _, value = rest.partition(" ")
            module.parameters[plain(name)] = value
        elif keyword == "connect" and nested:
            name, *words = rest.split(" ")
            cell.ports[plain(name)] = _signal(words[::-1], module)
        elif keyword == "connect":
            words = rest.split(" ")[::-1]
            module.connections += zip(_signal(words, module), _signal(words, module), strict=True)
        attributes = {}
    return modules


def _wire(words: list[str], attributes: dict[str, str]) -> Wire:
    wire = Wire(words.pop(), upto="upto" in words, attributes=attributes, signed="signed" in words)
    for word, value in pairwise(words):
        if word in ("width", "offset"):
            setattr(wire, word, int(value))
        elif word in ("input", "output", "inout"):
            wire.direction, wire.position = word, int(value)
    return wire


def _signal(words: list[str], module: Module) -> list[Pin]:
    """Take one signal off `words`, which are in reverse order."""
    word = words.pop()
    if word == "{":
        parts = []
        while words[-1] != "}":
            parts.append(_signal(words, module))
        words.pop()
        return [pin for part in reversed(parts) for pin in part]
    if word not in module.wires:
        return list(digits(word))
    if words and words[-1].startswith("["):
        high, _, low = words.pop()[1:-1].partition(":")
        return [(word, index) for index in range(int(low or high), int(high) + 1)]
    return module.wires[word].pins


def write(module: Module) -> Iterator[str]:
    """The lines of a module, with all that bears on its size after synthesis."""

    def signal(pins: list[Pin]) -> str:
        words = (f"1'{pin}" if isinstance(pin, str) else f"{pin[0]} [{pin[1]}]" for pin in reversed(pins))
        return f"{{ {' '.join(words)} }}"

    def escaped(name: str) -> str:
        return name if name.startswith("$") else f"\\{name}"

    yield f"module {module.name}"
    for wire in module.wires.values():
        yield from (f"attribute {escaped(name)} {value}" for name, value in wire.attributes.items())
        port = f"{wire.direction} {wire.position} " if wire.direction else ""
        yield f"wire width {wire.width} {port}{wire.name}"
    for name, shape in module.memories.items():
        yield f"memory {''.join(f'{key} {value} ' for key, value in shape.items())}{name}"
    for cell in module.cells.values():
        yield from (f"attribute {escaped(name)} {value}" for name, value in cell.attributes.items())
        yield f"cell {cell.type} {cell.name}"
        yield from (f"parameter {escaped(name)} {value}" for name, value in cell.parameters.items())
        yield from (f"connect {escaped(name)} {signal(pins)}" for name, pins in cell.ports.items())
        yield "end"
    yield from (f"connect {signal([left])} {signal([right])}" for left, right in module.connections)
    yield "end"
