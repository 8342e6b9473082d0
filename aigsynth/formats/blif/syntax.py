"""The statements of a BLIF file, gathered into models. Nothing is connected or built here."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

from aigsynth.formats.names import slip
from aigsynth.formats.source import MAX_UNKNOWN_KEYWORDS, Source, quoted
from aigsynth.model.register import Register

_SKIPPED = frozenset(
    (
        *(".attr", ".attrib", ".cname", ".param", ".no_merge", ".latch_order", ".code"),
        *(".area", ".clock_event", ".cycle", ".delay", ".and_gate_delay"),
        *(".wire", ".wire_load_slope", ".input_arrival", ".input_drive", ".max_input_load"),
        *(".input_required", ".output_arrival", ".output_load", ".output_required"),
    )
)
_LOGIC = (".names", ".latch", ".subckt", ".inputs", ".outputs", ".model", ".exdc", ".conn", ".end")
_UNMAP = (
    "map it to .names tables first, with: "
    "yosys-abc -c 'read_library CELLS.genlib; read_blif IN.blif; unmap; write_blif OUT.blif'"
)
_REFUSED = {
    ".gate": f".gate needs a cell library; {_UNMAP}",
    ".mlatch": f".mlatch needs a cell library; {_UNMAP}",
    ".search": ".search is not followed; put all the models in one file",
    ".mv": "multi-valued BLIF is not supported",
    ".table": "multi-valued BLIF is not supported",
}
_LATCH_KINDS = ("fe", "re", "ah", "al", "as")


class Table(NamedTuple):
    fanins: list[int]
    rows: list[str]
    """Each row's input values and then its output value, with no space."""
    line: int

    @classmethod
    def wire(cls, fanin: int, line: int) -> "Table":
        return cls([fanin], ["11"], line)


class Instance(NamedTuple):
    model: str
    pins: list[tuple[str, int]]
    line: int


@dataclass
class Model:
    """`nets` numbers the nets from 0. `inputs` and `outputs` give the line that declares each."""

    name: str
    line: int
    nets: dict[str, int] = field(default_factory=dict)
    inputs: dict[str, int] = field(default_factory=dict)
    outputs: dict[str, int] = field(default_factory=dict)
    tables: list[tuple[int, Table]] = field(default_factory=list)
    latches: list[Register[int]] = field(default_factory=list)
    instances: list[Instance] = field(default_factory=list)
    exdc: "Model | None" = None
    blackbox: bool = False
    clocks: list[str] = field(default_factory=list)
    intact: bool = True
    """False if logic may be missing, since the file breaks off or a statement was not understood."""

    def numbers(self, names: list[str]) -> list[int]:
        nets = self.nets
        return [nets.setdefault(name, len(nets)) for name in names]

    def declare(self, source: Source, are_inputs: bool, names: list[str], line: int) -> None:
        ports = self.inputs if are_inputs else self.outputs
        self.numbers(names)
        for name in names:
            if name in ports and are_inputs:
                raise source.error(f"input {quoted(name)} is declared twice", line)
            ports.setdefault(source.port_name(name, line), line)

    def add_parity(self, fanins: list[int], line: int) -> int:
        return reduce(lambda a, b: self.add_table(None, [a, b], ["011", "101"], line), fanins)

    def add_table(self, name: str | None, fanins: list[int], rows: list[str], line: int) -> int:
        """Drive a net, and return its number. A net with no name gets one that no file can spell."""
        (net,) = self.numbers([name or f"net {len(self.nets)}"])
        self.tables.append((net, Table(fanins, rows, line)))
        return net

    @property
    def size(self) -> int:
        return len(self.nets) + sum(len(fanins) * max(1, len(rows)) for _, (fanins, rows, _) in self.tables)


def models(source: Source) -> dict[str, Model]:
    library: dict[str, Model] = {}
    model: Model | None = None
    table: Table | None = None
    unknown: dict[str, int] = {}
    statements = _statements(source)
    for line, words in statements:
        keyword = words[0]
        if keyword[0] != ".":
            _row(source, table, words, line, in_exdc=bool(model and model is not library[model.name]))
            continue
        table = None
        if keyword == ".end":
            model = None
        elif keyword == ".model" or not library:
            name = " ".join(words[1:]) if keyword == ".model" and words[1:] else "top"
            if name in library:
                raise source.error(f"model {quoted(name)} is defined twice", line)
            model = library[name] = owner = Model(name, line)
        if keyword in (".model", ".end"):
            continue
        if model is None:
            raise source.error(f"expected .model after .end, found {quoted(keyword)}", line)
        if keyword == ".names" and len(words) > 1:
            *fanins, net = model.numbers(words[1:])
            table = Table(fanins, [], line)
            model.tables.append((net, table))
        elif keyword == ".exdc":
            if owner.exdc:
                raise source.error("expected one .exdc in a model, found a second", line)
            model = owner.exdc = Model(owner.name, line)
        elif keyword == ".start_kiss":
            # A state table only describes the logic that the model goes on to give.
            if not any(words[0] == ".end_kiss" for _, words in statements):
                raise source.error("the file is truncated: expected .end_kiss", line)
        elif not _declaration(source, model, words, line) and keyword not in unknown:
            _check_unknown(source, keyword, line, len(unknown))
            unknown[keyword] = line
    _check_end(source, library, model, table)
    for each in library.values():
        each.intact = not (unknown or model)
    return library


