"""Building the plugin, the command line of `aigsynth yosys`, the options, and the ready-made flows."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import aigsynth
from aigsynth.errors import InputError
from aigsynth.yosys import plugin_path, usage

ROOT = Path(__file__).parents[3]
WIRE = "module m (input a, output y); assign y = $anyseq; always @* assert (y == a); endmodule"


def test_help(yosys):
    assert usage.HELP in yosys.call("-p", "help aigsynth")


def test_the_plugin_is_built_once(plugin, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", os.fspath(plugin.parents[2]))
    built = plugin.stat().st_mtime_ns
    result = subprocess.run([sys.executable, "-m", "aigsynth", "plugin"], capture_output=True, text=True)
    assert (result.stdout, plugin.stat().st_mtime_ns) == (f"{plugin}\n", built)


def test_the_plugin_needs_no_python_on_path(plugin, tmp_path):
    (tmp_path / "design.v").write_text(WIRE)
    (tmp_path / "logging.py").write_text("raise SystemExit")
    command = [shutil.which("yosys"), "-m", plugin, "-p", "read_verilog -formal design.v; proc; aigsynth"]
    result = subprocess.run(command, cwd=tmp_path, env={"PATH": "/nowhere"}, capture_output=True, text=True)
    assert "Proved: 0 ANDs" in result.stdout


@pytest.mark.parametrize(
    ("present", "advice"),
    [
        ([], "no yosys on PATH.*apt-get install yosys yosys-dev"),
        (["yosys"], "no yosys-config.*apt-get install yosys-dev"),
        (["yosys", "yosys-config"], "yosys.h is missing.*apt-get install yosys-dev"),
        (["yosys", "yosys-config", "include/kernel/yosys.h"], r"C\+\+ compiler.*apt-get install g\+\+"),
    ],
)
def test_what_is_missing_is_named(present, advice, tmp_path, monkeypatch):
    (tmp_path / "include/kernel").mkdir(parents=True)
    for name in present:
        (tmp_path / name).write_text('#!/bin/sh\n[ "$1" = --datdir ] && echo "$PATH" || echo c++\n')
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", os.fspath(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", os.fspath(tmp_path))
    with pytest.raises(InputError, match=advice):
        plugin_path()


def test_a_dead_worker_is_an_error(yosys, monkeypatch):
    (yosys.folder / "sitecustomize.py").write_text(
        "import os, sys\nif 'aigsynth.yosys.worker' in sys.orig_argv: os._exit(9)"
    )
    monkeypatch.setenv("PYTHONPATH", os.fspath(yosys.folder))
    assert "ended without a result" in yosys.run(WIRE, "aigsynth", code=1)


def test_quiet_with_a_log_file_and_a_script(yosys):
    (yosys.folder / "my design.v").write_text(WIRE)
    (yosys.folder / "my flow.ys").write_text('read_verilog -formal "my design.v"\nproc\naigsynth\naigsynth\n')
    shown = yosys.call("-q", "-l", "my log.txt", "-o", "out.il", "my flow.ys")
    assert shown.startswith("Warning: No $anyseq cell is selected")
    assert shown.count("\n") == 1
    assert "Proved: 0 ANDs" in (yosys.folder / "my log.txt").read_text()
    assert "$anyseq " not in (yosys.folder / "out.il").read_text()
    assert "ERROR: aigsynth: there is no option -x" in yosys.call("-q", "-p", "aigsynth -x", code=1)


def test_options_are_passed_on():
    words = "-timeout 2.5 -effort max -seed 7 -jobs 3 top"
    keywords = usage.parse(words.split()).keywords()
    cost = {"objective": "area", "max_depth": None, "target": "aig"}
    assert keywords == {"timeout": pytest.approx(2.5, abs=1), "effort": "max", "seed": 7, "jobs": 3, **cost}
    assert usage.parse([]).keywords()["timeout"] is None


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("-timeout", "-timeout needs a value"),
        ("-timeout 0", "positive number of seconds, not '0'"),
        ("-jobs 0", "from 1 up, not '0'"),
        ("-effort lots", "none, normal or max, not 'lots'"),
        ("-outputs y", "go with -relation"),
        ("-relation m", "needs -outputs"),
        ("-relation m -outputs y z", "takes no selection, but z follows"),
        ("-dc -partial", "goes with neither"),
    ],
)
def test_bad_options(words, cause):
    with pytest.raises(InputError, match=cause):
        usage.parse(words.split())


PRODUCTS = {
    "dont_cares.ys": "seven_segment.netlist.v",
    "ice40.ys": "allocator.json",
    "relation_to_aiger.ys": "free_slot.aag",
    "rules_to_netlist.ys": "round_robin.netlist.v",
}


@pytest.mark.parametrize("script", sorted(path.name for path in (ROOT / "yosys_scripts").glob("*.ys")))
def test_flows(yosys, script):
    (yosys.folder / "examples").symlink_to(ROOT / "examples")
    yosys.call(os.fspath(ROOT / "yosys_scripts" / script))
    product = yosys.folder / PRODUCTS[script]
    if product.suffix == ".aag":
        result = aigsynth.synthesize(product, outputs=["slot", "full"], effort="none")
        assert result.total
        assert sorted(result.outputs) == ["full", "slot[0]", "slot[1]", "slot[2]"]
    else:
        assert ("SB_LUT4" if product.suffix == ".json" else "assign") in product.read_text()


@pytest.mark.parametrize("yosys", ["pyosys"], indirect=True)
def test_the_tutorial_shows_what_happens(yosys):
    (yosys.folder / "examples").symlink_to(ROOT / "examples")
    page = (ROOT / "docs" / "yosys.md").read_text()
    steps = re.findall(r"```console\n\$ aigsynth yosys (.*?)\n(.*?)```", page, re.DOTALL)
    assert len(steps) == 3
    for args, shown in steps:
        log = yosys.call(*shlex.split(args), code=int("ERROR" in shown))
        sizes = re.compile(r"\d+ ANDs[ ,a-z]+\d+")
        assert sizes.sub("", shown.replace("...\n", "")) in sizes.sub("", log)
