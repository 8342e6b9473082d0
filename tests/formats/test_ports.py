import pytest
from format_samples import meaning, read, read_design

from aigsynth.errors import InputError

BUSES = ["a", "sum[0]", "sum[1]", "sum[10]", "sum1", "summit", "m[0][1]", "m[1][1]", "net alias[0]"]
DESIGN = ".inputs a b\n.outputs f g\n.names a b f\n11 1\n.conn a g\n.end\n"


def aag(names, outputs=(2,)):
    lines = [f"aag {len(names)} {len(names)} 0 {len(outputs)} 0", *range(2, 2 * len(names) + 2, 2), *outputs]
    return "".join(f"{line}\n" for line in [*lines, *(f"i{k} {name}" for k, name in enumerate(names))])


@pytest.mark.parametrize(
    ("names", "chosen", "rule", "polarity"),
    [
        (["2 a", "1 y", "1 controllable_b"], ["2 a"], "QAIGER", "allowed"),
        (["2 a", "y", "controllable_b"], ["controllable_b"], "SYNTCOMP", "error"),
        (["y_sel", "yes", "Y", "y0", "my", "y[3]"], ["y_sel", "Y", "y0", "y[3]"], "named y", "allowed"),
    ],
)
def test_the_first_rule_that_applies_wins_and_is_named(save, names, chosen, rule, polarity):
    notes = []
    relation = read(save(aag(names)), note=notes.append)
    assert list(relation.outputs) == chosen
    assert list(relation.inputs) == [name for name in names if name not in chosen]
    assert relation.root & 1 == (polarity == "error")
    [note] = notes
    assert note.startswith(f"{len(chosen)} output") and rule in note and note.endswith(f"1 = {polarity}")


@pytest.mark.parametrize(("polarity", "table"), [("allowed", "0001"), ("error", "1000")])
def test_polarity_applies_to_every_output(save, polarity, table):
    assert meaning(read(save(aag(["a", "controllable_b"], (2, 4))), polarity=polarity))[2] == table


@pytest.mark.parametrize(
    ("patterns", "chosen"),
    [
        (["sum"], ["sum[0]", "sum[1]", "sum[10]"]),
        (["sum[1]"], ["sum[1]"]),
        (["sum[?]"], ["sum[0]", "sum[1]"]),
        (["*mit", "a"], ["a", "summit"]),
        (["m[1]"], ["m[1][1]"]),
        (["m", "alias"], ["m[0][1]", "m[1][1]", "net alias[0]"]),
    ],
)
def test_names_buses_and_globs(save, patterns, chosen):
    assert list(read(save(aag(BUSES)), outputs=patterns).outputs) == chosen


def test_a_list_of_outputs_in_a_file(save):
    spec = save(aag(BUSES))
    listing = save("# outputs\r\nsum1 \r\n\r\na\r\n".encode("utf-16"), "list")
    assert read(spec, outputs_file=listing).outputs == ("a", "sum1")
    with pytest.raises(InputError, match=r"list:2: no input matches 'sumit'; did you mean 'summit'"):
        read(spec, outputs_file=save("a\nsumit\n", "list"))
    with pytest.raises(InputError, match="list:1: the file is empty"):
        read(spec, outputs_file=save("", "list"))


def test_ports_that_cannot_be_told_apart(refused):
    refused(aag(["req", "grant"]), None, "'req', 'grant'. Name them with --outputs")
    refused(aag(["y0", "y1"]), None, "cannot tell")
    refused(aag(["x", "y"], (2, 4)), None, "cannot tell")
    refused(aag(["1 a", "2 b", "3 c"]), None, "prefix is 'a e a'")
    refused(aag(BUSES), None, "did you mean 'sum'", outputs=["SUM"])


@pytest.mark.parametrize(
    ("flag", "marker", "tables"),
    [
        ("care", ".inputs b\n.outputs care\n.conn b care\n", ["--01", "--01"]),
        ("dont_care", ".inputs b\n.outputs dc\n.conn b dc\n", ["00--", "01--"]),
        ("care", ".inputs b\n.outputs g\n.conn b g\n", ["0001", "--01"]),
        ("care", ".inputs b a\n.outputs g f\n.conn b g\n.conn a f\n", ["-0-1", "--01"]),
    ],
)
def test_care_circuits_are_matched_by_name(save, flag, marker, tables):
    assert meaning(read_design(save(DESIGN), **{flag: save(marker, "marker")}))[2] == tables


def test_one_output_with_no_symbol_speaks_for_all_and_adds_to_the_files_own(save):
    design = save(".i 2\n.o 2\n11 1-\n")
    assert meaning(read_design(design, care=save("aag 1 1 0 1 0\n2\n2\n", "care")))[2] == [
        "-0-1",
        "-0--",
    ]


def test_clocks_next_states_and_nets_that_pass_through_always_matter(save):
    design = save(".inputs a\n.outputs a q clk f\n.latch f q re clk\n.names a clk\n0 1\n.conn a f\n.end\n")
    tables = meaning(read_design(design, care=save(".outputs never\n.names never\n.end\n", "care")))[2]
    assert tables == ["0101", "0011", "1010", "----", "0101"]


@pytest.mark.parametrize(
    ("marker", "cause"),
    [
        (".inputs B\n.outputs c\n.conn B c\n", "input 'B' is not in the design; did you mean 'b'"),
        (".inputs a\n.outputs f h\n.conn a f\n.conn a h\n", "output 'h' is not in the design"),
        (".inputs a\n.outputs c\n.latch a c\n", "no latches"),
        ("p cnf 1 1\n1 0\n", "this is a CNF"),
    ],
)
def test_bad_care_circuits(save, marker, cause):
    with pytest.raises(InputError, match=f"marker: .*{cause}"):
        read_design(save(DESIGN), care=save(marker, "marker"))
