"""Read problems from files, and write circuits to them. One module for each format."""

from aigsynth.formats.ports import Polarity
from aigsynth.formats.readback import read_back
from aigsynth.formats.reading import read_circuit
from aigsynth.formats.writing import check_destination, check_writable, render, write_whole

__all__ = [
    "Polarity",
    "check_destination",
    "check_writable",
    "read_back",
    "read_circuit",
    "render",
    "write_whole",
]
