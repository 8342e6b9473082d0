"""Damaged files are either read or refused with an InputError, and what is read can be written."""

import random

import pytest
from format_samples import CLEAN, CLOCKED, behaviour, random_circuit, read

from aigsynth import formats
from aigsynth.errors import InputError
from aigsynth.model.relation import Design

FILES = {extension: text.encode() for extension, text in CLEAN.items()}
FILES[".aig"] = formats.render(random_circuit(2, ["a", "b", "y"], ["ok"]), ".aig")


SEQUENTIAL = CLOCKED.replace(".end", ".subckt $_DFFE_PN0P_ C=clk D=d E=g Q=p R=gated\n.end").encode()


def mutate(rng, data):
    start = rng.randrange(len(data))
    end, other = start + rng.randint(0, 8), rng.randrange(len(data))
    lines = data.splitlines(keepends=True)
    lines.insert(rng.randrange(len(lines)), lines.pop(rng.randrange(len(lines))))
    patch = rng.choice([b"", rng.randbytes(1), data[other : other + rng.randint(1, 12)], b"9" * 30])
    return rng.choice([data[:start], data[:start] + patch + data[end:], b"".join(lines)])


@pytest.mark.parametrize("extension", FILES)
def test_mutations(save, extension):
    rng, accepted = random.Random(extension), 0
    for _ in range(150):
        path = save(mutate(rng, FILES[extension]), "spec" + extension)
        try:
            problem = read(path)
        except InputError as error:
            assert error.file == str(path)
            assert str(error).isprintable()
            continue
        accepted += 1
        if isinstance(problem, Design):
            again = formats.read_circuit(save(formats.render(problem.circuit, ".blif")))
            assert behaviour(again) == behaviour(problem.circuit)
    assert 0 < accepted < 150


@pytest.mark.parametrize("extension", [".blif", ".v", ".dot"])
def test_mutations_of_results(save, extension):
    data = formats.render(formats.read_circuit(save(SEQUENTIAL)), extension)
    rng, accepted = random.Random(extension), 0
    for _ in range(200):
        path = save(mutate(rng, data), "result" + extension)
        try:
            circuit = formats.read_circuit(path)
        except InputError as error:
            assert error.file == str(path)
            continue
        accepted += 1
        again = formats.read_back(formats.render(circuit, extension), extension, circuit)
        assert behaviour(again) == behaviour(circuit)
    assert 0 < accepted < 200
