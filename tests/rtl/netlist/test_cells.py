"""Our meaning of each cell, with 'x, against what Yosys's `sat` gives for the same inputs."""

import random
import re
from functools import reduce

from helpers import evaluate

from aigsynth.logic.simulate import random_patterns, simulate
from aigsynth.model.relation import Relation
from aigsynth.rtl.netlist import cells, rtlil
from aigsynth.rtl.netlist.functions import NetFunctions
from aigsynth.rtl.netlist.nets import Netlist
from aigsynth.rtl.netlist.rtlil import Cell, Module, Wire

UNARY = re.compile(r"\$(pos|not|neg|logic_not|reduce_.*)")
GATE_PORTS = {"BUF": "A", "NOT": "A", "MUX": "ABS", "NMUX": "ABS", "3": "ABC", "4": "ABCD"}
NOT_IN_OLD_YOSYS = {"$buf", "$bwmux", "$bweqx"}


def shape(kind, rng):
    """Random widths for a cell's ports, and parameters to match."""
    a, b, y, s, signed = *(rng.randint(1, 5) for _ in range(3)), rng.randint(1, 3), rng.getrandbits(1)
    if kind.startswith("$_"):
        return dict.fromkeys(GATE_PORTS.get(kind[2:-1], GATE_PORTS.get(kind[-2], "AB")) + "Y", 1), {}
    table = f"32'{rng.getrandbits(32):032b}"
    # `sat` skips a variable that a cube has in both polarities, so those have a test of their own.
    cubes = "32'" + "".join(rng.choices(["00", "01", "10"], k=16))
    special = {
        "$buf": ({"A": y, "Y": y}, {"WIDTH": y}),
        "$bweqx": (dict.fromkeys("ABY", y), {"WIDTH": y}),
        "$bwmux": (dict.fromkeys("ABSY", y), {"WIDTH": y}),
        "$mux": ({"A": y, "B": y, "S": 1, "Y": y}, {"WIDTH": y}),
        "$pmux": ({"A": y, "B": y * s, "S": s, "Y": y}, {"WIDTH": y, "S_WIDTH": s}),
        "$bmux": ({"A": y << s, "S": s, "Y": y}, {"WIDTH": y, "S_WIDTH": s}),
        "$demux": ({"A": y, "S": s, "Y": y << s}, {"WIDTH": y, "S_WIDTH": s}),
        "$lut": ({"A": 5, "Y": 1}, {"WIDTH": 5, "LUT": table}),
        "$sop": ({"A": 4, "Y": 1}, {"WIDTH": 4, "DEPTH": 4, "TABLE": cubes}),
        "$fa": (dict.fromkeys("ABCXY", y), {"WIDTH": y}),
        "$lcu": ({"P": y, "G": y, "CI": 1, "CO": y}, {"WIDTH": y}),
        "$slice": ({"A": y + s, "Y": y}, {"A_WIDTH": y + s, "Y_WIDTH": y, "OFFSET": s - 1}),
        "$concat": ({"A": a, "B": b, "Y": a + b}, {"A_WIDTH": a, "B_WIDTH": b}),
    }
    if kind in special:
        return special[kind]
    widths, parameters = {"A": a, "Y": y}, {"A_WIDTH": a, "Y_WIDTH": y, "A_SIGNED": signed}
    if not UNARY.fullmatch(kind):
        widths["B"], parameters["B_WIDTH"], parameters["B_SIGNED"] = b, b, signed
    if "sh" in kind or kind == "$pow":
        parameters["B_SIGNED"] = rng.getrandbits(1) if "shift" in kind else 0
    if kind == "$shiftx":
        parameters["A_SIGNED"] = 0
    if kind == "$alu":
        widths |= {"CI": 1, "BI": 1, "X": y, "CO": y}
    return widths, parameters


def zoo(kinds, undefined=0.25):
    """A module of random cells on wires of their own, and a value for each bit of those."""
    rng, module, values = random.Random(1), Module("\\zoo"), {}
    for number, kind in enumerate(sorted(kinds) * 12):
        widths, parameters = shape(kind, rng)
        cell = module.cells[f"$c{number}"] = Cell(
            kind, f"$c{number}", {}, {k: str(v) for k, v in parameters.items()}
        )
        chance = rng.choice((0, undefined))
        for port, width in widths.items():
            wire = module.wires[f"\\{port}_{number}"] = Wire(f"\\{port}_{number}", width)
            cell.ports[port] = wire.pins
            if port in cells.OUTPUTS:
                wire.direction, wire.position = "output", len(module.wires)
            else:
                values |= {pin: "x" if rng.random() < chance else rng.choice("01") for pin in wire.pins}
    return module, values


