import pytest
from format_samples import meaning, read, read_design

from aigsynth import formats
from aigsynth.errors import InputError

PROPERTIES = "aag 3 3 0 1 0 1 1\n2\n4\n6\n6\n4\n2\ni0 a\ni1 b\ni2 y\no0 ok\nb0 ok\nc0 given\n"


def test_gates_in_any_order_with_gaps_and_a_partial_symbol_table(save):
    text = "aag 90 2 0 5 2\n8\n2\n100\n0\n1\n100\n9\n100 41 8\n40 8 2\ni1 i0\no2 one two\n"
    assert meaning(formats.read_circuit(save(text))) == (
        ("i0_1", "i0"),
        ("o0", "o1", "one two", "o3", "o4"),
        ["0100", "0000", "1111", "0100", "1010"],
    )


def test_binary_deltas_of_several_bytes_and_a_binary_comment(save):
    data = b"aig 101 100 0 1 1\n203\n\x02\xc5\x01i0 first\ncn\0\0\0\4\xff\r"
    circuit = formats.read_circuit(save(data))
    assert (circuit.inputs[0], circuit.roots) == ("first", (203,))
    assert (circuit.aig.left[101], circuit.aig.right[101]) == (3, 200)


def test_bad_states_must_be_0_and_constraints_are_assumed(save):
    warnings = []
    assert meaning(read(save(PROPERTIES), warn=warnings.append)) == (("a", "b"), ("y",), "10101110")
    assert warnings == []
    read(save(PROPERTIES), outputs=["a"], warn=warnings.append)
    assert "a constraint depends on an output" in warnings[0]


def test_a_design_keeps_its_properties(save):
    circuit = read_design(save(PROPERTIES)).circuit
    rebuilt = circuit.with_logic(circuit.aig, circuit.input_lits, circuit.roots)
    assert formats.render(rebuilt, ".aag").decode() == PROPERTIES.replace("b0 ok", "b0 ok_1")


def test_latches_are_refused_in_a_relation_unless_they_are_cut(save, refused):
    text = "aag 3 1 1 1 1\n2\n4 6\n6\n6 4 2\ni0 controllable_go\nl0 busy\n"
    refused(text, 3, "sequential game")
    assert meaning(read(save(text), cut_latches=True)) == (("busy",), ("controllable_go",), "1110")


def test_latches_that_aiger_cannot_hold_are_not_written(save):
    circuit = formats.read_circuit(save(".inputs d c\n.outputs q r\n.latch d q re c\n.latch d r fe c\n.end"))
    with pytest.raises(InputError, match="one plain clock"):
        formats.render(circuit, ".aig")


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("aag 1 1 0\n", 1, "expected the header"),
        ("aag 1 1 0 -1 0\n", 1, "expected a count"),
        ("aag 4000000001 1 0 1 4000000000\n", 1, "too large: 4,000,000,000 AND gates"),
        ("aig 4000000000 4000000000 0 1 0\n", 1, "too large"),
        ("aag 1 1 0 0 0 0 0 1 0\n2\n1\n2\n", 1, "justice and fairness"),
        ("aag 3 2 0 1 1\n2\n4\n6\n", 4, "truncated: expected an AND gate"),
        ("aag 3 2 0 1 1\n2\n4\n6\n6 2\n", 5, "expected an AND gate"),
        ("aag 1 1 0 1 0\n3\n2\n", 2, "even literal"),
        ("aag 1 1 0 1 0\n2\n4\n", 3, "above 3"),
        ("aag 2 1 0 1 0\n2\n4\n", 3, "literal 4 is undefined"),
        ("aag 3 1 0 1 1\n2\n4\n4 2 6\n", 4, "literal 6 is undefined"),
        ("aag 3 1 0 1 2\n2\n4\n4 2 6\n4 2 2\n", 5, "defined twice"),
        ("aag 3 1 0 1 2\n2\n4\n4 2 7\n6 2 4\n", 4, "cycle"),
        ("aag 2 1 1 0 0\n2\n4 2 2\n", 3, "reset value"),
        ("aag 3 2 0 1 0\n2\n4\n2\n6 2 4\n", 5, "more gates than the header says"),
        ("aag 1 1 0 1 0\n2\n2\ni1 a\n", 4, "names nothing"),
        ("aag 1 1 0 0 0\n2\n", None, "no output"),
        (b"aig 3 2 0 1 1\n6\n\x02", 3, "truncated"),
        (b"aig 3 2 0 1 1\n6\n\x02\x05i0 y\n", 3, "damaged"),
        (b"aig 3 2 0 1 1\n6\n\x00\x02i0 y\n", 3, "damaged"),
        (b"aig 3 2 0 1 1\n6\n\x02\x02i0 y", None, "truncated"),
        (b"aig 3 2 0 1 1\r\n6\r\n\x02\x02", 1, "CRLF"),
        ("aig 3 2 0 1 1\n6\n\x02\x02".encode("utf-16"), 1, "saved as text"),
    ],
)
def test_bad_files(refused, content, line, cause):
    refused(content, line, cause)


@pytest.mark.parametrize(
    ("symbols", "inputs", "outputs", "warning"),
    [
        (
            "i0 n\ni1 n\nl0 n_1\n",
            ("n", "n_2", "n_1"),
            ("o0", "o1"),
            ":9: the symbol 'n' is repeated for input 1",
        ),
        ("i0 n\nl0 n\n", ("n", "i1", "n_1"), ("o0", "o1"), "latch 0, which is called 'n_1'"),
        ("i0 a\ni0 b\n", ("a", "i1", "l0"), ("o0", "o1"), "input 0 has two symbols"),
        ("o0 f\no1 f\n", ("i0", "i1", "l0"), ("f", "f"), "'f' is repeated for output 1"),
    ],
)
def test_a_repeated_symbol_gets_a_warning(save, symbols, inputs, outputs, warning):
    warnings = []
    circuit = formats.read_circuit(
        save("aag 4 2 1 2 1\n2\n4\n6 8\n8\n4\n8 2 5\n" + symbols), warn=warnings.append
    )
    assert (circuit.inputs, circuit.outputs[:2], meaning(circuit)[2][0]) == (inputs, outputs, "01000100")
    assert len(warnings) == 1 and warning in warnings[0]