def _check_unknown(source: Source, keyword: str, line: int, earlier: int) -> None:
    """Skip a keyword with a warning, unless it looks like a slip for one that holds logic."""
    if meant := slip(keyword, _LOGIC):
        cause = f"expected a BLIF directive, found {quoted(keyword)}; did you mean {quoted(meant)}?"
        raise source.error(cause, line)
    source.limit(earlier + 1, MAX_UNKNOWN_KEYWORDS, "unknown keywords", line)
    source.warn(f"the unknown keyword {quoted(keyword)} is skipped", line)


def _check_end(source: Source, library: dict[str, Model], model: Model | None, table: Table | None) -> None:
    if not library or (model and not any(other.nets for other in library.values())):
        raise source.error("the file is empty or truncated: expected .inputs and .outputs", source.last_line)
    if table and table.fanins and not table.rows:
        raise source.error("the file is truncated: expected the rows of this table, or .end", table.line)
    if model:
        source.warn("there is no .end; is the file truncated?", source.last_line)


def _statements(source: Source) -> Iterator[tuple[int, list[str]]]:
    """The words of each statement, without comments and with continued lines joined."""
    words: list[str] = []
    start = 0
    for line, text in source.lines():
        if "#" in text:
            text = text[: text.index("#")].rstrip()
        start = start or line
        words += text.removesuffix("\\").split()
        if words and text and text[-1] != "\\":
            yield start, words
            words = []
        if not words:
            start = 0
    if words:
        raise source.error("the file is truncated: expected a line after the backslash", source.last_line)


def _row(source: Source, table: Table | None, words: list[str], line: int, in_exdc: bool) -> None:
    if table is None:
        raise source.error(f"expected a directive such as .names, found {quoted(' '.join(words))}", line)
    row, width = "".join(words), len(table.fanins)
    if len(row) != width + 1 or words[-1] not in ("0", "1") or row.strip("01-"):
        expected = f"{width} of 0, 1 or -, a space, and then 0 or 1" if width else "0 or 1"
        if words[-1] in ("-", "x", "X", "2", "~", "?"):
            where = "in .exdc" if in_exdc else "in a second table for the same output, after .exdc"
            expected += f". A don't-care is written as a 1 {where}: {quoted(f'{row[:-1]} 1'.strip())}"
        raise source.error(f"bad cube {quoted(' '.join(words))}: expected {expected}", line)
    if table.rows and table.rows[0][-1] != row[-1]:
        raise source.error("the table mixes ON-set and OFF-set rows; expected one output value", line)
    table.rows.append(row)


def _declaration(source: Source, model: Model, words: list[str], line: int) -> bool:
    """Take in any other statement. False if its keyword is unknown."""
    keyword, *names = words
    if keyword in (".inputs", ".outputs", ".input", ".output"):
        model.declare(source, keyword.startswith(".in"), names, line)
    elif keyword == ".latch":
        _latch(source, model, names, line)
    elif keyword in (".conn", ".barbuf"):
        if len(names) != 2:
            raise source.error(f"expected '{keyword} FROM TO'", line)
        driver, net = model.numbers(names)
        model.tables.append((net, Table.wire(driver, line)))
    elif keyword == ".subckt" or (keyword == ".gate" and names and names[0].startswith("$_")):
        pins = [name.partition("=") for name in names[1:]]
        if not names or not all(formal and equals for formal, equals, _ in pins):
            raise source.error("expected '.subckt MODEL PORT=NET ...'", line)
        joined = [(formal, model.numbers([actual])[0]) for formal, _, actual in pins if actual]
        model.instances.append(Instance(names[0], joined, line))
    elif keyword == ".clock":
        model.numbers(names)
        model.clocks += (source.port_name(name, line) for name in names)
    elif keyword == ".blackbox":
        model.blackbox = True
    elif keyword == ".names":
        raise source.error("expected '.names INPUT... OUTPUT'", line)
    elif keyword in _REFUSED:
        raise source.error(_REFUSED[keyword], line)
    else:
        return keyword in _SKIPPED or keyword.startswith(".default_")
    return True


def _latch(source: Source, model: Model, words: list[str], line: int) -> None:
    init = words.pop() if len(words) in (3, 5) else "3"
    kind, control = words[2:] if len(words) == 4 else (None, "NIL")
    if len(words) not in (2, 4) or init not in ("0", "1", "2", "3") or kind not in (None, *_LATCH_KINDS):
        raise source.error("expected '.latch INPUT OUTPUT [fe|re|ah|al|as CONTROL] [0|1|2|3]'", line)
    after, state = model.numbers(words[:2])
    clock = None if control == "NIL" else model.numbers([control])[0]
    model.latches.append(Register("", state, after, int(init), kind, clock, line=line))
