"""Each of Yosys's word-level register cells, read bit by bit."""

import pytest

from aigsynth.rtl.netlist.nets import HIGH, LOW, UNKNOWN, Netlist
from aigsynth.rtl.netlist.registers import flip_flop_of, register_of
from aigsynth.rtl.netlist.rtlil import Cell, Module, Wire

PARAMETERS = {"CLK_POLARITY": "1", "SET_POLARITY": "1", "ARST_VALUE": "2'x0", "SRST_VALUE": "2'10"}
"""The other polarities are 0."""


@pytest.mark.parametrize(
    ("cell", "ports", "kind", "clock", "controls", "is_followed"),
    [
        ("$ff", "D", None, None, [], False),
        ("$dff", "CLK D", "re", "CLK", [], True),
        ("$adffe", "CLK D EN ARST", "re", "CLK", [("ARST", "x", True), ("EN", None, False)], True),
        ("$sdffe", "CLK D EN SRST", "re", "CLK", [("SRST", "1", False), ("EN", None, False)], True),
        ("$sdffce", "CLK D EN SRST", "re", "CLK", [("EN", None, False), ("SRST", "1", False)], True),
        ("$aldff", "CLK D ALOAD AD", "re", "CLK", [("ALOAD", "AD", True)], False),
        ("$dffsr", "CLK D SET CLR", "re", "CLK", [("CLR", "0", True), ("SET", "1", True)], False),
        ("$adlatch", "EN D ARST", "al", "EN", [("ARST", "x", True)], False),
        ("$sr", "SET CLR", "ah", "SET", [("CLR", "0", True)], False),
    ],
)
def test_the_upper_bit_of_a_cell(cell, ports, kind, clock, controls, is_followed):
    wires = {port: Wire(f"\\{port}", 2, "input") for port in ports.split()}
    wires |= {port: Wire(f"\\{port}", 1, "input") for port in wires.keys() - {"D", "AD", "SET", "CLR"}}
    wires["Q"] = Wire("\\Q", 2, "output", attributes={"init": "2'1x"})
    cells = {"$r": Cell(cell, "$r", {port: wire.pins for port, wire in wires.items()}, PARAMETERS)}
    netlist = Netlist(Module("\\m", {wire.name: wire for wire in wires.values()}, cells), {})
    nets = {port: netlist.nets(wire.pins)[-1] for port, wire in wires.items()}
    nets |= {"0": LOW, "1": HIGH, "x": UNKNOWN, None: None}
    register = register_of(netlist, nets["Q"])
    assert (register.next, register.init) == (nets.get("D", HIGH), 1)
    assert (register.kind, register.clock) == (kind, nets[clock])
    expected = [(nets[pin], pin == "SET", nets[value], at_once) for pin, value, at_once in controls]
    assert list(register.controls) == expected
    assert flip_flop_of(netlist, nets["Q"]) == (register if is_followed else None)
