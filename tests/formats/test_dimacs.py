import random

import pytest
from format_samples import meaning, read
from helpers import cnf


def test_ports_follow_the_quantifier_lines_even_if_unused(save):
    relation = read(save("p cnf 9 1\na 7 0\na 2 0\ne 0\ne 9 1 0\ne 4 0\n1 -2 0\n"))
    assert (relation.inputs, relation.outputs) == (("7", "2"), ("9", "1", "4"))


def test_a_free_variable_is_an_output_with_a_warning(save):
    warnings = []
    relation = read(save("p cnf 3 1\ne 3 0\n3 2 0\n"), warn=warnings.append)
    assert (relation.inputs, relation.outputs) == ((), ("3", "2"))
    assert "1 variable in no quantifier line, taken as outputs: '2'" in warnings[0]


@pytest.mark.parametrize("show", ["c p show 3 0\nc p show 1 0", "c ind 3 1 0\nc independent of that"])
def test_plain_dimacs_lists_its_inputs_in_comments(save, show):
    warnings = []
    relation = read(save(f"p cnf 3 1\n1 2 3 0\n{show}\n"), warn=warnings.append)
    assert (relation.inputs, relation.outputs, warnings) == (("3", "1"), ("2",), [])


def test_flags_override_the_file(save):
    relation = read(save("p cnf 2 1\na 1 0\ne 2 0\n1 -2 0\n"), outputs=["1"], polarity="error")
    assert meaning(relation) == (("2",), ("1",), "0100")


def test_equal_clauses_are_one_gate(save):
    relation = read(save("p cnf 4 1\ne 1 2 3 4 0\n1 -2 3 0\n3 1 -2 0 -2 1\nc\n1 3 0\n4 1 -4 0\n%\n0\n"))
    assert len(relation.aig) == 1 + 4 + 2


@pytest.mark.parametrize("seed", range(30))
def test_untidy_clauses_mean_what_they_say(save, seed):
    rng = random.Random(seed)
    sizes = rng.choices(range(7), [1, 2, 9, 9, 9, 9, 9], k=5)
    clauses = [[rng.randint(1, 5) * rng.choice((1, -1)) for _ in range(size)] for size in sizes]
    body = "".join(str(lit) + rng.choice(" \n\t") for clause in clauses for lit in [*clause, 0])
    relation = read(save("p cnf 1 1\na 1 2 0\ne 3 4 5 0\n" + body))
    assert meaning(relation)[2] == meaning(cnf(2, 3, clauses))[2]


def test_missing_clauses_get_a_warning(save):
    warnings = []
    read(save("p cnf 1 2\ne 1 0\n1 0\n"), warn=warnings.append)
    assert "says 2 clauses and the file has 1" in warnings[0]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("p cnf 3 1\ne 1 0\na 2 0\ne 3 0\n1 0\n", 3, "prefix is 'e a e'"),
        ("p cnf 3 1\na 1 0\ne 2 0\na 3 0\n1 0\n", 4, "prefix is 'a e a'"),
        ("p cnf 2 1\na 1 0\ne 1 2 0\n1 0\n", 3, "quantified twice"),
        ("p cnf 2 1\na 1\n", 2, "one 0"),
        ("p cnf 2 1\na -1 0\n", 2, "variable number"),
        ("p cnf 2 1\na 1 0\ne 2 0\n", 3, "truncated"),
        ("p cnf 2 2\n1 0\nc\n1 2\n\n", 4, "truncated"),
        ("p cnf 2 1\nc\n1 two 0\n", 3, "found 'two'"),
        ("p cnf 2 1\n1_0 0\n", 2, "found '1_0'"),
        ("p cnf 2 1\n" + "1" * 5000 + " 0\n", 2, "expected a literal"),
        ("p cnf 2 1\nd 2 1 0\n", 2, "DQDIMACS"),
        ("p cnf 2 1\nx1 2 0\n", 2, "XOR"),
        ("p wcnf 2 1\n", 1, "expected the header"),
        ("p cnf 2 1\np cnf 2 1\n", 2, "a second"),
        ("p cnf 2 9000000000\n", 1, "too large"),
    ],
)
def test_bad_files(refused, content, line, cause):
    refused(content, line, cause)
