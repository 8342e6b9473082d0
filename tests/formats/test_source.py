import gzip
import io
import sys

import pytest
from format_samples import CLEAN, meaning, read

from aigsynth.errors import InputError
from aigsynth.formats import source

SAVED_AS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "crlf twice": lambda text: text.replace("\n", "\r\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "notepad": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "padding": lambda text: ("  " + text.replace("\n", " \t\n  ")).encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "latin-1 comment": lambda text: text.encode().replace("ï".encode(), b"\xef"),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("extension", CLEAN)
@pytest.mark.parametrize("way", SAVED_AS)
def test_every_way_of_saving_gives_the_same_result(save, extension, way):
    clean = read(save(CLEAN[extension], "clean" + extension))
    warnings = []
    assert meaning(read(save(SAVED_AS[way](CLEAN[extension])), warn=warnings.append)) == meaning(clean)
    assert warnings == []


@pytest.mark.parametrize("extension", CLEAN)
def test_standard_input_and_a_misleading_extension(save, monkeypatch, extension):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(CLEAN[extension].encode()))))
    assert meaning(read("-")) == meaning(read(save(CLEAN[extension], "SPEC.PLA")))


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", 1, "empty"),
        (b"\xef\xbb\xbf \r\n", 1, "empty"),
        ("\nhello\x1b[2J\n", 2, r"found 'hello\x1b[2J'"),
        ("module m;\nendmodule\n", None, "this is Verilog"),
        (gzip.compress(b"p cnf 1 1\n1 0\n", mtime=0)[:-9], None, "gzip data is truncated"),
        ("p cnf 1 1\n".encode("utf-16")[:-1], None, "UTF-16 text is truncated"),
        (CLEAN[".aag"].encode("latin-1"), 8, "save it as UTF-8"),
        (CLEAN[".blif"].encode("latin-1"), 3, "save it as UTF-8"),
        (CLEAN[".pla"].encode("latin-1"), 4, "save it as UTF-8"),
    ],
)
def test_bad_files(refused, content, line, cause):
    refused(content, line, cause)


def test_the_extension_picks_the_message_when_the_content_says_nothing(refused):
    refused("c only\n1 2 0\n", 2, "expected the header 'p cnf", name="A.CNF.GZ")


def test_paths_that_cannot_be_read(tmp_path):
    for path, cause in ((tmp_path / "absent", "No such file"), (tmp_path, "directory"), ("a\0b", "null")):
        with pytest.raises(InputError, match=cause):
            read(path)


def test_the_size_limit_holds_before_and_after_inflating(refused, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 1 << 20)
    refused(
        gzip.compress(" ".join(map(str, range(200_000))).encode(), 1),
        None,
        "inflates past the limit of 1 MiB",
    )
    refused(b" " * (3 << 20), None, "is larger than the limit")


def test_a_gzip_bomb_is_stopped_long_before_the_size_limit(refused):
    refused(gzip.compress(bytes(1 << 20)) * 4096, None, "200 times its size")


def test_lines_keep_their_numbers_across_chunks(monkeypatch):
    monkeypatch.setattr(source, "_CHUNK", 3)
    lines = source.Source("", "one\n\n\n\n\n two\nx\ny\n\nlast").lines()
    assert list(lines) == [(1, "one"), (6, "two"), (7, "x"), (8, "y"), (10, "last")]
