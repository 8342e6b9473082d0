"""A real `dask scheduler` and two `dask worker`s on loopback, which all these tests share.

They run in a folder of their own, where none of the tests' relative paths leads anywhere.
"""

import csv
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import aigsynth

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.xdist_group("cluster")

ARBITER, ENCODER = "examples/arbiter.blif", "examples/onehot_encoder.blif"
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

# Loaded by each keeper. The name of a relation's model picks what a worker does with it.
SITE = """
import sys
if "keeper.main" in " ".join(sys.orig_argv):
    import dataclasses, os, pathlib, time
    from aigsynth import optimize
    from aigsynth.solve import strategy
    from aigsynth.prove import last_check
    signs = pathlib.Path(__file__).parents[1] / "signs"
    real_solve, real_improve = strategy.auto, optimize.improve

    def sign(name, text):
        (signs / f".{name}").write_text(str(text))
        (signs / f".{name}").rename(signs / name)

    def solve(relation, context):
        if relation.name == "held" and not (signs / "held").exists():
            sign("held", f"{os.getpid()} {os.environ['WORKER']}")
            time.sleep(100)
        return (yield from real_solve(relation, dataclasses.replace(context, lane=0, lanes=1)))

    def improve(relation, solution, context):
        circuit = solution.circuit
        if relation.name == "forged":
            last_check.check = lambda *_, **__: None
            yield circuit.with_logic(circuit.aig, circuit.input_lits, [0] * len(circuit.roots))
        elif relation.name != "shared":
            yield from real_improve(relation, solution, context)
        elif (signs / "heard").exists():
            yield circuit  # This lane has been started again, and does worse than before.
        elif context.lane == 1:
            yield from real_improve(relation, solution, dataclasses.replace(context, effort="normal"))
            sign("finder", os.environ["WORKER"])
            time.sleep(100)
        else:
            while (other := context.elsewhere(circuit)) is None:
                time.sleep(0.02)
            sign("heard", f"{circuit.ands} {other.ands} {os.environ['WORKER']}")

    strategy.auto, optimize.improve = solve, improve
"""


class Cluster:
    def __init__(self, path):
        self.path, self.signs, self.processes = path, path / "signs", {}
        self.signs.mkdir()
        (path / "site").mkdir()
        (path / "site/sitecustomize.py").write_text(SITE)
        self._start("scheduler", "scheduler", "--port", "0")
        self.add_worker()
        self.add_worker()

    def connect(self):
        self.client = distributed.Client(
            scheduler_file=self.path / "at.json", set_as_default=False, timeout=60
        )
        self.address = self.client.scheduler.address

    def add_worker(self):
        self._start(f"worker{len(self.processes)}", "worker", "--nthreads", "1", "--no-nanny")

    def _start(self, name, *words):
        paths = os.pathsep.join(filter(None, [str(self.path / "site"), os.environ.get("PYTHONPATH")]))
        environment = os.environ | {"PYTHONPATH": paths, "WORKER": name, "TMPDIR": str(self.path)}
        command = [sys.executable, "-m", "dask", *words, "--scheduler-file", "at.json", *LOOPBACK]
        with open(self.path / f"{name}.log", "w") as log:
            self.processes[name] = subprocess.Popen(command, cwd=self.path, env=environment, stderr=log)

    def kill(self, name):
        self.processes[name].kill()
        self.processes[name].wait()

    def read_sign(self, folder, name):
        folder.wait_until((self.signs / name).exists)
        return (self.signs / name).read_text().split()


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        cluster.connect()
        with cluster.client:
            yield cluster
    finally:
        for name in cluster.processes:
            cluster.kill(name)


@pytest.fixture
def cluster(started):
    """With two workers, whatever an earlier test has killed."""
    while sum(process.poll() is None for process in started.processes.values()) < 3:
        started.add_worker()
    started.client.wait_for_workers(2, timeout=60)
    for sign in started.signs.iterdir():
        sign.unlink()
    return started


def named(model, spec=ARBITER):
    Path(f"{model}.blif").write_text(
        Path(spec).read_text().replace(f".model {Path(spec).stem}", f".model {model}")
    )
    return f"{model}.blif"


