"""Liberty libraries are read as far as mapping needs, and a bad one is refused with its line."""

import pytest

from aigsynth.errors import InputError
from aigsynth.formats.liberty import read, syntax
from aigsynth.formats.liberty.functions import truth_table
from aigsynth.formats.source import decode
from aigsynth.logic.simulate import small_tables

LIBRARY = """\
library (small) {
  cell (INV) {
    area : 1;
    pin (A) { direction : input; }
    pin (Y) { direction : output; function : "A'"; }
  }
  cell (NAND) {
    area : 1.5;
    pin (A, B) { direction : input; }
    pin (Y) {
      direction : output;
      function : "!(A & B)";
      timing () { values ("1, 2", \\
        "} 3"); /* } */ }
    }
  }
}
"""


def library(text):
    return read.parse(decode(text.encode(), "cells.lib"))


def test_functions_bind_as_liberty_says():
    a, b, c = small_tables(3)
    for text, table in {
        "A B + C": (a & b) | c,
        "A ^ B * C": (a ^ b) & c,
        "A | B & C'": a | (b & ~c),
        "!A(B+C)'": ~a & ~(b | c),
        "!!A 1 + 0": a,
    }.items():
        assert truth_table(text, "ABC") == table & 0xFF, text


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "\r\n"),
        (";\n", "\n"),
        ("library", "\ufeff// a comment\n/* and\nanother */ library"),
        ("(NAND)", '( "NAND" )'),
        (" : ", ":"),
        ("1.5", '"15e-1"'),
        ('"A\'"', "!A"),
        ("A & B", "A \\\n B"),
        ("  }\n", "  };\n"),
        ("area : 1;", "area : 1; define (x, cell, string); vih : 0.7 * VDD; pg_pin (VDD) { }"),
    ],
)
def test_spellings_give_the_same_cells(old, new):
    assert old in LIBRARY and library(LIBRARY.replace(old, new)).cells == library(LIBRARY).cells
    assert [(cell.name, cell.area, cell.table) for cell in library(LIBRARY).cells] == [
        ("INV", 1, 0b01),
        ("NAND", 1.5, 0b0111),
    ]


@pytest.mark.parametrize(
    "body",
    [
        'dont_use : true; pin (Y) { direction : output; function : "A"; }',
        'ff (IQ, IQN) { } pin (Y) { direction : output; function : "IQ"; }',
        'pin (Y) { direction : output; function : "A"; three_state : "A"; }',
        'pin (Y, Z) { direction : output; function : "A"; }',
        'pin (B, C, D, E, F, G) { direction : input; } pin (Y) { direction : output; function : "A"; }',
        "pin (Y) { direction : output; }",
    ],
)
def test_what_is_no_plain_gate_is_passed_over(body):
    cell = f"cell (X) {{ area : 1; pin (A) {{ direction : input; }} {body} }} cell (INV)"
    assert list(library(LIBRARY.replace("cell (INV)", cell)).by_name) == ["INV", "NAND"]


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("library", "module", 1, "begins with 'library'"),
        ("1.5", "1,5", 8, "expected an area"),
        ("1.5", "-1", 8, "expected an area"),
        ("1.5", "nan", 8, "expected an area"),
        ("area : 1.5;", "", 7, "has no area"),
        ("area : 1.5;", "area 1.5;", 8, "expected ':' or '\\('"),
        ("area : 1.5;", "area : ;", 8, "a value for 'area'"),
        ("A & B", "A & C", 12, "no input 'C'"),
        ("A & B)", "A & B", 12, "never closed"),
        ("A & B", "A &", 12, "expected a pin"),
        ("A & B", "(" * 200 + "A", 12, "limit"),
        ('B)";', "B);", 12, "string is never closed"),
        ("cell (NAND)", "/* cell (NAND)", 15, "expected"),
        ("(NAND)", "(INV)", 7, "defined on line 2"),
        ("(NAND)", '("NA;ND")', 7, "cannot spell"),
        ("(A, B)", "(A, A)", 9, "defined twice"),
        ("      direction : output", "direction : out", 11, "needs a direction"),
        ("  }\n}", "  }", 1, "never closed"),
        ("  }\n  cell (NAND)", "  }}\n  cell (NAND)", 17, "expected an attribute"),
        ("A'", "A", 1, "no usable inverter"),
        ("A & B", "A ^ B", 1, "no usable NAND"),
        ("area : 1;", "include_file (more.lib);", 3, "not followed"),
        ("timing ()", "timing ()" + "{" * 99, 13, "nest past"),
        ("area : 1;", "pin (A) {" * 99, 3, "nest past"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, line, cause):
    with pytest.raises(InputError, match=cause) as error:
        library(LIBRARY.replace(old, new))
    assert (error.value.file, error.value.line) == ("cells.lib", line)


def test_every_truncation_is_refused():
    for end in range(len(LIBRARY) - 1):
        with pytest.raises(InputError):
            library(LIBRARY[:end])


def test_too_many_items_are_refused(monkeypatch):
    monkeypatch.setattr(syntax, "MAX_ITEMS", 20)
    with pytest.raises(InputError, match="too large"):
        library(LIBRARY)