def ours(module, values, strict):
    """Each output wire's digits, from a model that was built before the values were known."""
    netlist = Netlist(module, {})
    digits = dict(zip(netlist.nets(values), values.values(), strict=True))
    model = NetFunctions(netlist, lambda _: True, digits, strict)
    row = [literal for net in digits for literal in (digits[net] == "1", digits[net] != "x") if model[net]]
    bits = {wire.name[1:]: [model[net] for net in netlist.nets(wire.pins)] for wire in module.ports}
    flat = iter(evaluate(model.aig, [lit for word in bits.values() for bit in word for lit in bit], row))
    pairs = zip(flat, flat, strict=True)
    return {
        name: "".join(
            str(int(value)) if known else "x" for _, (value, known) in zip(word, pairs, strict=False)
        )[::-1]
        for name, word in bits.items()
    }


def theirs(yosys, module, values, first=""):
    module.connections = list(values.items())
    (yosys.folder / "zoo.il").write_text("\n".join(rtlil.write(module)) + "\n")
    log = yosys.call("-p", f"read_rtlil zoo.il; {first} sat -enable_undef -show-outputs")
    module.connections = []
    return dict(re.findall(r"^ +\\(\w+) +\S+ +\S+ +([01x]+)$", log, re.MULTILINE))


def test_every_cell_means_what_sat_says(yosys):
    old = "Yosys 0.23" in yosys.call("-V")
    module, values = zoo(cells.LOGIC - {"$pow", "$macc", "$macc_v2"} - (NOT_IN_OLD_YOSYS if old else set()))
    expected, found = theirs(yosys, module, values), ours(module, values, strict=not old)
    wrong = [module.cells[f"$c{name.split('_')[1]}"] for name in found if found[name] != expected[name]]
    assert not wrong
    assert sum("x" in digits for digits in found.values()) > 100


def test_power_means_what_constant_folding_says(yosys):
    module, values = zoo({"$pow"}, undefined=0)
    assert ours(module, values, strict=False) == theirs(yosys, module, values, "opt_expr;")


def assert_agrees_with_gates(graph, aig):
    aig = aig.clone()
    pairs = [(each, each.gates(aig)) for each in graph.operations]
    inputs = aig.support(range(0, 2 * len(aig), 2))
    columns = dict(zip(inputs, random_patterns(len(inputs), 512, random.Random(0)), strict=True))
    values = simulate(aig, columns, (1 << 512) - 1)
    for each, lits in pairs:
        assert [values[lit] for lit in each.result] == [values[lit] for lit in lits[: len(each.result)]], each


def test_the_recorded_word_graph_agrees_with_the_bits_and_survives_where_they_do():
    module, values = zoo(cells.LOGIC - {"$macc", "$macc_v2"})
    module.connections = [(pin, "x") for pin, digit in values.items() if digit == "x"][::8]
    netlist = Netlist(module, {})
    model = NetFunctions(netlist, lambda _: True)
    words = [[model[net].value for net in netlist.nets(wire.pins)] for wire in module.ports]
    graph = model.operations
    kinds = {(each.operator, each.signed) for each in graph.operations}
    assert len(kinds) == 2 * 12 + 1  # Every operator with either sign, but for the mux.
    assert_agrees_with_gates(graph, model.aig)

    ports = [(str(lit), lit) for lit in reversed(model.leaves)]
    root = reduce(model.aig.xor, [lit for word in words[::2] for lit in word[:3]])
    relation = Relation.extract(model.aig, ports[::2], ports[1::2], root, word_graph=graph)
    assert len(graph.operations) / 4 < len(relation.word_graph.operations) < len(graph.operations) * 2 / 3
    assert len(relation.aig) == len(Relation.extract(model.aig, ports[::2], ports[1::2], root).aig)
    assert_agrees_with_gates(relation.word_graph, relation.aig)


def test_a_cube_with_both_polarities_is_never_met():
    """As in Yosys's simlib.v. The other cube is the second input."""
    a, y = Wire("\\a", 2), Wire("\\y", 1, "output")
    parameters = {"WIDTH": "2", "DEPTH": "2", "TABLE": "8'10000011"}
    cell = Cell("$sop", "$c", {"A": a.pins, "Y": y.pins}, parameters)
    module = Module("\\m", {a.name: a, y.name: y}, {cell.name: cell})
    rows = [dict(zip(a.pins, row, strict=True)) for row in ("00", "10", "01", "11")]
    assert [ours(module, row, strict=False)["y"] for row in rows] == ["0", "0", "1", "1"]
