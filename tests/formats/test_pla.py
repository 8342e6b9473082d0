import itertools
import random

import pytest
from format_samples import meaning, read

from aigsynth.errors import InputError


@pytest.mark.parametrize(
    ("kind", "table"),
    [
        ("", "1-0-0000"),
        (".type fd", "1-0-0000"),
        (".type f", "11000000"),
        (".type fr", "110-----"),
        (".type fdr", "1-0-----"),
        (".type r", "11011111"),
        (".type dr", "1-0-1111"),
    ],
)
def test_each_type(save, kind, table):
    text = f".i 3\n.o 1\n{kind}\n-00 1\n010 0\n1-0 -\n001 ~\n"
    assert meaning(read(save(text))) == (("i0", "i1", "i2"), ("o0",), [table])


def test_esop(save):
    assert meaning(read(save(".i 2\n.o 1\n.type esop\n1- 1\n-1 1\n-- 1\n")))[2] == ["1001"]


def test_an_untidy_file_is_the_same_as_a_clean_one(save):
    clean = ".i 3\n.o 3\n.ilb a b c0#\n.ob f g h\n1-0 1-~\n011 010\n.e\n"
    untidy = "my title\n.i 3 # wide\n.o 3\n.ilb a b\n c0#\n.ob f g h\n.phase 101\n1 2 0|4\n23\n011010# end"
    assert meaning(read(save(untidy))) == meaning(read(save(clean)))


def test_a_short_list_of_names_gets_a_warning(save):
    warnings = []
    design = read(save(".i 1\n.o 2\n.ob f\n1 11\n"), warn=warnings.append)
    assert design.circuit.outputs == ("f", "o1")
    assert "only the first 1 of 2" in warnings[0]


def test_a_relation_lists_alternatives(save):
    relation = read(save(".i 2\n.o 2\n00 01\n00 10\n1- 1-\n"), pla_relation=True)
    assert meaning(relation) == (("i0", "i1"), ("o0", "o1"), "0000110110000101")


@pytest.mark.parametrize("seed", range(60))
def test_overlap_is_refused_exactly_when_there_is_one(save, seed):
    rng = random.Random(seed)
    values = "01-" if seed % 2 else "01"
    rows = [("".join(rng.choices(values, k=3)), "".join(rng.choices("01-", k=2))) for _ in range(5)]
    path = save(".i 3\n.o 2\n.type fr\n" + "".join(f"{ins} {outs}\n" for ins, outs in rows))

    def opposed(a, b):
        return any({p, q} == {"0", "1"} for p, q in zip(a, b, strict=True))

    if any(opposed(a[1], b[1]) and not opposed(a[0], b[0]) for a, b in itertools.combinations(rows, 2)):
        with pytest.raises(InputError, match="overlap"):
            read(path)
    else:
        assert read(path).circuit.outputs == ("o0", "o1")


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (".i 2\n.o 1\n.ob f\n.type fr\n1- 1\n00 0\n-1 0\n", 7, "output 'f' overlap, here and on line 5"),
        (".i 2\n.o 1\n1y 1\n", 3, "found 'y'"),
        (".i 2\n.o 1\n1 1\n11 1\n", 3, "expected 2 input values and 1 output value"),
        (".i 2\n.o 1\n111 1\n", 3, "bad cube"),
        (".i 2\n.o 1\n11 1\n1", 4, "bad cube"),
        (".i 2\n.o 1\n.p 2\n11 1\n", 4, "truncated"),
        (".i 2\n.o 1\n", 2, "truncated"),
        (".i 2\n11 1\n", 2, "expected .i and .o"),
        (".i 2\n.i 3\n", 2, ".i was 2"),
        (".i two\n", 1, "expected a number"),
        (".i 4000000000\n", 1, "too large"),
        (".i 1\n.o 1\n.ilb a b\n.e\n", 3, "expected 1 name"),
        ("".join(f".k{k}\n" for k in range(30)) + ".i 1\n", 21, "21 unknown keywords"),
        (".i 1\n.type q\n", 2, "expected a .type"),
        (".mv 3 1 2 2\n", 1, "multi-valued"),
    ],
)
def test_bad_files(refused, content, line, cause):
    refused(content, line, cause)


def test_flags_that_do_not_fit_the_file(refused):
    refused(".i 1\n.o 1\n1 1\n", None, "do not apply", outputs=["i0"])
    refused("p cnf 1 1\n1 0\n", None, "needs a PLA", pla_relation=True)


def test_x_is_a_dash(designed):
    assert designed(".i 3\n.o 2\n.ilb x\nx1 x2\n0x1 10\n11X x1\n.e\n") == (
        (("x", "x1", "x2"), ("o0", "o1"), ["000-101-", "00010001"]),
        [],
    )


@pytest.mark.parametrize(
    ("rest", "tables", "warning"),
    [
        (".o 1\n.title foo\n11 1\n", ["0001"], ":3: the unknown keyword '.title' is skipped"),
        (".o 1\n.tpye fr\n11 1\n", ["0001"], "did you mean '.type'?"),
        (".o 1\n#.phase 0\n11 1\n", ["0001"], ":3: espresso's #.phase 0"),
        (
            ".o 1\n.ilb a a\n10 1\n",
            ["0100"],
            ":3: .ilb has the name 'a' twice, so the second is called 'a_1'",
        ),
        (".o 1\n1 11\n0 01\n", ["1001"], ":3: the spaces in this row disagree with .i"),
        (".o 2\n01 10\n01 01\n", ["0010", "0010"], ":4: this row and line 3 give one input different"),
        (".o 2\n0- 11\n0- 01\n", ["1010", "1010"], "give --pla-relation"),
        (".o 1\n11 1\n00 0\n", ["0001"], "add '.type fr'"),
        (".o 1\n#.phase 1\n1 1 1\n", ["0001"], None),
        (".o 1\n11 1\n0- 0\n10 0\n", ["0001"], None),
        (".o 1\n.type f\n11 1\n00 0\n", ["0001"], None),
        (".o 2\n1- 10\n1- 01\n", ["0101", "0101"], None),
        (".o 2\n11 10\n11 0-\n", ["0001", "000-"], None),
    ],
)
def test_likely_mistakes_get_a_warning_and_nothing_else_does(designed, rest, tables, warning):
    found, warnings = designed(f".i 2\n{rest}.e\n")
    assert found[2] == tables
    assert [warning in each for each in warnings] == ([True] if warning else [])
