"""Read relations and designs from files, and write circuits to them. One module for each format."""

from aigsynth.formats.care import restrict
from aigsynth.formats.ports import Polarity
from aigsynth.formats.readback import read_back
from aigsynth.formats.reading import read, read_circuit, read_design
from aigsynth.formats.writing import check_destination, check_writable, render, write_whole

__all__ = [
    "Polarity",
    "check_destination",
    "check_writable",
    "read",
    "read_back",
    "read_circuit",
    "read_design",
    "render",
    "restrict",
    "write_whole",
]
