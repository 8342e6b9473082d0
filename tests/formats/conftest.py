import pytest

from aigsynth import formats
from aigsynth.model.errors import InputError


@pytest.fixture
def save(tmp_path):
    """Put text or bytes in a file. The default name has no extension, so the content decides."""

    def save(content, name="spec"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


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
