"""What passes between a shim and the worker."""

import os
import random
import subprocess
import sys
import time

import pytest
from helpers import evaluate

from aigsynth.errors import InternalError
from aigsynth.logic.graph import Aig
from aigsynth.logic.words import Operation, Words
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Design
from aigsynth.yosys import readback, usage
from aigsynth.yosys.patch import Patch

OPERATORS = ["add", "sub", "mul", "and", "or", "xor", "lt", "slt", "eq", "shl", "shr", "mux"]


def every_operator():
    """One cell of each kind on two words of three bits, one bit of which is negated, and a plain gate."""
    a, b, operations, first = (2, 4, 6), (8, 11, 12), [], 14
    for operator in OPERATORS:
        result = tuple(range(first, first + (2 if operator in ("lt", "slt", "eq") else 6), 2))
        operands = ((10,), a, b) if operator == "mux" else (a, b)
        operations.append(
            Operation("lt" if operator == "slt" else operator, operands, result, operator == "slt")
        )
        first = result[-1] + 2
    operations.append(Operation("and", ((15,), (2,)), (first,)))
    return Words(tuple(operations), tuple(range(14, first + 2, 2)))


def reply_with(yosys, monkeypatch, lines):
    """Let the worker give these lines, whatever it is asked."""
    text = "".join(f"{line}\n" for line in lines)
    (yosys.folder / "sitecustomize.py").write_text(
        "import os, sys\nif 'aigsynth.yosys.worker' in sys.orig_argv:\n"
        f"    print({text!r}, end='', flush=True)\n    os._exit(0)"
    )
    monkeypatch.setenv("PYTHONPATH", os.fspath(yosys.folder))


def test_word_cells_mean_the_same_to_yosys_and_to_the_last_check(yosys, monkeypatch):
    words, aig = every_operator(), Aig()
    verilog = f"module m (input [5:0] x, output [{len(words.roots) - 1}:0] y); endmodule"
    design = yosys.read(verilog, "setattr -mod -unset blackbox =m")
    module, xs = design["\\m"], [aig.add_input() for _ in range(6)]
    ys, patch, (x, y) = words.instantiate(aig, xs), Patch(module), module.ports
    patch.connect(y.pins, patch.add_words(words, x.pins))
    gates = Circuit.extract(aig, *([(str(k), lit) for k, lit in enumerate(lits)] for lits in (xs, ys)))
    claims = [readback.Obligation(Design.exact(gates), x.pins, y.pins)]
    readback.check(patch.lines, module, design, claims)
    for old, new in [
        ("$sub", "$add"),
        ("_SIGNED " + "0" * 31 + "1", "_SIGNED 0"),
        ("Y_WIDTH 0", "Y_WIDTH 1"),
    ]:
        with pytest.raises(InternalError):
            readback.check([line.replace(old, new) for line in patch.lines], module, design, claims)
    reply_with(yosys, monkeypatch, [*patch.lines, "done"])
    proofs = []
    for value in random.Random(0).sample(range(64), 32):
        bits = evaluate(aig, ys, [bool(value >> k & 1) for k in range(6)])
        wanted = "".join(str(int(bit)) for bit in reversed(bits))
        proofs.append(f"sat -verify -enable_undef -set x {value} -prove y {len(ys)}'b{wanted}")
    log = yosys.call("-p", "; ".join(["read_rtlil design.il; aigsynth", *proofs]))
    assert log.count("SUCCESS") == len(proofs)


def test_an_unknown_edit_is_an_error(yosys, monkeypatch):
    reply_with(yosys, monkeypatch, ["module \\m", "paint \\a red", "done"])
    assert "unknown edit" in yosys.call("-p", "aigsynth", code=1)


def start_worker(folder, head, **keywords):
    """The worker, on `design.il` with its $anyseq cells selected, as a plugin of version 1 would ask."""
    text, module = (folder / "design.il").read_text(), None
    for words in map(str.split, text.splitlines()):
        module = words[1] if words[:1] == ["module"] else module
        head += f"select {module} {words[2]}\n" if words[:2] == ["cell", "$anyseq"] else ""
    (folder / "request").write_text(f"{head}design\n{text}")
    with open(folder / "request") as request:
        return subprocess.Popen(
            [sys.executable, *usage.WORKER], stdin=request, stdout=subprocess.PIPE, **keywords
        )


SUBTRACT = """module m #(parameter W = 8) (input [W-1:0] a, b, output [W-1:0] y);
  assign y = $anyseq;
  always @* assert (a + y == b);
endmodule
"""


@pytest.mark.parametrize("yosys", ["pyosys"], indirect=True)
def test_an_old_plugin_gets_only_what_it_understands(yosys):
    yosys.read(SUBTRACT)
    reply = start_worker(yosys.folder, "", text=True).communicate()[0].splitlines()
    assert {line.split()[0] for line in reply} == {
        "log",
        "module",
        "wire",
        "not",
        "and",
        "connect",
        "remove",
        "done",
    }
    assert all(len(line.split()) == 2 for line in reply if line.startswith("wire"))
    yosys.read(SUBTRACT + "module top (input [2:0] a, output [2:0] y); m #(3) u (a, a, y); endmodule")
    (reply,) = start_worker(yosys.folder, "", text=True).communicate()[0].splitlines()
    assert reply.startswith("error aigsynth: this plugin is too old")


@pytest.mark.parametrize("yosys", ["pyosys"], indirect=True)
def test_a_long_reply_outlasts_the_timer_without_buffering(yosys):
    """The reply overfills the pipe, so the worker's timer fires in the middle of a write."""
    name = "a" * 2000
    yosys.read(
        f"module m (input [99:0] {name}, output [99:0] y);"
        f" assign y = $anyseq; always @* assert (y == {name}); endmodule"
    )
    with start_worker(
        yosys.folder, "arg -effort\narg none\n", env={**os.environ, "PYTHONUNBUFFERED": "1"}
    ) as worker:
        while worker.stdout.readline().startswith(b"log"):
            pass
        time.sleep(0.7)
        rest = worker.stdout.read()
    assert rest.count(b"connect") == 100
    assert rest.endswith(b"done\n")
