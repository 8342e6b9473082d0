"""What the reader puts into a problem, and that the last check holds the result to it."""

import time
from pathlib import Path

import pytest

import aigsynth
from aigsynth import optimize
from aigsynth.logic.graph import TRUE
from aigsynth.sequential.rules import induction
from aigsynth.sequential.rules.formulation import Formulation
from aigsynth.solve import strategy
from aigsynth.stages import loading, solving
from aigsynth.stages.job import SpecFile

METER = """module meter (input clk, input signed [5:2] step, input hold, (* anyseq *) output up);
  reg [2:0] level = 0;
  (* anyconst *) wire [2:0] any;
  always @(posedge clk) level <= level + up;
  always @* quiet: assume (!hold || step + 4'sd1 > 0);
  always @* bounded: assert (level < 3);
  always @* follows: assert (up == (hold && level != 2) || any == 3'd7 && !up && level == 2);
endmodule
"""


def test_the_problem_holds_what_the_source_says(save):
    problem = loading.read(SpecFile(save("meter.v", METER)))
    assert problem.port_names() == (("clk", *(f"step[{k}]" for k in range(2, 6)), "hold"), ("up",))
    assert sorted((c.kind, c.name, c.place, c.sees_choices) for c in problem.checks) == [
        ("assert", "bounded", "meter.v:6", "later"),
        ("assert", "follows", "meter.v:7", "now"),
        ("assume", "quiet", "meter.v:5", "never"),
    ]
    assert [(each.name, each.init) for each in problem.registers] == [(f"level[{k}]", 0) for k in range(3)]
    readable = {signal.bus.name: signal.bus for signal in problem.readable}
    assert readable.keys() == {"clk", "step", "hold", "level"}
    assert (readable["step"].indices, readable["step"].signed) == (range(2, 6), True)
    assert problem.hidden.keys() == {lit for _, lit in problem.constants} and len(problem.hidden) == 3
    assert {"add", "lt"} <= {operation.operator for operation in problem.word_graph.operations}


def test_what_read_gives_is_solved_later_and_needs_no_file(save):
    rules = aigsynth.read(save("meter.v", METER))
    Path("meter.v").unlink()
    result = aigsynth.synthesize(rules)
    assert result.total and result.latches and aigsynth.verify(rules, result) is None


@pytest.mark.parametrize("fault", ["a relation that forgets an assert", "an induction that proves anything"])
def test_the_last_check_sees_the_asserts_and_not_only_the_relation(save, command, monkeypatch, fault):
    spec = save("meter.v", METER if "relation" in fault else METER.replace("level < 3", "level < 2"))
    assert command(spec, "-o", "out.v").returncode == 0
    Path("out.v").unlink()
    if "relation" in fault:
        monkeypatch.setattr(Formulation, "_demand", lambda self, check: TRUE)
    else:
        monkeypatch.setattr(induction, "prove", lambda design, shown: iter(()))
    done = command(spec, "-o", "out.v")
    assert done.returncode == 4 and "fails in cycle" in done.stderr, done.stderr
    assert "meter.v:" in done.stderr and not Path("out.v").exists()


def test_a_wrong_optimization_is_caught_though_the_rules_are_partial(save, command, monkeypatch):
    spec = save("meter.v", METER.replace("level < 3", "level < 2"))

    def improve(relation, solution, context):
        circuit = solution.circuit
        yield circuit.with_logic(circuit.aig, circuit.input_lits, [circuit.roots[0] ^ 1])

    monkeypatch.setattr(optimize, "improve", improve)
    done = command(spec, "-o", "out.v")
    assert done.returncode == 4 and "breaks the relation" in done.stderr and not Path("out.v").exists()


def test_each_of_two_clocks_has_its_own_induction(save):
    spec = save(
        "two.v",
        """module two (input ca, cb, a, b, (* anyseq *) output p, (* anyseq *) output q);
          reg [1:0] m = 0, n = 0;
          always @(posedge ca) begin m <= m + p; assert (m != 3); if (a && m < 2) assert (p); end
          always @(negedge cb) begin n <= n + q; assert (n != 3); if (b && n < 2) assert (q); end
        endmodule""",
    )
    assert aigsynth.synthesize(spec).total is True


def test_logic_for_a_cover_reads_no_register_that_is_fed_by_nothing(save):
    spec = save(
        "loose.v",
        """module loose (input clk, a, (* anyseq *) output y);
          wire open; reg r = 0;
          always @(posedge clk) r <= open;
          always @* begin assert (!y || a); cover (y && r); cover (!y && !r && a); end
        endmodule""",
    )
    result = aigsynth.synthesize(spec)
    assert result.latches == 0 and all("is not reached" in warning for warning in result.warnings)


def test_an_early_answer_is_taken_when_the_search_would_run_past_the_timeout(save, forking, monkeypatch):
    def endless(relation, solver, real=strategy.auto):
        solver.offer((yield from real(relation, solver)))
        while True:
            time.sleep(0.01)
            yield

    monkeypatch.setattr(strategy, "auto", endless)
    monkeypatch.setattr(solving, "_SEARCH_SHARE", 0.001)
    assert aigsynth.synthesize(save("meter.v", METER), timeout=100, effort="none").total
