import pytest
from format_samples import meaning

from aigsynth import formats
from aigsynth.errors import InputError
from aigsynth.formats.source import silent
from aigsynth.logic import work
from aigsynth.prove.verify import verify
from aigsynth.runtime import pairing
from aigsynth.runtime.listener import Recorder
from aigsynth.runtime.spec import SpecFile, VerilogOptions


@pytest.fixture
def save(tmp_path):
    """Put text or bytes in a file. The default name has no extension, so the content decides."""

    def save(content, name="spec"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def designed(save):
    """Read a design, and give its meaning and the warnings about it."""

    def designed(content, name="spec", **flags):
        warnings = []
        return meaning(formats.read_design(save(content, name), warn=warnings.append, **flags)), warnings

    return designed


@pytest.fixture
def verdict():
    """What `verify` finds between two files: None if the circuit is right."""

    def verdict(spec, circuit, warn=silent):
        out = Recorder()
        out.warn = warn
        problem, aligned = pairing.load_pair(SpecFile(str(spec)), str(circuit), VerilogOptions(), out)
        return work.finish(verify(problem, aligned))

    return verdict


@pytest.fixture
def refused(save):
    """Check that reading fails, and that the error names the file, the line and the cause."""

    def refused(content, line, cause, name="spec", reader=formats.read, **flags):
        path = save(content, name)
        with pytest.raises(InputError) as caught:
            reader(path, **flags)
        assert cause in caught.value.cause
        assert (caught.value.file, caught.value.line) == (str(path), line)

    return refused
