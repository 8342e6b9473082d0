import pytest
from format_samples import meaning, read, read_design

from aigsynth.errors import InputError
from aigsynth.formats.source import silent
from aigsynth.logic import work
from aigsynth.prove.verify import verify
from aigsynth.runtime import log
from aigsynth.stages import pairing
from aigsynth.stages.job import Job, SpecFile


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
        return meaning(read_design(save(content, name), warn=warnings.append, **flags)), warnings

    return designed


@pytest.fixture
def verdict():
    """What `verify` finds between two files: None if the circuit is right."""

    def verdict(spec, circuit, warn=silent):
        with log.held_back() as remarks:
            problem, aligned = pairing.load_pair(Job(SpecFile(str(spec)), str(circuit)))
        for text in (text for level, text in remarks if level == log.WARNING):
            warn(text)
        return work.finish(verify(problem, aligned))

    return verdict


@pytest.fixture
def refused(save):
    """Check that reading fails, and that the error names the file, the line and the cause."""

    def refused(content, line, cause, name="spec", reader=read, **flags):
        path = save(content, name)
        with pytest.raises(InputError) as caught:
            reader(path, **flags)
        assert cause in caught.value.cause
        assert (caught.value.file, caught.value.line) == (str(path), line)

    return refused
