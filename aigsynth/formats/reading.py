"""Read any supported file as a relation, a design or a plain circuit."""

from collections.abc import Callable, Sequence

from aigsynth.formats import aiger, blif, dimacs, dot, pla, verilog
from aigsynth.formats.care import restrict
from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.ports import Polarity, Request, overridden, to_relation
from aigsynth.formats.source import PathLike, Say, Source, counted, load, silent
from aigsynth.model.circuit import Circuit
from aigsynth.model.errors import InputError
from aigsynth.model.relation import Design, Relation

PARSERS: dict[str, Callable[[Source], ParsedFile]] = {
    "aiger": aiger.parse,
    "blif": blif.parse,
    "pla": pla.parse,
    "verilog": verilog.parse,
    "dot": dot.parse,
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
    """A design if the file has don't-cares of its own, and otherwise a relation.

    `note` gets one line that says how the file was understood.
    """
    patterns = [outputs] if isinstance(outputs, str) else list(outputs)
    request = Request(patterns, outputs_file, polarity, cut_latches, note)
    return interpret(load(path, warn), request, pla_relation)


def interpret(source: Source, request: Request, pla_relation: bool = False) -> Relation | Design:
    kind = source.format()
    if pla_relation:
        if kind != "pla":
            raise source.error(f"--pla-relation needs a PLA, and this is {kind.upper()}")
        return overridden(pla.parse_relation(source), "the PLA's output columns", source, request)
    if kind == "dimacs":
        return overridden(*dimacs.parse(source, warn_free=not request.names_outputs), source, request)
    network = _network(source)
    if network.care is None:
        return to_relation(network, source, request)
    what = "a PLA without --pla-relation" if kind == "pla" else "a file with .exdc"
    if request.names_outputs or request.polarity:
        raise source.error(f"{what} is a design to minimize, so --outputs and --polarity do not apply")
    request.note(f"{counted(len(network.outputs), 'output')} to minimize: {what} is a design")
    return network.design()


def read_circuit(path: PathLike, *, warn: Say = silent) -> Circuit:
    """The logic of a file in any format but CNF, without its don't-cares."""
    return _network(load(path, warn), is_result=True).circuit()


def read_design(
    path: PathLike, *, care: PathLike | None = None, dont_care: PathLike | None = None, warn: Say = silent
) -> Design:
    """A circuit with its own don't-cares, and those that a second file marks."""
    if care is not None and dont_care is not None:
        raise InputError("give a care circuit or a don't-care circuit, not both")
    design = _network(load(path, warn)).design()
    marker = dont_care if care is None else care
    if marker is None:
        return design
    source = load(marker, warn)
    network = _network(source)
    return restrict(
        design, network.circuit(), matters=care is not None, named=network.named_outputs, file=source.name
    )


def _network(source: Source, is_result: bool = False) -> ParsedFile:
    kind = source.format()
    if kind == "dimacs":
        raise source.error("expected a circuit in AIGER, BLIF or PLA, and this is a CNF")
    if kind == "verilog" and not is_result:
        raise source.error("this is Verilog; convert it with Yosys's write_aiger -symbols or write_blif")
    if kind == "dot" and not is_result:
        raise source.error("this is a Graphviz picture, which can only be verified")
    return PARSERS[kind](source)
