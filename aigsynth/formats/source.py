"""Turn a path into clean text, however it was encoded or packed. Every reader starts from a `Source`.

Everything that is not a matter of one format is dealt with here: standard input, gzip, byte-order
marks, UTF-16 and UTF-32, line ends, the limits on size, and telling the formats apart. The content
decides the format, and the extension only breaks a tie.
"""

import codecs
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Literal

from aigsynth.errors import InputError
from aigsynth.model.mapped import Library

MAX_BYTES = 256 << 20
MAX_RATIO = 200
"""How far a large gzip file may inflate. Netlists stay far below it, and a bomb is stopped early."""
MAX_GATES = 10_000_000
MAX_PORTS = 2_000_000
"""These limits turn a header or a hierarchy that would exhaust the memory into a plain error."""
MAX_UNKNOWN_KEYWORDS = 20
"""Each gets a warning. A file with more is in some other format."""

PathLike = str | os.PathLike[str]
Say = Callable[[str], None]
Format = Literal["aiger", "dimacs", "blif", "pla", "csv", "truth", "bench", "eqn", "verilog", "dot"]

_CHUNK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNS: dict[Format, str] = {
    "aiger": r"a[ai]g\s+\d",
    "dimacs": r"p\s+\w*[cd]nf\b",
    "blif": r"\.(?:inputs|outputs|names|latch|subckt|gate)\b",
    "pla": r"\.(?:i|o|ilb|ob|mv)\s",
    "bench": r"(?i:INPUT|OUTPUT) *\( *[^\s(),]+ *\)[^\S\n]*[#\n]",
    "eqn": r"(?:IN|OUT)ORDER\s*=",
    "dot": r"digraph \w+ \{",
}
"""The keywords that give a format away at the start of a line. The first in the file decides."""
_VERILOG = r"\A(?:\s|//.*|`.*|/\*(?s:.*?)\*/|\(\*.*\*\))*+module\s+\S+?\s*[(#;]"
"""A file that opens with a module."""
_HINTS: dict[Format, str] = {
    "verilog": r"\bendmodule\b",
    "truth": r"\A(?:\s*#.*)*+\s*[01]{2}[01\s]*+\Z",
    "csv": r'(?im)^(?=.*[,;|\t])(?:[,;|"\t ]*+(?:[01x?-]++|true|false)){2}',
}
"""Weaker signs, of the formats that have no keyword. Among these, the extension decides first."""
_EXPECTED = "expected Verilog, AIGER, BLIF, PLA, QDIMACS, DIMACS, bench, equations or a truth table"
_EXTENSIONS: dict[Format, tuple[str, ...]] = {
    "aiger": (".aag", ".aig", ".qaig"),
    "dimacs": (".qdimacs", ".dimacs", ".cnf", ".qcnf"),
    "blif": (".blif", ".eblif"),
    "pla": (".pla",),
    "csv": (".csv", ".tsv"),
    "truth": (".truth",),
    "bench": (".bench",),
    "eqn": (".eqn",),
    "verilog": (".v", ".sv"),
    "dot": (".dot", ".gv"),
}


def silent(_: str) -> None:
    pass


