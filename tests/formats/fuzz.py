"""Fuzz one parser with atheris, which has to be installed. pytest does not run this.

usage: python tests/formats/fuzz.py aiger|dimacs|blif|pla CORPUS -max_total_time=120

CORPUS is a folder with a few small files of that format. Any input must be either refused with an
InputError, or read as something that survives being written and read again.
"""

import contextlib
import sys

import atheris

with atheris.instrument_imports(include=["aigsynth.formats"]):
    from aigsynth import formats
    from aigsynth.aig.simulate import simulate
    from aigsynth.formats import aiger, blif, pla, ports, reading, source
    from aigsynth.model.errors import InputError

NAME = "fuzz." + {"aiger": "aag"}.get(sys.argv[1], sys.argv[1])
PARSERS = {"aiger": aiger.parse, "blif": blif.parse, "pla": pla.parse}
aiger.MAX_PORTS = pla.MAX_PORTS = 200  # A short header can ask for a million ports, which is only slow.


def behaviour(circuit):
    patterns = {lit: pow(lit + 1, 41, 2**61 - 1) for lit in circuit.input_lits}
    values = simulate(circuit.aig, patterns, 2**61 - 1)
    return len(circuit.inputs), sorted(values[lit] for lit in circuit.roots)


def check(data):
    try:
        file = source.decode(data, NAME)
        kind = file.format()
        with contextlib.suppress(InputError):
            reading.interpret(file, ports.Request(cut_latches=True), pla_relation=kind == "pla")
        if kind == "dimacs":
            return
        circuit = PARSERS[kind](file).design().circuit
    except InputError:
        return
    for extension, parser in (
        (".blif", blif),
        (".aag", aiger),
        (".aig", aiger),
        (".v", None),
        (".dot", None),
    ):
        try:
            written = formats.render(circuit, extension)
        except InputError:
            continue
        if parser:
            assert behaviour(parser.parse(source.decode(written, extension)).circuit()) == behaviour(circuit)


if __name__ == "__main__":
    atheris.Setup([sys.argv[0], *sys.argv[2:]], check)
    atheris.Fuzz()
