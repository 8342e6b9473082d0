"""Fuzz the parsers with atheris, which has to be installed. pytest does not run this.

usage: python tests/formats/fuzz.py EXTENSION CORPUS -max_total_time=120

CORPUS is a folder with a few small files of the format that EXTENSION, such as csv, stands for. Any
input must be either refused with an InputError, or read as something that survives being written and
read again.
"""

import contextlib
import importlib
import sys

import atheris

with atheris.instrument_imports(include=["aigsynth.formats"]):
    from aigsynth import formats
    from aigsynth.errors import InputError
    from aigsynth.formats import ports, reading, source
    from aigsynth.logic.simulate import simulate

    for name in ("dimacs", *reading._PARSERS.values()):
        # A short header can ask for a million ports, which is only slow.
        importlib.import_module(f"aigsynth.formats.{name}").MAX_PORTS = 200

NAME = "fuzz." + sys.argv[1]


def behaviour(circuit):
    patterns = {lit: pow(lit + 1, 41, 2**61 - 1) for lit in circuit.input_lits}
    values = simulate(circuit.aig, patterns, 2**61 - 1)
    return [values[lit] for lit in circuit.roots]


def check(data):
    try:
        file = source.decode(data, NAME)
        kind = file.format()
        with contextlib.suppress(InputError):
            reading.interpret(file, ports.PortRequest(cut_latches=True), pla_relation=kind in ("pla", "csv"))
        circuit = reading.parse(file, kind).design().circuit
    except InputError:
        return
    for extension in (".blif", ".aag", ".aig", ".v", ".dot", ".eqn", ".pla")[: 6 + (len(circuit.inputs) < 6)]:
        try:
            written = formats.render(circuit, extension)
        except InputError:
            continue
        assert behaviour(formats.read_back(written, extension, circuit)) == behaviour(circuit)


if __name__ == "__main__":
    atheris.Setup([sys.argv[0], *sys.argv[2:]], check)
    atheris.Fuzz()
