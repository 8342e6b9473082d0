"""The pass takes a cost, and hands Yosys logic in its unit."""

import shutil

import pytest

from aigsynth.errors import InputError, LimitError
from aigsynth.yosys import usage

ARBITER = """
module rules (input [5:0] req, y, output ok);
  assign ok = (y & ~req) == 0 && (y & (y - 1)) == 0 && (|y) == (|req);
endmodule
module check_luts (input [5:0] req, output ok);
  wire [5:0] y;
  luts made (.req(req), .y(y));
  rules judge (.req(req), .y(y), .ok(ok));
endmodule
module check_cells (input [5:0] req, output ok);
  wire [5:0] y;
  cells made (.req(req), .y(y));
  rules judge (.req(req), .y(y), .ok(ok));
endmodule
"""


def test_luts_and_cells_are_handed_over_as_such(yosys, root):
    shutil.copy(root / "examples/cells.lib", yosys.folder / "my cells.lib")
    make = "aigsynth -relation rules -outputs y -effort none"
    script = [
        f"{make} -name luts -target lut4 -max-depth 2",
        'read_liberty "my cells.lib"',
        f'{make} -name cells -target "my cells.lib" -objective depth',
        "write_json made.json; flatten",
        *(f"sat -verify -prove ok 1 check_{name}" for name in ("luts", "cells")),
    ]
    log = yosys.run(ARBITER, "; ".join(script))
    types = yosys.types("made.json")
    assert log.count("SUCCESS") == 2 and "LUTs on 2 levels" in log
    assert set(types["luts"]) == {"$lut"}
    assert types["cells"] and all(kind in types for kind in types["cells"])


@pytest.mark.parametrize("yosys", ["system"], indirect=True)
def test_a_depth_that_is_not_met_is_an_error_in_the_words_of_the_pass(yosys, forking):
    design = yosys.read(ARBITER)
    with pytest.raises(LimitError, match=r"least depth reached is \d.* -max-depth \d") as error:
        yosys.answer(
            design, "rules", "-relation", "rules", "-outputs", "y", "-max-depth", "1", "-effort", "none"
        )
    assert "--" not in str(error.value)


@pytest.mark.parametrize("yosys", ["system"], indirect=True)
def test_the_trials_of_dc_count_in_the_unit_of_the_target(yosys, root, forking):
    design = yosys.read((root / "examples/yosys/seven_segment.v").read_text())
    # Each segment is one LUT whatever the don't-cares, but cells gain from them.
    assert not yosys.answer(design, "seven_segment", "-dc", "-target", "lut4")
    assert yosys.answer(design, "seven_segment", "-dc", "-target", str(root / "examples/cells.lib"))


@pytest.mark.parametrize("words", ["-objective speed", "-max-depth -1", "-target lut5", "-target none.lib"])
def test_a_bad_cost_is_refused(words):
    with pytest.raises(InputError, match=words.split()[1]):
        usage.parse(words.split())
