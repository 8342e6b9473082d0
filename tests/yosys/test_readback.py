"""The last check, by mutation: a fault in any line of a patch must end in an error."""

import pytest

from aigsynth.errors import InternalError
from aigsynth.yosys import readback
from aigsynth.yosys.patch import Patch

DESIGN = """
module rules (input clk, input [2:0] a, output [1:0] y, output reg q);
  assign y = $anyseq;
  always @* assert (y == {a[0] && !a[1], a[1] || a[2]});
  always @(posedge clk) q <= ^a;
endmodule
module checker_ (input [1:0] a, input y, output ok); assign ok = y == (a[0] && !a[1]); endmodule
module table_ (input [3:0] hot, output reg [1:0] code);
  always @* case (hot) 1: code = 0; 2: code = 1; 4: code = 2; 8: code = 3; default: code = 'x; endcase
endmodule
"""
MODES = {"rules": [], "checker_": ["-relation", "checker_", "-outputs", "y"], "table_": ["-dc"]}

pytestmark = pytest.mark.parametrize("yosys", ["pyosys"], indirect=True)


def mutants(lines, module):
    """Each line that matters dropped, each input of a gate tied to a constant, and stray edits."""
    for k, line in enumerate(lines):
        verb, *words = line.split(" ")
        if verb != "remove" or "anyseq" in line:
            yield [*lines[:k], *lines[k + 1 :]]
        if verb in ("and", "not", "connect"):
            yield [*lines[:k], " ".join([verb, *words[:-1], "0"]), *lines[k + 1 :]]
        if verb == "port":
            side = "input" if words[-1] == "output" else "output"
            yield [*lines[:k], " ".join([verb, *words[:-1], side]), *lines[k + 1 :]]
    yield [*lines, f"connect 0:{module.ports[0].name} 1"]
    yield from (
        [*lines, f"remove {c.name}"] for c in module.cells.values() if c.type in ("$dff", "$reduce_xor")
    )


def test_every_mutant_is_caught(yosys, monkeypatch):
    design, check, calls = yosys.read(DESIGN), readback.check, []
    monkeypatch.setattr(readback, "check", lambda *args: calls.append(args))
    for name, args in MODES.items():
        (patch,) = yosys.answer(design, name, *args)
        lines, module, *rest = calls.pop()
        assert lines == patch.lines
        check(lines, module, *rest)
        faulty = list(mutants(lines, module))
        assert len(faulty) > 10
        for mutant in faulty:
            with pytest.raises(InternalError):
                check(mutant, module, *rest)
    monkeypatch.undo()
    pin = Patch._pin
    monkeypatch.setattr(Patch, "_pin", lambda self, pins, lit: pin(self, pins, lit & ~1))
    with pytest.raises(InternalError, match="wrong circuit"):
        yosys.answer(design, "rules")


def test_a_failed_check_leaves_the_design_as_it_was(yosys, monkeypatch):
    (yosys.folder / "sitecustomize.py").write_text(
        "import sys\n"
        "if 'aigsynth.yosys.worker' in sys.orig_argv:\n"
        "    from aigsynth.yosys.patch import Patch\n"
        "    connect = Patch.connect\n"
        "    Patch.connect = lambda self, targets, sources: connect(self, targets, sources[::-1])\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(yosys.folder))
    log = yosys.session(DESIGN, "proc", "write_rtlil a.il", "aigsynth -effort none", "write_rtlil b.il")
    assert "ERROR: aigsynth: a bug in aigsynth made a wrong circuit" in log
    assert (yosys.folder / "a.il").read_text() == (yosys.folder / "b.il").read_text()