@dataclass(frozen=True)
class Source:
    """The content of a file: `binary` for binary AIGER, and `text` for everything else."""

    name: str
    text: str = ""
    binary: bytes = b""
    say: Say = silent
    library: Library | None = None
    """The cells that a Verilog netlist may have instances of."""

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, self.name, line)

    def error_at(self, cause: str, offset: int) -> InputError:
        return self.error(cause, self.line_at(offset))

    def warn(self, cause: str, line: int | None = None) -> None:
        self.say(str(self.error(cause, line)))

    def limit(self, count: int, most: int, things: str, line: int | None = None) -> None:
        if count > most:
            raise self.error(f"too large: {count:,} {things}, and the limit is {most:,}", line)

    def number(self, word: str, meaning: str, line: int | None) -> int:
        if not (word.isascii() and word.isdigit() and len(word) < 20):
            raise self.error(f"expected {meaning}, found {quoted(word)}", line)
        return int(word)

    def port_name(self, name: str, line: int | None) -> str:
        """Return `name`, or refuse it if it is not UTF-8. In a comment such bytes do no harm."""
        if not name.isascii() and re.search("[\udc80-\udcff]", name):
            raise self.error(f"the name {quoted(name)} is in an unknown code page; save it as UTF-8", line)
        return name

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line that is not blank, stripped, after its number."""
        text, start, number = self.text, 0, 0
        while start < len(text):
            end = text.find("\n", start + _CHUNK)
            end = len(text) if end < 0 else end
            lines = text[start:end].split("\n")
            yield from (pair for pair in enumerate(map(str.strip, lines), number + 1) if pair[1])
            start, number = end + 1, number + len(lines)

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    @property
    def last_line(self) -> int:
        return self.line_at(len(self.text.rstrip()))

    def named_format(self) -> Format | None:
        """The format that the extension stands for."""
        name = self.name.lower().removesuffix(".gz")
        return next((kind for kind, extensions in _EXTENSIONS.items() if name.endswith(extensions)), None)

    def format(self) -> Format:
        if self.binary:
            return "aiger"
        if not self.text or self.text.isspace():
            raise self.error(f"the file is empty; {_EXPECTED}", 1)
        # A port connection such as `.i (a)` must not pass for the keyword of another format.
        if re.search(_VERILOG, self.text[:_CHUNK]) or (
            self.named_format() == "verilog" and "endmodule" in self.text
        ):
            return "verilog"
        signs = "|".join(f"({sign})" for sign in _SIGNS.values())
        if found := re.search(rf"\n[^\S\n]*+(?:{signs})", "\n" + self.text[: 8 * _CHUNK]):
            return list(_SIGNS)[(found.lastindex or 0) - 1]
        named = self.named_format()
        hinted = (kind for kind, hint in _HINTS.items() if re.search(hint, self.text))
        if kind := named if named in _HINTS else next(hinted, named):
            return kind
        number, line = next(self.lines())
        raise self.error(f"{_EXPECTED}, found {quoted(line)}", number)


def load(path: PathLike, warn: Say = silent) -> Source:
    """Read a file, or standard input for `-`."""
    name = os.fspath(path)
    label = "<stdin>" if name == "-" else name
    try:
        with nullcontext(sys.stdin.buffer) if name == "-" else open(name, "rb") as stream:
            data = _drain(stream.read, label, "is larger than")
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}", label) from None
    return decode(data, label, warn)


def decode(data: bytes, name: str, warn: Say = silent) -> Source:
    if data.startswith(b"\x1f\x8b"):
        data = _inflate(data, name)
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise InputError(
            "this is a workbook or a zip archive; save the sheet as CSV, or unpack the file", name
        )
    if data.startswith(b"aig "):
        return Source(name, binary=data, say=warn)
    return Source(name, text=text_of(data, name), say=warn)


def text_of(data: bytes, name: str) -> str:
    encoding = _encoding(data)
    try:
        text = data.decode(encoding, "surrogateescape" if encoding == "utf-8" else "strict")
    except UnicodeDecodeError as error:
        raise InputError(
            f"the {encoding.upper()} text is truncated or damaged: {error.reason}", name
        ) from None
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Joining files leaves marks in the middle, and DOS ends a file with Ctrl-Z.
    return text.replace("\ufeff", "").removesuffix("\x1a")


def quoted(text: str) -> str:
    """Users' text as a message shows it: short, and with nothing that a terminal would obey."""
    text = text if len(text) <= 60 else text[:57] + "..."
    return f"'{text}'" if text.isprintable() else repr(text)


def listed(names: Iterable[str], most: int = 12) -> str:
    names = list(names)
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + more


def counted(count: int, thing: str, plural: str = "s") -> str:
    return f"{count:,} {thing}{'' if count == 1 else plural}"


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    zeros = [byte == 0 for byte in data[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    return "utf-16-be" if zeros == [True, False, True, False] else "utf-8"


def _inflate(data: bytes, name: str) -> bytes:
    import gzip
    import io
    import zlib

    packed = io.BytesIO(data)
    stream = gzip.GzipFile(fileobj=packed)

    def read(size: int) -> bytes:
        if stream.tell() > max(MAX_BYTES // 8, MAX_RATIO * packed.tell()):
            raise InputError(
                f"too large: the file inflates past the limit of {MAX_RATIO} times its size", name
            )
        return stream.read(size)

    try:
        return _drain(read, name, "inflates past")
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is truncated or damaged: {error}", name) from None


def _drain(read: Callable[[int], bytes], name: str, excess: str) -> bytes:
    chunks, size = [], 0
    while chunk := read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        if size > MAX_BYTES:
            raise InputError(f"too large: the file {excess} the limit of {MAX_BYTES >> 20} MiB", name)
    return b"".join(chunks)
