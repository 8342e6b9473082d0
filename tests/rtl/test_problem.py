"""The relation that the engines are given."""

import pytest

from aigsynth.rtl.problem import Translation
from aigsynth.rtl.rules import of_anyseq, of_checker
from aigsynth.sequential.rules.formulation import Formulation

DESIGN = r"""
module free (input clk, input [6:4] a, input \a[4] , input [1:0] idle, output [0:1] y);
  (* anyseq *) wire [1:0] choice;
  assign y = choice;
  always @(posedge clk) assert (y == {a[5] ^ \a[4] , $past(a[6])});
endmodule
module rules (input signed [1:0] y, input [2:1] a, input idle, output ok);
  assign ok = y == a[1];
endmodule
"""


def relation_of(rules):
    return Formulation(Translation(rules).in_place(may_zero_past=True), skolem=None).relation


@pytest.mark.parametrize("yosys", ["pyosys"], indirect=True)
def test_ports_are_whole_words_with_the_designers_names(yosys):
    design = yosys.read(DESIGN)
    relation = relation_of(of_anyseq("\\free", design, {"\\free": list(design["\\free"].cells)}))
    assert relation.inputs == ("a[4]", "a[5]", "a[6]", "a[4]#2", "$past(a[6])")
    assert relation.outputs == ("y[1]", "y[0]")
    goal = of_checker("\\rules", design, ["y"])
    relation = relation_of(goal)
    assert (relation.inputs, relation.outputs) == (("a[1]", "a[2]"), ("y[0]", "y[1]"))
    assert [(port.direction, port.signed) for port in goal.ports] == [
        ("output", True),
        *[("input", False)] * 2,
    ]
