import pytest
from format_samples import meaning, read, read_design

from aigsynth import formats
from aigsynth.model.register import Register

HEAD = ".model m\n.inputs a b\n.outputs f\n"
AND = ".names a b f\n11 1\n"


@pytest.mark.parametrize(
    ("body", "table"),
    [
        (".names a b f\n00 0\n", "0111"),
        (".names f\n", "0000"),
        (".names f\n1\n", "1111"),
        (".names f\n 0\n", "0000"),
        (".names a f\n- 1\n", "1111"),
        (".names t f # used first\n0 1\n.names a \\ # more\n b t\n1\\\n0 1\n", "1011"),
        ('.conn b f\n.cname c\n.attr src "a b"\n.param W 01\n.default_input_arrival 0 0\n.area 4\n', "0011"),
        (".names $true a $false f\n110 1\n", "0101"),
        (".start_kiss\n.i 1\n0 s t 1\n.end_kiss\n.code s 0\n" + AND, "0001"),
    ],
)
def test_tables(save, body, table):
    assert meaning(formats.read_circuit(save(HEAD + body + ".end\n"))) == (("a", "b"), ("f",), [table])


def test_the_top_model_may_come_last_and_feed_an_instance_from_itself(save):
    text = (
        ".model pair\n.inputs i j\n.outputs o p\n.names i o\n0 1\n.names j p\n0 1\n.end\n"
        f"{HEAD}.subckt pair i=a o=t j=t p=u\n.subckt pair i=b o=v\n.names u v f\n11 1\n.end\n"
    )
    assert meaning(formats.read_circuit(save(text)))[2] == ["0100"]


def test_each_instance_has_its_own_latches_on_the_outer_clock(save):
    text = HEAD + ".subckt ff d=a c=b q=t\n.subckt ff d=t c=b q=f\n.model ff\n.inputs d c\n.outputs q\n"
    circuit = formats.read_circuit(save(text + ".latch d q re c 1\n.end\n"))
    assert circuit.inputs == ("a", "b", "q", "q_1")
    assert circuit.roots == (8, 2, 6)
    assert {(latch.init, latch.clock) for latch in circuit.latches} == {(1, "b")}


def test_latches_and_gated_clocks_are_written_as_they_were_read(save):
    latches = [".latch d q re gated 0", ".latch f r al NIL 2", ".latch q s fe outside 1", ".latch a t 3"]
    logic = "\n.names a b gated\n11 1\n.names r s t d\n101 1\n.names q a f\n10 1\n.end\n"
    circuit = formats.read_circuit(save(HEAD + "\n".join(latches) + logic))
    assert circuit.latches[0] == Register("q", "q", "d", 0, "re", "gated")
    written = formats.render(circuit.with_logic(circuit.aig, circuit.input_lits, circuit.roots), ".blif")
    assert written.decode().splitlines()[2:7] == [".outputs f", *latches]
    assert meaning(formats.read_circuit(save(written))) == meaning(circuit)


@pytest.mark.parametrize("ports", ["", ".inputs b\n", ".outputs g\n", ".inputs b a\n.outputs g\n"])
def test_exdc_frees_the_output_of_the_same_name(save, ports):
    text = f".inputs a b\n.outputs f g\n{AND}.names a t\n1 1\n.conn t g\n.exdc\n{ports}.names b t\n0 1\n"
    assert meaning(read(save(text + ".conn t g\n.end\n")))[2] == ["0001", "--01"]


def test_exdc_leaves_a_latch_exact_when_its_input_is_an_output_too(save):
    text = ".inputs a\n.outputs f q\n.latch f q 0\n.names a q f\n11 1\n.exdc\n.names q f\n0 1\n.end\n"
    assert meaning(read(save(text))) == (("a", "q"), ("f", "q", "q$next"), ["--01", "0011", "0001"])


def test_harmless_faults_get_a_warning(save):
    warnings = []
    formats.read_circuit(save(HEAD + ".conn floating alias\n" + AND), warn=warnings.append)
    assert "no .end" in warnings[0]
    assert ":4: 1 undefined net that no output needs: 'floating'" in warnings[1]


