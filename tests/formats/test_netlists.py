"""The readers of `.bench`, `.eqn` and `.truth`."""

import pytest
from format_samples import read_design

BENCH = "INPUT(a)\ninput( b )\nINPUT(c)  # last\nOUTPUT(f)\n"
EQN = "INORDER = a b\n c;\nOUTORDER = f;\n"


@pytest.mark.parametrize(
    ("text", "table"),
    [
        (BENCH + "f = AND(a, b, c)", "00000001"),
        (BENCH + "f = nand(a,b)", "11101110"),
        (BENCH + "f = OR(a, b, c)", "01111111"),
        (BENCH + "f = NOR(a, t)\nt = NOT(c)", "00001010"),
        (BENCH + "f = XOR(a, b, c)", "01101001"),
        (BENCH + "f = XNOR(a, b)", "10011001"),
        (BENCH + "f = BUFF(t)\nt = vdd", "11111111"),
        (BENCH + "f = LUT 0x2c ( a, b, c )", "00110100"),
        (EQN + "f = a + b * !c;", "01110101"),
        (EQN + "f = a * b ^ c + 0;", "00011110"),
        (EQN + "f = !(a + !(b)) * !!t; # t comes later\nt = 1 * c;", "00000010"),
        (EQN + "f = !a ^ !b ^ !c;", "10010110"),
        (EQN + "f = " + "!(" * 3001 + "a" + ")" * 3001 + ";", "10101010"),
        ("00101100", "00110100"),
        ("0x2c", "00110100"),
        ("2C", "00110100"),
        ("001-1100", "0011-100"),
    ],
    ids=lambda value: value[-30:],
)
def test_functions(designed, text, table):
    (inputs, outputs, tables), warnings = designed(text, "spec.truth")
    assert (len(inputs), len(outputs), tables, warnings) == (3, 1, [table], [])


def test_flip_flops_of_a_bench_file_are_latches(designed):
    text = "INPUT(a)\nOUTPUT(q)\nq = DFF(d)\nd = XOR(a, q)\n"
    assert designed(text) == ((("a", "q"), ("q", "q$next"), ["0011", "0110"]), [])


def test_a_multiplexer_is_read_as_abc_does_with_a_warning(designed):
    found, (warning,) = designed(BENCH + "f = MUX(a, b, c)\n")
    assert found[2] == ["00011011"] and "tools differ on MUX" in warning


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (BENCH + "f = MAJ(a, b, c)", 5, "found 'MAJ' with 3 inputs"),
        (BENCH + "f = NOT(a, b)", 5, "found 'NOT' with 2 inputs"),
        (BENCH + "f = AND(a, b", 5, "expected 'INPUT(a)'"),
        (BENCH + "f = AND(a, d)", 5, "net 'd' is undefined"),
        (BENCH + "f = AND(a, f)", 5, "cycle"),
        (BENCH + "f = NOT(a)\nf = NOT(b)", 6, "driven twice"),
        (BENCH + "f = LUT 0x1f (a, b)", 5, "too long"),
        (BENCH + f"f = LUT 0x1 ({', '.join('a' * 40)})", 5, "too large"),
        ("INPUT(a)\n", 1, "expected OUTPUT"),
        (EQN + "f = a * b", 4, "truncated"),
        (EQN, 3, "net 'f' is undefined"),
        (EQN + "f = a b;", 4, "found 'b'"),
        (EQN + "f = (a +\n b;", 4, "closing bracket"),
        (EQN + "f = a + ;", 4, "expected a name"),
        (EQN + "f = a\ng = b;", 4, "found 'g'"),
        ("INORDER = a\nOUTORDER = f;\n", 1, "expected only names"),
        ("0110\n011\n", 2, "expected 4 entries"),
        ("011010\n", 1, "power of two"),
        ("0110\n01z0\n", 2, "found 'z'"),
        ("0x" + "f" * (1 << 23), None, "too large"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_bad_files(refused, content, line, cause):
    refused(content, line, cause, name="spec.truth", reader=read_design)
