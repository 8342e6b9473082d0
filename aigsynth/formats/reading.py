"""Read any supported file as a relation, a design or a plain circuit.

A run reads one or two formats, so each parser is imported when it is first needed.
"""

from collections.abc import Sequence
from importlib import import_module

from aigsynth.errors import InputError
from aigsynth.formats.care import restrict
from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.ports import Polarity, PortRequest, overridden, to_relation
from aigsynth.formats.source import Format, PathLike, Say, Source, counted, load, silent
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Design, Relation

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


def read(
    path: PathLike,
    *,
    outputs: Sequence[str] = (),
    outputs_file: PathLike | None = None,
    polarity: Polarity | None = None,
    cut_latches: bool = False,
    pla_relation: bool = False,
    note: Say = silent,
    warn: Say = silent,
) -> Relation | Design:
    """A design if the file is a table or has don't-cares of its own, and otherwise a relation.

    `note` gets one line that says how the file was understood.
    """
    patterns = [outputs] if isinstance(outputs, str) else list(outputs)
    request = PortRequest(patterns, outputs_file, polarity, cut_latches, note)
    return interpret(load(path, warn), request, pla_relation)


def interpret(source: Source, request: PortRequest, pla_relation: bool = False) -> Relation | Design:
    kind = source.format()
    if pla_relation:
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
    return circuit_of(load(path, warn))


def circuit_of(source: Source) -> Circuit:
    network = parse(source, source.format())
    if network.undriven:
        source.say(str(network.remarks[0]))
    return network.circuit()


def read_design(
    path: PathLike,
    *,
    care: PathLike | None = None,
    dont_care: PathLike | None = None,
    outputs: Sequence[str] = (),
    outputs_file: PathLike | None = None,
    warn: Say = silent,
) -> Design:
    """A circuit with its own don't-cares, and those that a second file marks.

    `outputs` and `outputs_file` pick the output columns of a CSV truth table.
    """
    if care is not None and dont_care is not None:
        raise InputError("give a care circuit or a don't-care circuit, not both")
    request = PortRequest([outputs] if isinstance(outputs, str) else outputs, outputs_file)
    design, marker = design_of(load(path, warn), request), dont_care if care is None else care
    return design if marker is None else marked(design, load(marker, warn), matters=care is not None)


def design_of(source: Source, request: PortRequest) -> Design:
    kind = source.format()
    if request.names_outputs and kind != "csv":
        raise source.error(HAS_OUTPUTS)
    return _design(_specification(source, kind, request), source)


def marked(design: Design, marker: Source, matters: bool) -> Design:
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


def _design(network: ParsedFile, source: Source) -> Design:
    for remark in network.remarks:
        source.say(str(remark))
    return network.design()


def _table_relation(source: Source, kind: Format, request: PortRequest) -> Relation:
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
