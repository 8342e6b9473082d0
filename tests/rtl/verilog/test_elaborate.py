"""The way into Yosys: files, flags, errors and limits."""

import signal
from pathlib import Path

import pytest

import aigsynth
from aigsynth.formats.source import Source
from aigsynth.rtl.verilog import outline

HEAD = "module m (input clk, input [3:0] a, y, output ok);\n"
ENDLESS = HEAD + "reg [31:0] k; reg [3:0] s; always @* for (k = 0; k >= 0; k = k + 1) s = s ^ a;\nendmodule\n"


def test_paths_names_and_values_stay_text(command, save):
    rules = save(
        'a; shell touch hit "[b]"*/`r` $x.sv',
        """`include "width.vh"
           module rules #(parameter MODE = "", STEP = 0) (input [`WIDTH-1:0] a, y, output ok);
             same u (
               .i (MODE == "a; b" ? a + 3'(pack::BASE + `MORE + STEP) : a),
               .o (y), .ok(ok));
           endmodule""",
    )
    save("in clude/width.vh", "`define WIDTH 3\n")
    save("pack.sv", "package pack; localparam BASE = 5; endpackage\n")
    save("same.v", "module same (input [2:0] i, o, output ok); wire bit = i == o; assign ok = bit; endmodule")
    flags = {"include": "in clude", "source": ["same.v", "pack.sv"], "define": "MORE=1"}
    result = aigsynth.synthesize(rules, param={"MODE": '"a; b"', "STEP": -2}, **flags)
    assert result.evaluate({"a[0]": 1, "a[1]": 0, "a[2]": 0}) == {"y[0]": True, "y[1]": False, "y[2]": True}
    words = [rules, "pack.sv", "--source", "same.v", "-I", "in clude", "--define=MORE"]
    for output in (["--report", "in clude/width.vh"], ["-o", "same.v"]):
        done = command(*words, *output)
        assert done.returncode == 2 and "this file is an input" in done.stderr
    assert Path("in clude/width.vh").read_text() == "`define WIDTH 3\n" and not Path("hit").exists()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ({"param": "N=1); endmodule"}, "a number such as 8"),
        ({"param": "N"}, "has no value"),
        ({"define": {"A B": 1}}, "is no name in Verilog"),
        ({"define": {"A": "1\n2"}}, "one line of text"),
        ({"include": "nowhere"}, "needs a folder"),
        ({"top": "arbiter; shell"}, "there is no module 'arbiter; shell'; did you mean 'arbiter'?"),
        ({"param": {"N": 1}}, "there is no parameter 'N'"),
    ],
)
def test_bad_flags(folder, flags, cause):
    with pytest.raises(aigsynth.InputError) as caught:
        aigsynth.read("examples/arbiter.v", **flags)
    assert cause in caught.value.cause


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (HEAD + "assign ok = a == y;\nassign = 1;\nendmodule", 3, "syntax error, unexpected '='"),
        (HEAD + "assign ok = a == y;\n", 2, "unexpected end of file"),
        (HEAD + "assert property (\n@(posedge clk) a == y);\nendmodule", 3, "if ($past(a)) assert (b)"),
        (HEAD + '\n`include "gone.vh"\nendmodule', 3, "give its folder with --include"),
        (HEAD + "assign ok = y;\nendmodule // \0 more", 3, "NUL"),
        (HEAD + "assign ok = typo == y;\nendmodule", 2, "'typo' has no driver"),
        (
            "module add (input [3:0] x, y, output [4:0] s); assign s = x + y; endmodule",
            1,
            "aigsynth minimize",
        ),
        (
            f"{HEAD}assign ok = y; endmodule {HEAD.replace(' m ', ' n ')} assign ok = y; endmodule",
            None,
            "'m', 'n'",
        ),
    ],
)
def test_errors_have_the_users_file_and_line(save, text, line, cause):
    with pytest.raises(aigsynth.InputError) as caught:
        aigsynth.read(save("my rules.sv", text))
    assert cause in caught.value.cause and (caught.value.file, caught.value.line) == ("my rules.sv", line)


def test_rules_and_rtl_may_share_a_file(command, save):
    save("both.v", f"{HEAD}assign ok = y == -a; endmodule module rtl (input [3:0] a, output [3:0] y);"
         " assign y = ~a + 1; endmodule")  # fmt: skip
    assert command("verify", "both.v", "both.v", "--top", "m").returncode == 0
    done = command("minimize", "both.v", "-o", "both.v")
    assert done.returncode == 2 and "this file is an input" in done.stderr


def test_roots_are_found_in_the_text():
    text = """module bench; top t (); endmodule
              module top (input a); leaf #(3) l (a); /* spare s (a); */ \\odd$  o [1:0] (a); endmodule
              module leaf (input a); leaf again (a); endmodule  module \\odd$ (input a); endmodule
              module spare (input a); initial $display("top t ("); endmodule"""
    assert outline.roots(text, ["bench", "top", "leaf", "odd$", "spare"]) == ["spare", "top"]
    assert Source("<stdin>", "// Ports:\nmodule m (a);\nn u (\n.i (a));\nendmodule").format() == "verilog"


def test_limits_hold_while_yosys_reads(folder, command, save, monkeypatch):
    done = command(save("endless.v", ENDLESS), "--timeout", 1)
    assert done.returncode == 3 and "time ran out while reading" in done.stderr and not folder.leftovers()
    monkeypatch.setenv("AIGSYNTH_MEMORY_MIB", "200")
    done = command(save("huge.v", '`include "huge.v"\n' + "// module\n" * 10 + "wire w;\n" * 100_000))
    assert done.returncode == 3 and "memory" in done.stderr and not folder.leftovers()


def test_an_interrupt_ends_yosys(folder, save):
    process = folder.start(save("endless.v", ENDLESS))
    # The command, the worker and Yosys.
    folder.wait_until(lambda: sum(path.name.isdecimal() for path in folder.leftovers()) >= 3)
    process.send_signal(signal.SIGINT)
    assert folder.finish(process).returncode == 130 and not folder.leftovers()


@pytest.mark.parametrize(
    ("death", "code", "message"),
    [
        ("os._exit(7)", 4, "running Yosys failed: exit code 7"),
        ("os.kill(os.getpid(), 9)", 3, "Yosys was killed"),
        ("os._exit(71)", 3, "out of memory"),
    ],
)
def test_the_death_of_yosys_is_explained(command, save, monkeypatch, death, code, message):
    site = save("site/sitecustomize.py", f"import os, sys\nif 'elaborate.main' in sys.orig_argv[-1]: {death}")
    monkeypatch.syspath_prepend(Path(site).parent.absolute())
    done = command("examples/arbiter.v")
    assert (done.returncode, message in done.stderr) == (code, True), done.stderr
