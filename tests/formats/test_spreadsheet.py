import itertools
import random

import pytest
from format_samples import meaning, read

from aigsynth.formats.cubes import uncovered

TABLE = (("A", "B"), ("F", "G"), ["1-1-", "0-01"])


@pytest.mark.parametrize(
    "text",
    [
        "A,B,,F,G\n0,X,,1,0\n1,1,,X,1\n",
        "A;B;|;F;G\n0;-;|;1;0\n1;1;|;?;1\n",
        "A\tB\t\tF\tG\n0\tx\t\t1\t0\n1\t1\t\tx\t1\n",
        '"A","B","|","F","G"\n0,-,"|",1,0\n1,1,"|",-,1\n',
        "A,B|F,G\n0,x|1,0\n1,1|x,1\n",
        "A, B, |, F, G\n0, x, , 1, 0\n1, 1, , x, 1\n",
        'sep=;\n"Lab 1; a, b";;;;\n;;;;\nInputs;;;Outputs;\nA;B;;F;G\n\n0;x;;1,0;0\n;;;;\n1;1;;x;1\n;;;;\n',
        ",,,,,,\n,A,B,,F,G,,\n,FALSE,x,,TRUE,FALSE,,a note\n,TRUE,TRUE,,\N{EN DASH},TRUE\n",
        ",A,B,,,F,G\n0,0,0,,,1,0\n1,0,1,,,1,0\n2,1,1,,,x,1\n",
        "A,B,,F,G\n0,x,,1,x\nA,B,,F,G\n0,x,,x,0\nx,1,,x,x\n1,1,,x,1\n",
        "# Truth table\n# Exported on Monday\n\nA B | F G\n~~~~~~~~~\n0 - | 1 0\n1 1 | - 1\n",
        "| A | B | | F | G |\n|---|---|-|---|---|\n| 0 | x | | 1 | 0 |\n| 1 | 1 | | x | 1 |\n",
    ],
)
@pytest.mark.parametrize("name", ["table.csv", "table.txt"])
def test_every_layout_gives_the_same_table(designed, text, name):
    found, (warning,) = designed(text, name)
    assert found == TABLE
    assert warning.endswith(": 1 of the 4 inputs is in no row, and is taken as a don't-care")


def test_a_whole_table_gets_no_remark(designed):
    assert designed("x,y,,f\n0,x,,0\n1,0,,1\n1,1,,x\n") == ((("x", "y"), ("f",), ["010-"]), [])


@pytest.mark.parametrize(
    "text",
    [
        '"B[1..0]",,"|","D[1..0]",\n0,1,"|",1,0\n1,-,"|",0,1\n',
        "B[2],,|,D[2],\n0,1,|,1,0\n1,-,|,0,1\n",
        "B[1:0],,D[1:0]\n01,,10\n1x,,01\n",
        "B[1..0] | D[1..0]\n~~~~~~~\n  01 | 2\n  1- | 01\n",
        "B:0,B:1,|,D:0,D:1\n1,0,|,0,1\n-,1,|,1,0\n",
    ],
)
def test_buses_as_logisim_evolution_saves_them(designed, text):
    assert designed(text, "t.csv")[0] == (("B[0]", "B[1]"), ("D[0]", "D[1]"), ["-011", "-100"])


def test_a_column_of_remarks_is_skipped(designed):
    found, (warning,) = designed("a,CE#,,f,Why\n0,x,,1,idle\n#1,1,,1,old\n1,x,,0,\n")
    assert found == (("a", "CE#"), ("f",), ["1010"]) and "column 'Why'" in warning


def test_outputs_can_be_named(save, designed):
    text = "F,A,B,G\n1,0,x,0\nx,1,1,1\n"
    assert designed(text, outputs=["F", "G"])[0] == TABLE
    assert meaning(read(save(text), outputs_file=save("G\nF\n", "names"))) == TABLE


def test_rows_may_be_alternatives(save):
    relation = read(save("a,,f,g\n0,,0,1\n0,,1,0\n1,,1,x\n"), pla_relation=True)
    assert meaning(relation) == (("a",), ("f", "g"), "00111001")


def test_rows_that_may_be_more_than_they_seem_get_a_warning(designed):
    _, warnings = designed("a,,f\nin,,out\n0,,1\n1,,0\nThe end\n")
    assert [each.split(":", 1)[1][:26] for each in warnings] == [
        "2: this row is taken as th",
        "5: this row has no values,",
    ]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("a,b,,f\n0,x,,1\n\n1,1,,1\nx,0,,0\n", 5, "output 'f' overlap, here and on line 2"),
        ("a,b,f\n0,0,1\n", 1, "cannot tell which columns are outputs"),
        ("a,,b,,f\n0,,0,,1\n", 1, "name them with --outputs"),
        ("a,b,,f\n0,2,,1\n1,1,,0\n", 2, "expected 0, 1 or x in column 'b', found '2'"),
        ("a,b,,f\n0,1,,1\n1,,,0\n", 3, "in column 'b', found nothing"),
        ("a,b,,f\n0,1,,1\n1,1\n", 3, "in column 'f', found nothing"),
        ("a,b,,f\n0,1,,1\n1,1,0,\n", 3, "column 3 has no name, yet it holds '0'"),
        ("a,b,,f\n0,1,,1,0\n", 2, "column 5 has no name"),
        ("a b | f\n0 1 | 1\n1 | 1 0\n", 3, "holds '1'"),
        ("a,b,,f\n#N/A,1,,1\n1,1,,0\n", 2, "found '#N/A'"),
        ("a\tb\t|\tf\n#REF!\t1\t|\t1\n1\t1\t|\t0\n", 2, "found '#REF!'"),
        ("a,a,,f\n0,1,,1\n", 1, "two columns are called 'a'"),
        ("0,0,,1\n0,1,,0\n", 1, "expected a header"),
        ("a,b,,f\n", 1, "expected a truth table"),
        ("a[3..0],,f\n10,,1\n", 2, "4 digits"),
        ("a[99999..0],,f\nx,,1\n", 1, "too large"),
        (b"PK\3\4", None, "save the sheet as CSV"),
    ],
)
def test_bad_files(refused, content, line, cause):
    refused(content, line, cause, name="t.csv")


def test_inputs_in_no_row_are_counted_exactly():
    rng = random.Random(0)
    for _ in range(100):
        cubes = ["".join(rng.choices("01-", k=5)) for _ in range(rng.randint(1, 12))]
        covered = {
            each for cube in cubes for each in itertools.product(*(c.replace("-", "01") for c in cube))
        }
        assert uncovered(cubes) == 32 - len(covered)