def test_a_hierarchy_that_explodes_is_refused_before_it_is_expanded(refused):
    level = ".model m{}\n.inputs a\n.outputs f\n.subckt m{next} a=a f=t\n.subckt m{next} a=t f=f\n.end\n"
    text = "".join(level.format(k, next=k + 1) for k in range(2000))
    refused(text + ".model m2000\n.inputs a\n.outputs f\n.conn a f\n.end\n", 4, "too large")


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        (".end", 3, "net 'f' is undefined"),
        (".names a bb f\n11 1\n", 4, "net 'bb' is undefined; did you mean 'b'?"),
        (AND + AND, 6, "driven twice, here and on line 4"),
        (AND + ".conn f a\n", 6, "driven twice, here and on line 2"),
        (AND + ".latch a f\n", 6, "driven twice"),
        (".names a t f\n11 1\n.conn f t\n", 4, "cycle through 'f', 't'"),
        (".names a b f\n1 1\n", 5, "bad cube '1 1'"),
        (".names a b f\n1x 1\n", 5, "bad cube"),
        (".names a b f\n11 -\n", 5, "bad cube"),
        (AND + "00 0\n", 6, "mixes ON-set and OFF-set"),
        ("11 1\n", 4, "expected a directive"),
        (".names a b f\n", 4, "truncated"),
        (".names a \\\n", 4, "truncated"),
        (".inputs a\n", 4, "declared twice"),
        (".gate nand2 A=a B=b Y=f\n", 4, "needs a cell library"),
        (".nmaes a f\n", 4, "found '.nmaes'"),
        (".latch a f up b\n", 4, "expected '.latch"),
        (".latch a f\n", 4, "sequential game"),
        (".subckt m a=a f=f\n", 4, "recursive .subckt"),
        (".subckt n\n.model n\n.subckt m\n", 6, "recursive .subckt"),
        (".subckt $dff D=a Q=f\n", 4, "'$dff' is not in this file"),
        (".subckt n o=f\n.model n\n.outputs o\n.blackbox\n", 4, "black box"),
        (".subckt n ou=f\n.model n\n.outputs out\n", 4, "did you mean 'out'?"),
        (AND + ".model m\n", 6, "defined twice"),
        (AND + ".end\n.names f\n", 7, "expected .model"),
        (AND + ".exdc\n.inputs c\n", 7, "no input 'c'"),
        (AND + ".exdc\n.outputs F\n", 7, "did you mean 'f'?"),
        (AND + ".exdc\n.latch a f\n", 7, "no .latch"),
    ],
)
def test_bad_files(refused, body, line, cause):
    refused(HEAD + body, line, cause)


def test_exdc_frees_a_next_state_that_it_lists(save):
    text = ".inputs a\n.outputs q\n.latch d q 0\n.names a q d\n11 1\n.exdc\n.outputs d\n.conn a d\n.end\n"
    assert meaning(read(save(text)))[2] == ["0011", "0-0-"]


def test_a_declared_clock_stays_declared(save):
    circuit = formats.read_circuit(save(".inputs d\n.outputs q\n.clock ck spare\n.latch d q re ck 0\n.end\n"))
    assert circuit.inputs == ("d", "q")
    assert formats.render(circuit, ".blif").decode().splitlines()[3:5] == [
        ".clock ck spare",
        ".latch d q re ck 0",
    ]
    assert formats.render(circuit, ".aag").startswith(b"aag 2 1 1 1 0")


def test_a_declared_clock_that_logic_reads_is_an_input(designed):
    text = ".inputs d\n.outputs q\n.clock ck\n.names d ck g\n11 1\n.latch d q re g 0\n.end\n"
    assert designed(text) == (
        (("d", "ck", "q"), ("q", "g", "q$next"), ["00001111", "00010001", "01010101"]),
        [],
    )


def test_an_undriven_output_is_0_in_a_design_and_an_error_elsewhere(designed, refused, save):
    text = ".inputs a y\n.outputs f g\n.names a g f\n00 1\n.end\n"
    found, (warning,) = designed(text)
    assert found[2] == ["1010", "0000"]
    assert warning.endswith(":2: 1 output with no driver, taken as 0: 'g'")
    refused(text, 2, "net 'g' is undefined", outputs=["y"])
    design = save(".inputs a y\n.outputs f g\n.names a f\n1 1\n.names y g\n1 1\n.end\n", "design")
    refused(text, 2, "net 'g' is undefined", reader=lambda path: read_design(design, care=path))


@pytest.mark.parametrize("rest", ["", ".flop D=a Q=f\n.end\n"])
def test_an_output_whose_driver_may_have_been_lost_is_an_error(refused, rest):
    refused(HEAD + rest, 3, "net 'f' is undefined", reader=read_design)


@pytest.mark.parametrize(
    ("rest", "warning"),
    [
        (".title a gate\n.title again\n", ":6: the unknown keyword '.title' is skipped"),
        (
            ".exdc\n.names a F\n1 1\n",
            ":7: nothing uses the .exdc table 'F', so it frees no output; did you mean 'f'?",
        ),
        (".exdc\n.names a t\n1 1\n.names f\n", ":7: nothing uses the .exdc table 't'"),
    ],
)
def test_likely_mistakes_get_a_warning(designed, rest, warning):
    found, warnings = designed(HEAD + AND + rest + ".end\n")
    assert found[2] == ["0001"]
    assert len(warnings) == 1 and warning in warnings[0]


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        (
            ".names a b f\n11 -\n",
            5,
            "written as a 1 in a second table for the same output, after .exdc: '11 1'",
        ),
        (".exdc\n.names a b\n11 -\n", 6, "A don't-care is written as a 1 in .exdc"),
        (".subckt NAND2X1 A=a B=b Y=f\n", 4, "read_liberty"),
        (".gate nand2 A=a B=b Y=f\n", 4, "unmap; write_blif"),
        (".subckt $add A=a B=b Y=f\n", 4, "techmap"),
        (".subckt $_DFF_PP_ C=a D=b Q=f\n", 4, "is not in this file"),
        (".subckt $_AND_ A=a Y=f\n", 4, "expected the pins 'A', 'B', 'Y'"),
        (".subckt $_DFFE_PP_ C=a D=b E=e Q=f\n", 4, "net 'e' is undefined"),
    ],
)
def test_messages_say_what_to_do(refused, body, line, cause):
    refused(HEAD + body, line, cause)
