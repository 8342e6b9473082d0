"""Read any supported file as a `Problem`: a relation, a design, or plain hardware.

A run reads one or two formats, so each parser is imported when it is first needed.
"""

from dataclasses import replace
from importlib import import_module

from aigsynth.formats.care import restrict
from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.ports import PortRequest, overridden, to_relation
from aigsynth.formats.source import Format, PathLike, Say, Source, counted, load, silent
from aigsynth.model.circuit import Circuit
from aigsynth.model.problem import Problem

_PARSERS: dict[Format, str] = {
    "aiger": "aiger",
    "blif": "blif.read",
    "pla": "pla.read",
    "csv": "spreadsheet.read",
    "truth": "truth",
    "bench": "bench",
    "eqn": "eqn.read",
    "verilog": "verilog.read",
    "dot": "dot.read",
}
_DESIGNS = {"pla": "a PLA without --pla-relation", "csv": "a truth table", "truth": "a truth table"}
HAS_OUTPUTS = "this design has its outputs already; --outputs is for relations and CSV tables"
_ONLY_RESULTS = {
    "verilog": "this is Verilog, which only a run reads, through Yosys",
    "dot": "this is a Graphviz picture, which can only be the circuit to verify",
}


def interpret(source: Source, request: PortRequest) -> Problem:
    """A design if the file is a table or has don't-cares of its own, and otherwise a relation."""
    kind = source.format()
    if request.pla_relation:
        return _table_relation(source, kind, request)
    if kind == "dimacs":
        from aigsynth.formats import dimacs

        return overridden(*dimacs.parse(source, warn_free=not request.names_outputs), source, request)
    network = _specification(source, kind, request)
    if network.care is None:
        return to_relation(network, source, request)
    what = _DESIGNS.get(kind, "a file with .exdc")
    if request.polarity or (request.names_outputs and kind != "csv"):
        flags = "--polarity does" if kind == "csv" else "--outputs and --polarity do"
        raise source.error(f"{what} is a design to minimize, so {flags} not apply")
    request.note(f"{counted(len(network.outputs), 'output')} to minimize: {what} is a design")
    return _design(network, source)


def read_circuit(path: PathLike, *, warn: Say = silent) -> Circuit:
    """The logic of a file in any format but CNF, without its don't-cares."""
    return hardware_of(load(path, warn)).circuit()


def hardware_of(source: Source) -> Problem:
    """The logic of a file that is no specification. Its don't-cares, if it has any, count for nothing."""
    network = parse(source, source.format())
    if network.undriven:
        source.say(str(network.remarks[0]))
    return replace(network, care=None)


def design_of(source: Source, request: PortRequest) -> Problem:
    kind = source.format()
    if request.names_outputs and kind != "csv":
        raise source.error(HAS_OUTPUTS)
    return _design(_specification(source, kind, request), source)


def marked(design: Problem, marker: Source, matters: bool) -> Problem:
    """The design with the don't-cares of a file that is 1 where the outputs matter, or where they do not."""
    network = _specification(marker, marker.format(), PortRequest())
    if network.undriven:
        raise network.undriven
    return restrict(design, network.circuit(), matters=matters, named=network.named_outputs, file=marker.name)


def parse(source: Source, kind: Format, request: PortRequest | None = None) -> ParsedFile:
    """Any format that holds a circuit. Only a CSV table heeds the request."""
    if kind not in _PARSERS:
        raise source.error("expected a circuit, such as AIGER, BLIF or a PLA, and this is a CNF")
    parser = import_module(f"aigsynth.formats.{_PARSERS[kind]}").parse
    network: ParsedFile = parser(source, request or PortRequest()) if kind == "csv" else parser(source)
    return network


def _specification(source: Source, kind: Format, request: PortRequest) -> ParsedFile:
    if kind in _ONLY_RESULTS:
        raise source.error(_ONLY_RESULTS[kind])
    return parse(source, kind, request)


def _design(network: ParsedFile, source: Source) -> Problem:
    for remark in network.remarks:
        source.say(str(remark))
    return network


def _table_relation(source: Source, kind: Format, request: PortRequest) -> Problem:
    from aigsynth.formats.pla import read as pla
    from aigsynth.formats.spreadsheet import read as spreadsheet

    if kind == "pla":
        return overridden(pla.table(source).relation(), "the PLA's output columns", source, request)
    if kind != "csv":
        raise source.error(f"--pla-relation needs a PLA or a CSV table, and this is {kind.upper()}")
    relation = spreadsheet.table(source, request).relation()
    return overridden(
        relation,
        "the table's output columns",
        source,
        PortRequest(polarity=request.polarity, note=request.note),
    )
