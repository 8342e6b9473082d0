import sys
import tempfile

import pytest

from aigsynth.logic.graph import Aig
from aigsynth.logic.work import finish
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.model.relation import Design
from aigsynth.optimize import abc, minimize
from aigsynth.optimize.scripts import COLLAPSES, KEEP_DEPTH, REWRITE, SHAKES
from aigsynth.prove.equivalence import difference

NAME = 'a b"; !echo'


@pytest.fixture
def circuit():
    """Five gates where two would do."""
    aig = Aig()
    a, b, c = (aig.add_input() for _ in range(3))
    root = aig.any_([aig.and_(a, b), aig.and_(a, c), aig.and_(aig.and_(a, b), c)])
    return Circuit.extract(aig, [(NAME, a), ("b", b), ("c", c)], [("y", root)])


@pytest.fixture
def fake_abc(tmp_path, monkeypatch):
    def install(code):
        program = tmp_path / "fake abc"
        program.write_text(f"#!{sys.executable}\nimport os, sys, time\n{code}\n")
        program.chmod(0o755)
        monkeypatch.setenv("AIGSYNTH_ABC", str(program))

    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    return install


@pytest.mark.parametrize(
    "script", [REWRITE, KEEP_DEPTH, *SHAKES, *COLLAPSES], ids=lambda script: script.text[:24]
)
def test_each_script_runs_and_keeps_the_function(circuit, script):
    result = abc.Abc(pytest.fail).rewrite(circuit, script)
    assert (result.inputs, result.outputs) == (circuit.inputs, circuit.outputs)
    assert result.ands < circuit.ands
    assert finish(difference(circuit, result)) is None


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("os.kill(os.getpid(), 9)", "crashed with signal 9"),
        ("sys.exit(3)", "crashed with exit code 3"),
        ("time.sleep(60)", "did not finish"),
        ("pass", "wrote no circuit"),
        ("open('out.aig', 'w').write('aig 9 3')", "returned a file that is not AIGER"),
        (r"open('out.aig', 'w').write('aig 1 1 0 1 0\n2\n')", "returned a circuit with other ports"),
        (r"open('out.aig', 'w').write('aig 3 3 0 1 0\n2\n')", "returned a wrong circuit"),
        (None, "was not found"),
    ],
)
def test_trouble_is_one_warning_and_the_work_goes_on(circuit, fake_abc, tmp_path, monkeypatch, code, cause):
    fake_abc(code) if code else monkeypatch.setenv("AIGSYNTH_ABC", str(tmp_path / "nothing"))
    if "finish" in cause:
        monkeypatch.setattr(abc, "_PATIENCE_SECONDS", 0)
    warnings = []
    *_, result = minimize(Design.exact(circuit), Context(warn=warnings.append))
    assert len(warnings) == 1
    assert warnings[0].startswith(f"ABC {cause}")
    assert result.ands == 2
    assert finish(difference(circuit, result)) is None
    assert not list((tmp_path / "scratch").iterdir())


def test_abc_sees_no_name_and_no_path(circuit, fake_abc, tmp_path):
    log = tmp_path / "log"
    fake_abc(f"open({str(log)!r}, 'w').write(repr((sys.argv[1:], open('in.aig', 'rb').read())))")
    abc.Abc(print).rewrite(circuit, REWRITE)
    assert "dc2" in log.read_text()
    assert "echo" not in log.read_text()
    assert "scratch" not in log.read_text()


def test_version(monkeypatch):
    assert abc.version()[0].isdigit()
    monkeypatch.setenv("AIGSYNTH_ABC", "no-such-program")
    assert abc.version() is None
