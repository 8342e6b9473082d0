"""Find the memories that are constant tables, such as those that `proc` makes of case statements."""

from collections import defaultdict
from dataclasses import dataclass

from aigsynth.rtl.netlist import rtlil
from aigsynth.rtl.netlist.rtlil import Cell, Module, Pin

_MOST_BITS = 1 << 17
"""A larger table takes seconds only to read as multiplexers, so it stays a memory with unknown contents."""


@dataclass(frozen=True)
class Rom:
    """An asynchronous read from a ROM, with the `ports` of a $bmux. `parts` are the memory's cells."""

    memory: str
    port: str
    """The name of the cell's own data port."""
    ports: dict[str, list[Pin]]
    parts: tuple[Cell, ...]

    @property
    def bits(self) -> int:
        """The size of the table, with its number of words rounded up to a power of two."""
        return len(self.ports["A"])


def find_roms(module: Module) -> dict[str, Rom]:
    """The reads from constant memories, by the name of the reading cell."""
    memories: dict[str, list[Cell]] = defaultdict(list)
    for cell in module.cells.values():
        if cell.type.startswith("$mem") and "MEMID" in cell.parameters:
            memories[rtlil.string(cell.parameters["MEMID"])].append(cell)
    roms = {}
    for memory, parts in memories.items():
        words = _contents(module, memory, parts)
        for cell in parts if words else ():
            prefix = "RD_" if "RD_DATA" in cell.ports else ""
            clocked = f"{prefix}CLK_ENABLE"
            if clocked not in cell.parameters or rtlil.flag(cell.parameters, clocked):
                continue
            address, data = cell.ports[f"{prefix}ADDR"], cell.ports[f"{prefix}DATA"]
            if len(data) == len(words[0]):
                # Like `memory_map`, ignore the address bits that the memory's size has no use for.
                address = address[: len(words).bit_length() - 1]
                ports = {"A": [pin for word in words[: 1 << len(address)] for pin in word], "S": address}
                roms[cell.name] = Rom(memory, f"{prefix}DATA", ports | {"Y": data}, tuple(parts))
    return roms


def _contents(module: Module, memory: str, parts: list[Cell]) -> list[list[Pin]]:
    """The words by address, padded with 'x to a power of two. Empty if they are not constant."""
    whole = parts[0].parameters if "INIT" in parts[0].parameters else None
    if whole:
        shape = {key.lower(): rtlil.number(whole[key]) for key in ("WIDTH", "SIZE", "OFFSET")}
    else:
        shape = {"width": 1, "size": 0, "offset": 0, **module.memories.get(memory, {})}
    width, size, offset = shape["width"], shape["size"], shape["offset"]
    written = any(cell.type.startswith("$memwr") or cell.ports.get("WR_EN") for cell in parts)
    if written or not 0 < width * size <= _MOST_BITS:
        return []
    bits: list[Pin] = list(rtlil.digits(whole["INIT"]) if whole else "x" * width * size)
    inits = [cell for cell in parts if cell.type.startswith("$meminit")]
    for cell in sorted(inits, key=lambda cell: rtlil.number(cell.parameters["PRIORITY"])):
        if not all(isinstance(pin, str) for pins in cell.ports.values() for pin in pins):
            return []
        address = sum(1 << place for place, pin in enumerate(cell.ports["ADDR"]) if pin == "1")
        enable, start = cell.ports.get("EN", ["1"]), (address - offset) * width
        if not 0 <= start <= len(bits) - len(cell.ports["DATA"]):
            return []
        for index, pin in enumerate(cell.ports["DATA"]):
            if enable[index % len(enable)] == "1":
                bits[start + index] = pin
    words: list[list[Pin]] = [["x"] * width] * (1 << (size - 1).bit_length())
    for index in range(size):
        words[(offset + index) % len(words)] = bits[index * width : (index + 1) * width]
    return words
