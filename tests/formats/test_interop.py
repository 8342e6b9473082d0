import aiger
import pytest
from format_samples import meaning, random_circuit
from pysat import formula as sat

from aigsynth.errors import InputError
from aigsynth.formats import interop
from aigsynth.formats.care import restrict
from aigsynth.formats.ports import PortRequest


def circuit_of(value):
    return interop.hardware(value).circuit()


def problem_of(value, outputs=(), polarity=None):
    return interop.problem(value, PortRequest(interop.port_names(outputs), polarity=polarity))


@pytest.mark.parametrize("seed", range(10))
def test_py_aiger_both_ways(seed):
    circuit = random_circuit(seed, ["x1", "x2", "x10"], latches=seed % 3)
    again = circuit_of(interop.to_aiger(circuit))
    assert meaning(again) == meaning(circuit)
    assert [latch.init for latch in again.latches] == [int(latch.init == 1) for latch in circuit.latches]


def test_a_py_aiger_expression_is_a_relation():
    a, y = aiger.atoms("a", "y")
    assert meaning(problem_of(a.implies(y))) == (("a",), ("y",), "1011")
    assert meaning(problem_of(a.implies(y).aig, outputs="a", polarity="error")) == (
        ("y",),
        ("a",),
        "0010",
    )


def test_a_deep_py_aiger_circuit_needs_no_recursion():
    node, others = aiger.aig.Input("a"), [aiger.aig.Input("b"), aiger.aig.Input("c")]
    for k in range(5000):
        node = ~node & others[k % 2]
    assert circuit_of(aiger.AIG(frozenset("abc"), {"f": node})).depth == 5000


def test_pyeda_expressions():
    eda = pytest.importorskip("pyeda.inter")
    a, b, c = x = eda.exprvars("x", 3)
    for f in (
        eda.ITE(a, ~b, c),
        eda.Equal(a, b, c),
        eda.Implies(a, b ^ c),
        ~(a & b | c),
        eda.Xor(a, b, c, 1),
    ):
        table = "".join(str(f.restrict(point)) for point in eda.iter_points(list(x)))
        assert meaning(problem_of(f, outputs=[c])) == (("x[0]", "x[1]"), ("x[2]",), table)
    assert problem_of(a ^ b ^ c, outputs=x[:2]).port_names()[1] == ("x[0]", "x[1]")
    assert meaning(circuit_of(eda.farray([a & b, eda.expr(1)])))[1:] == (("o0", "o1"), ["0001", "1111"])


def test_python_sat_clauses():
    clauses = sat.CNF(from_clauses=[[1, -3], [3, 3, -1], [1, -1]])
    assert meaning(problem_of(clauses, outputs=[3])) == (("1", "2"), ("3",), "10100101")


def test_python_sat_formulas():
    a, b, y = map(sat.Atom, "aby")
    tables = [
        (sat.ITE(a, ~b, y), "01001110"),
        (sat.Equals(a, b, y), "10000001"),
        (sat.XOr(a, b, y), "01101001"),
        (sat.Or(sat.Implies(a, b) & y, sat.PYSAT_FALSE), "00001011"),
    ]
    for formula, table in tables:
        assert meaning(problem_of(formula, outputs=y)) == (("a", "b"), ("y",), table)


def test_what_cannot_be_converted_is_refused():
    counting = sat.CNFPlus()
    counting.append([[1, 2, 3], 1], is_atmost=True)
    cases = [
        (counting, "cardinality"),
        (sat.WCNF(), "'WCNF'"),
        (7, "'int'"),
        (sat.Atom(1) & sat.Atom("1"), "same"),
    ]
    for value, cause in cases:
        with pytest.raises(InputError, match=cause):
            problem_of(value, outputs=[1])


def test_a_formula_marks_the_care_set_of_a_whole_array():
    eda = pytest.importorskip("pyeda.inter")
    a, b = eda.exprvars("x", 2)
    design = interop.hardware(eda.farray([a & b, a | b]))
    assert meaning(restrict(design, circuit_of(b), matters=True))[2] == ["--01", "--11"]


def test_a_pyeda_truth_table_is_a_design_with_its_dont_cares():
    from pyeda.boolalg.table import truthtable, ttvar

    a, b, y = map(ttvar, "aby")
    first, second = truthtable([b, a], "01-0"), truthtable([a, y], "0010")
    assert meaning(problem_of(first)) == (("b", "a"), ("f",), ["01-0"])
    assert meaning(interop.hardware([first, second])) == (
        ("b", "a", "y"),
        ("o0", "o1"),
        ["01-001-0", "00001100"],
    )
    assert meaning(problem_of(second, outputs=[y])) == (("a",), ("y",), "0010")
    with pytest.raises(InputError, match="don't-cares"):
        problem_of(first, outputs=[a])
