"""A cover that takes no search: one gate for each AND, and the inverters that this leaves to add."""

from aigsynth.model.circuit import Circuit
from aigsynth.model.mapped import INVERTER, Gate, GateType, Library, Mapped


def plain_cover(circuit: Circuit, library: Library | None) -> Mapped:
    """Without a library, the gates are LUTs."""
    inverter = library.cheapest[0] if library else INVERTER
    cells = library.cheapest if library else [GateType(1 << row) for row in range(4)]
    # Each of these has one row that differs from the other three.
    choices = [cell for cell in cells if cell.table.bit_count() % 2 and len(cell.pins) in (0, 2)]
    gates: list[Gate] = []
    nets = {0: 0, 1: 1, **{lit: 1 + lit // 2 for lit in circuit.input_lits}}

    def add(lit: int, cell: GateType, fanins: list[int]) -> None:
        gates.append(Gate(cell, tuple(map(net, fanins))))
        nets[lit] = 1 + len(circuit.inputs) + len(gates)

    def net(lit: int) -> int:
        if lit not in nets:
            add(lit, inverter, [lit ^ 1])
        return nets[lit]

    def wiring(cell: GateType, node: int) -> tuple[int, GateType, list[int]]:
        """The literal that the cell gives of this AND, and those that it reads for that."""
        is_negated = cell.table.bit_count() == 3
        row = (cell.table ^ (0b1111 * is_negated)).bit_length() - 1
        left, right = circuit.aig.left[node], circuit.aig.right[node]
        return 2 * node + is_negated, cell, [left ^ 1 ^ (row & 1), right ^ 1 ^ (row >> 1)]

    def area(way: tuple[int, GateType, list[int]]) -> float:
        return way[1].area + inverter.area * sum(lit not in nets for lit in way[2])

    for node in circuit.gates:
        add(*min((wiring(cell, node) for cell in choices), key=area))
    outputs = [net(root) for root in circuit.roots]
    return Mapped(len(circuit.inputs), gates, outputs)
