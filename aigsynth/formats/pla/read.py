"""Read a PLA with binary inputs, of any `.type`, and warn of the usual mistakes in one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate

from aigsynth.errors import InputError
from aigsynth.formats.cubes import CubeTable, Row, check_disjoint, uncovered
from aigsynth.formats.names import ENCODED, Namespace, slip
from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.source import MAX_GATES, MAX_PORTS, MAX_UNKNOWN_KEYWORDS, Source, counted, quoted

_TYPES = ("f", "fd", "fr", "fdr", "r", "dr", "esop")
_SYNONYMS = str.maketrans("234xX", "-~1--", "|")
_CUBE_CHARACTERS = "01234-~| \t"
_COMMENT = re.compile(r"(^[01234xX~|\s-]*+|\s)#.*")
"""A name may hold a `#`, as active-low signals do."""
_PHASE = re.compile(r"#\s*\.phase\s+([01]*0[01]*)")
"""The comment that espresso leaves when it has minimized the complements of some outputs."""
_KEYWORDS = (".type", ".ilb", ".ob", ".end")
_SKIPPED = (".phase", ".pair", ".model", ".name")
_MULTI_VALUED = (".mv", ".label", ".symbolic", ".symbolic-output", ".kiss")


@dataclass
class _File:
    counts: dict[str, int] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    type: str = "fd"
    rows: list[Row] = field(default_factory=list)
    unknown: set[str] = field(default_factory=set)
    misaligned: bool = False


def parse(source: Source) -> ParsedFile:
    file = _file(source)
    found = _named(source, file)
    if file.type in ("fr", "fdr"):
        check_disjoint(source, found)
    network = found.network(file.type)
    network.named_outputs = ".ob" in file.labels
    if file.type in ("f", "fd"):
        network.remarks += _alternatives(source, file.rows)
    if ".type" not in file.lines:
        network.remarks += _rows_of_zeros(source, file.rows)
    return network.decoded() if source.text.startswith(ENCODED) else network


def table(source: Source) -> CubeTable:
    return _named(source, _file(source))


def _named(source: Source, file: _File) -> CubeTable:
    return CubeTable(_names(source, file, ".i", ".ilb"), _names(source, file, ".o", ".ob"), file.rows)


def _alternatives(source: Source, rows: list[Row]) -> Iterator[InputError]:
    """Remark on two rows that give one input different outputs.

    Tools that list the cubes of each output apart repeat inputs too. Their rows have a single 1, and a `-`
    here and there.
    """
    if all(row.outputs.count("1") == 1 for row in rows) and any("-" in row.inputs for row in rows):
        return
    firsts: dict[str, Row] = {}
    for row in (row for row in rows if "1" in row.outputs or "-" not in row.outputs):
        first = firsts.setdefault(row.inputs, row)
        if first is not row and any(
            a + b in ("01", "10") for a, b in zip(first.outputs, row.outputs, strict=True)
        ):
            yield source.error(
                f"this row and line {first.line} give one input different outputs, which are ORed; "
                "if they are alternatives, give --pla-relation",
                row.line,
            )
            return


def _rows_of_zeros(source: Source, rows: list[Row]) -> Iterator[InputError]:
    """Remark on a row that has no effect as it stands, where `.type fr` would make a difference."""
    idle = next((row for row in rows if set(row.outputs) == {"0"}), None)
    if idle and uncovered([row.inputs for row in rows]) != 0:
        yield source.error(
            "this row of 0s says nothing, since with no .type every input that is in no row gives 0 as well; "
            "if those are don't-cares, add '.type fr'",
            idle.line,
        )


def _file(source: Source) -> _File:
    file, ended = _File(), False
    pieces: list[str] = []
    start = filled = 0
    for line, text in _statements(source, file):
        if text[0] == ".":
            if pieces:
                break
            if ended := text.split()[0] in (".e", ".end"):
                break
            _directive(source, file, text.split(), line)
        elif ".i" in file.counts and ".o" in file.counts:
            start = start if pieces else line
            pieces.append("".join(text.translate(_SYNONYMS).split()))
            filled += len(pieces[-1])
            if filled >= file.counts[".i"] + file.counts[".o"]:
                file.rows.append(_row(source, file, pieces, start))
                if len(pieces) == 1 and not file.misaligned:
                    _check_spaces(source, file, text, line)
                pieces, filled = [], 0
        elif file.counts or not text.strip(_CUBE_CHARACTERS):
            raise source.error(f"expected .i and .o before the first cube, found {quoted(text)}", line)
    if pieces:
        _row(source, file, pieces, start)
    _check_complete(source, file, ended)
    return file


def _statements(source: Source, file: _File) -> Iterator[tuple[int, str]]:
    """The lines without comments, short of those that go on with an unfinished `.ilb` or `.ob`."""
    labels: list[str] = []
    wanted = 0
    for line, text in source.lines():
        if phase := _PHASE.fullmatch(text):
            source.warn(
                f"espresso's #.phase {phase[1][:60]} says that the cubes give the complement of each output "
                "marked 0; it is a comment, so they are read as they stand",
                line,
            )
        if "#" in text:
            text = _COMMENT.sub(r"\1", text).rstrip()
        if not text:
            continue
        if text[0] == ".":
            keyword, *labels = text.removesuffix("\\").split()
            wanted = 0
            if keyword in (".ilb", ".ob"):
                if keyword in file.labels:
                    raise source.error(f"expected one {keyword}, found a second", line)
                file.labels[keyword], file.lines[keyword] = labels, line
                wanted = file.counts.get(keyword[:2], 0)
                continue
        elif len(labels) < wanted and not _is_cube(text):
            labels += text.removesuffix("\\").split()
            continue
        wanted = 0
        yield line, text


def _directive(source: Source, file: _File, words: list[str], line: int) -> None:
    keyword, value = words[0], " ".join(words[1:])
    if keyword in (".i", ".o", ".p"):
        count = source.number(value, f"a number after {keyword}", line)
        source.limit(count, *((MAX_GATES, "cubes") if keyword == ".p" else (MAX_PORTS, "ports")), line)
        if file.counts.setdefault(keyword, count) != count:
            raise source.error(f"{keyword} was {file.counts[keyword]}, and now it is {count}", line)
        file.lines[keyword] = line
    elif keyword == ".type":
        if value.lower() not in _TYPES:
            raise source.error(f"expected a .type among {', '.join(_TYPES)}, found {quoted(value)}", line)
        file.type, file.lines[keyword] = value.lower(), line
    elif keyword in _MULTI_VALUED:
        raise source.error(f"{keyword} makes a multi-valued PLA, which is not supported", line)
    elif keyword not in _SKIPPED and keyword not in file.unknown:
        file.unknown.add(keyword)
        source.limit(len(file.unknown), MAX_UNKNOWN_KEYWORDS, "unknown keywords", line)
        hint = f"; did you mean {quoted(meant)}?" if (meant := slip(keyword, _KEYWORDS)) else ""
        source.warn(f"the unknown keyword {quoted(keyword)} is skipped{hint}", line)


def _is_cube(text: str) -> bool:
    """Whether a line is a row rather than more names, which may well be `x` or `x1 x2`."""
    return not text.strip(_CUBE_CHARACTERS + "xX") and not re.fullmatch(r"(?:[xX][0-9]*+\s*+)+", text)


def _check_spaces(source: Source, file: _File, text: str, line: int) -> None:
    """Warn of a row whose spaces put the end of the inputs elsewhere than `.i` does."""
    inputs, widths = file.counts[".i"], list(map(len, text.replace("|", " ").split()))
    if len(widths) > 1 and inputs and inputs not in accumulate(widths):
        file.misaligned = True
        hint = "; are .i and .o swapped?" if widths[::-1] == [inputs, file.counts[".o"]] else ""
        cause = (
            f"the spaces in this row disagree with .i, by which its first {inputs:,} values are the inputs"
        )
        source.warn(cause + hint, line)


def _row(source: Source, file: _File, pieces: list[str], line: int) -> Row:
    text, ins, outs = "".join(pieces), file.counts[".i"], file.counts[".o"]
    if len(text) != ins + outs:
        expected = f"{counted(ins, 'input value')} and {counted(outs, 'output value')}"
        raise source.error(f"bad cube {quoted(pieces[0])}: expected {expected}", line)
    if stray := text[:ins].strip("01-") or text[ins:].strip("01-~"):
        raise source.error(f"bad cube {quoted(text)}: expected 0, 1 or -, found {quoted(stray[0])}", line)
    return Row(text[:ins], text[ins:], line)


def _check_complete(source: Source, file: _File, ended: bool) -> None:
    for keyword in (".i", ".o"):
        if keyword not in file.counts:
            raise source.error(f"the file is empty or truncated: expected {keyword}", source.last_line)
    promised = file.counts.get(".p", 0)
    if len(file.rows) < promised:
        counts = f".p says {counted(promised, 'cube')} and the file has {len(file.rows):,}"
        if not ended:
            raise source.error(f"the file is truncated: {counts}", source.last_line)
        source.warn(counts, file.lines[".p"])
    elif not (file.rows or ended or ".p" in file.counts):
        raise source.error("the file is truncated: expected cubes, or .e", source.last_line)


def _names(source: Source, file: _File, size: str, keyword: str) -> list[str]:
    count, names, line = file.counts[size], file.labels.get(keyword, []), file.lines.get(keyword)
    if len(names) > count:
        raise source.error(f"expected {counted(count, 'name')} after {keyword}, found {len(names):,}", line)
    space = Namespace(names)
    given, names = names, [space.claim(source.port_name(name, line)) for name in names]
    if twins := [(old, new) for old, new in zip(given, names, strict=True) if old != new]:
        old, new = map(quoted, twins[0])
        source.warn(f"{keyword} has the name {old} twice, so the second is called {new}", line)
    if names and len(names) < count:
        source.warn(f"{keyword} names only the first {len(names):,} of {count:,} columns", line)
    return names + [space.invent(f"{size[1]}{index}") for index in range(len(names), count)]