def is_running(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


def test_files_are_read_here_and_a_wrong_circuit_is_caught_here(folder, cluster):
    Path("op.vh").write_text("`define OP ^\n")
    Path("rules.v").write_text(
        '`include "op.vh"\nmodule rules(input a, b, y_z, output ok); assign ok = a `OP y_z == b; endmodule'
    )
    specs = [ENCODER, "rules.v", named("forged"), "missing.blif"]
    items = {item.spec: item for item in aigsynth.batch(specs, "out", client=cluster.client)}
    assert [items[spec].status for spec in specs] == ["proved", "proved", "failed", "invalid"]
    assert "made a wrong circuit" in str(items["forged.blif"].error) and not Path("out/forged.aig").exists()
    aigsynth.synthesize(ENCODER, output="here.aig")
    assert Path("out/onehot_encoder.aig").read_bytes() == Path("here.aig").read_bytes()
    with pytest.raises(aigsynth.InternalError, match="made a wrong circuit"):
        aigsynth.synthesize("forged.blif", client=cluster.client, output="forged.aig")
    assert not Path("forged.aig").exists() and cluster.client.status == "running"


def test_the_check_here_knows_the_unreachable_states_and_the_cost(folder, cluster):
    twins = ".latch d p 0\n.latch d q 0\n.names p q d z\n101 1\n011 1\n"
    Path("twins.blif").write_text(f".model twins\n.inputs d\n.outputs z\n{twins}.end\n")
    keywords = {"minimize": True, "format": "blif", "target": "lut4", "client": cluster.client}
    [plain] = aigsynth.batch(["twins.blif"], "out", **keywords)
    [narrowed] = aigsynth.batch(["twins.blif"], "out", reachable=True, **keywords)
    assert narrowed.result.ands == 0 < plain.result.ands
    assert plain.report["target"] == "lut4"
    assert aigsynth.verify("twins.blif", narrowed.output, reachable=True) is None


def test_a_worker_with_another_version_is_named(folder, cluster):
    def pretend(version):
        import aigsynth

        aigsynth.__version__ = version

    worker = next(iter(cluster.client.nthreads()))
    cluster.client.run(pretend, "0.0.1", workers=[worker])
    try:
        with pytest.raises(aigsynth.InputError, match=f"the worker {worker} has aigsynth 0.0.1; install"):
            list(aigsynth.batch([ARBITER], "out", client=cluster.client))
    finally:
        cluster.client.run(pretend, aigsynth.__version__, workers=[worker])


def test_a_scheduler_that_cannot_be_reached(command, monkeypatch):
    monkeypatch.setattr("aigsynth.runtime.cluster.connection._CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        done = command(ARBITER, "--scheduler", address)
    assert (done.returncode, f"error: cannot reach the scheduler '{address}'" in done.stderr) == (2, True)
    assert "address is empty" in command(ARBITER, "--scheduler", "").stderr


def test_ctrl_c_stops_the_remote_work(folder, cluster):
    batch = folder.start("batch", named("held"), "--out-dir", "out", "--scheduler", cluster.address)
    pid, _ = cluster.read_sign(folder, "held")
    batch.send_signal(signal.SIGINT)
    assert folder.finish(batch).returncode == 130
    folder.wait_until(lambda: not is_running(int(pid)))


def test_workers_pass_on_their_best_and_it_outlives_its_finder(folder, cluster):
    def kill_the_finder(_progress):
        if all((cluster.signs / name).exists() for name in ("heard", "finder")):
            cluster.kill(*cluster.read_sign(folder, "finder"))

    spec, options = named("shared", "examples/adder_inverse.blif"), {"words": False}
    result = aigsynth.synthesize(
        spec, effort="max", options=options, client=cluster.client, progress=kill_the_finder
    )
    first, heard, listener = cluster.read_sign(folder, "heard")
    assert [listener] != cluster.read_sign(folder, "finder")
    assert result.ands <= int(heard) < int(first) and not result.timed_out
    assert aigsynth.verify(spec, result) is None


def test_a_lost_worker_loses_no_result(folder, cluster):
    specs = [named("held"), ENCODER, "examples/seven_segment.pla"]
    batch = folder.start(
        "batch", *specs, "--out-dir", "out", "--effort", "none", "--scheduler", cluster.address
    )
    pid, worker = cluster.read_sign(folder, "held")
    cluster.kill(worker)
    assert folder.finish(batch).returncode == 0
    with open("out/results.csv") as table:
        assert [aigsynth.verify(row["spec"], row["output"]) for row in csv.DictReader(table)] == [None] * 3
    folder.wait_until(lambda: not is_running(int(pid)))
