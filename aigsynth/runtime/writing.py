"""Render a circuit, and make sure that the bytes say what it does."""

from aigsynth import formats
from aigsynth.errors import InputError
from aigsynth.logic import work
from aigsynth.model.circuit import Circuit
from aigsynth.prove import last_check


def checked_bytes(circuit: Circuit, extension: str) -> tuple[bytes, Circuit]:
    """The file for `circuit`, and the circuit that is read back from it.

    Raises InputError if the format cannot hold the circuit, and InternalError if the writer erred.
    """
    data = formats.render(circuit, extension)
    try:
        written = formats.read_back(data, extension, circuit)
    except InputError as error:
        raise last_check.refutation(f"the file cannot be read back: {error}") from None
    last_check.check_copy(circuit, written)
    if extension.lower() == ".pla" or circuit.mapped:
        # A cover, a LUT or a cell is not a copy of the ANDs, so it needs a proof of its own.
        from aigsynth.prove.equivalence import difference

        if work.finish(difference(circuit, written)) is not None:
            raise last_check.refutation("the file computes another function")
    return data, written
