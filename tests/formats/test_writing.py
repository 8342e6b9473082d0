import errno
import os
import stat

import pytest
from format_samples import HOSTILE, behaviour, meaning, random_circuit

from aigsynth import formats
from aigsynth.errors import InputError
from aigsynth.logic.graph import Aig
from aigsynth.model.circuit import Circuit

READABLE = [".aag", ".aig", ".blif"]


@pytest.mark.parametrize("extension", READABLE)
@pytest.mark.parametrize("seed", range(20))
def test_round_trip(save, extension, seed):
    circuit = random_circuit(seed, latches=seed % 3)
    again = formats.read_circuit(save(formats.render(circuit, extension)))
    assert meaning(again) == meaning(circuit)
    assert formats.render(again, ".aag") == formats.render(circuit, ".aag")


@pytest.mark.parametrize("extension", READABLE)
def test_hostile_names_come_back(save, extension):
    for inputs, outputs in ((HOSTILE[::2], HOSTILE[1::2]), (HOSTILE[1::2], HOSTILE[::2])):
        circuit = random_circuit(1, inputs, outputs)
        again = formats.read_circuit(save(formats.render(circuit, extension)))
        assert (again.inputs, again.outputs) == (circuit.inputs, circuit.outputs)
        assert behaviour(again) == behaviour(circuit)


def test_a_newline_in_a_name_cannot_add_a_line(save):
    again = formats.read_circuit(save(formats.render(random_circuit(0, ["a\ni1 b", "c"]), ".aag")))
    assert again.inputs == ("a%0Ai1 b", "c")


def test_blif_renames_a_port_only_when_one_net_cannot_be_both(save):
    aig = Aig()
    a, b = aig.add_input(), aig.add_input()
    circuit = Circuit.extract(aig, [("a", a), ("b", b)], [("a", a), ("b", a), ("b_1", b), ("a", a)])
    again = formats.read_circuit(save(formats.render(circuit, ".blif")))
    assert (again.outputs, again.roots) == (("a", "b_2", "b_1", "a_1"), circuit.roots)


@pytest.mark.parametrize("extension", READABLE)
def test_a_deep_chain_in_reverse_needs_no_recursion(save, extension):
    depth = 5000
    tables = [f".names t{k} {'ab'[k % 2]} t{k + 1}\n01 1\n" for k in reversed(range(depth))]
    circuit = formats.read_circuit(save(f".inputs t0 a b\n.outputs t{depth}\n{''.join(tables)}.end\n"))
    assert formats.read_circuit(save(formats.render(circuit, extension))).depth == depth


@pytest.mark.parametrize(
    ("inputs", "declared"),
    [
        (["a[0]", "a[1]", "b"], ["[1:0] a", "b"]),
        (["a[4]", "a[5]"], ["[5:4] a"]),
        (["a[1]", "a[0]"], [r"\a[1] ", r"\a[0] "]),
        (["a[0]", "a[2]"], [r"\a[0] ", r"\a[2] "]),
        (["a[0]", "b", "a[1]"], [r"\a[0] ", "b", r"\a[1] "]),
        (["a[0]", "a[1]", "a"], [r"\a[0] ", r"\a[1] ", "a"]),
        (["a[00]", "a[01]"], [r"\a[00] ", r"\a[01] "]),
        (["f[0]", "f[1]"], [r"\f[0] ", r"\f[1] "]),
        (["reg", "1", "a b", "a%20b"], [r"\reg ", r"\1 ", r"\a%20b ", r"\a%2520b "]),
    ],
)
def test_verilog_makes_a_vector_only_where_it_is_exact(inputs, declared):
    lines = formats.render(random_circuit(0, inputs, ["f[2]"]), ".v").decode().splitlines()
    assert [line[8:-1] for line in lines if line.startswith("  input")] == declared


def test_a_file_is_replaced_through_its_link_and_keeps_its_mode(tmp_path, save):
    target, link = save("old"), tmp_path / "LINK.AAG"
    target.chmod(0o640)
    link.symlink_to(target)
    formats.check_destination(link)
    formats.write_whole(link, b"new")
    assert (target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (b"new", 0o640)
    assert link.is_symlink() and len(list(tmp_path.iterdir())) == 2


def test_a_full_disk_leaves_the_older_file_and_nothing_else(tmp_path, save, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    path = save("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        formats.write_whole(path, b"new")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])


def test_a_pipe_is_written_in_place(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        formats.write_whole(pipe, b"data")
        assert reader.read() == b"data"


@pytest.mark.parametrize(
    ("name", "cause"),
    [("a.txt", "found '.txt'"), ("a", "found none"), ("absent/a.v", "No such file"), ("d.v", "directory")],
)
def test_bad_destinations(tmp_path, name, cause):
    (tmp_path / "d.v").mkdir()
    with pytest.raises(InputError, match=cause):
        formats.check_destination(tmp_path / name)


@pytest.mark.parametrize("extension", READABLE)
def test_a_circuit_with_no_ports(save, extension):
    written = formats.render(Circuit.extract(Aig(), [], []), extension)
    assert meaning(formats.read_circuit(save(written, "empty" + extension))) == ((), (), [])
