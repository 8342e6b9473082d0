"""Decide which inputs of a circuit are the outputs to synthesize, and what its own outputs mean."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from aigsynth.errors import InputError
from aigsynth.formats.names import near
from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.source import PathLike, Say, Source, counted, listed, load, quoted, silent
from aigsynth.model.check import Check
from aigsynth.model.interface import base_name, split_index
from aigsynth.model.problem import Problem
from aigsynth.model.relation import Relation

Polarity = Literal["allowed", "error"]

_LEVEL = re.compile(r"([0-9]{1,9})\s+\S")
_Y = re.compile(r"[yY](?![^\W\d_])")
_MOST_DIMENSIONS = 32
"""Each index of a name gives it another handle, so a name of endless indices would take quadratic time."""


@dataclass(frozen=True)
class PortRequest:
    """What the user said about a relation's ports."""

    outputs: Sequence[str] = ()
    outputs_file: PathLike | None = None
    polarity: Polarity | None = None
    cut_latches: bool = False
    pla_relation: bool = False
    note: Say = silent

    def __post_init__(self) -> None:
        if self.polarity not in (None, "allowed", "error"):
            raise InputError(f"the polarity is 'allowed' or 'error', not {self.polarity!r}")

    @property
    def names_outputs(self) -> bool:
        return bool(self.outputs) or self.outputs_file is not None

    @property
    def is_given(self) -> bool:
        """Whether any flag is set. Each says that the file is a relation."""
        return self.names_outputs or any((self.polarity, self.cut_latches, self.pla_relation))

    def tell(self, count: int, rule: str, polarity: Polarity) -> None:
        self.note(f"{counted(count, 'output')} to synthesize, from {rule}; 1 = {polarity}")


def to_relation(network: ParsedFile, source: Source, request: PortRequest) -> Problem:
    if network.undriven:
        raise network.undriven
    if network.registers and not request.cut_latches:
        raise source.error(
            f"the relation has {counted(len(network.registers), 'latch', 'es')}, which makes it a sequential "
            "game, and those are not supported; --cut-latches counts the latches' outputs as inputs",
            network.registers[0].line,
        )
    aig, ports = network.aig, network.inputs + network.states
    plain, bad, assumed = (
        [port for port in network.outputs if network.roles.get(port[0]) == role]
        for role in (None, "bad", "constraint")
    )
    if not plain and not bad:
        raise source.error("the file has no output; expected one that says what is allowed")
    if request.names_outputs:
        chosen, rule = requested([name for name, _ in ports], source, request)
        polarity: Polarity = "allowed"
    else:
        chosen, rule, polarity = by_convention([name for name, _ in network.inputs], len(plain), source)
    polarity = request.polarity or polarity
    xs, ys = [port for port in ports if port[0] not in chosen], [port for port in ports if port[0] in chosen]
    request.tell(len(ys), rule, polarity)
    if assumed and not {lit for _, lit in ys}.isdisjoint(aig.support(lit for _, lit in assumed)):
        source.warn("a constraint depends on an output to synthesize, so breaking it satisfies the relation")
    asserts = [
        *((name, lit ^ (polarity == "error")) for name, lit in plain),
        *((n, lit ^ 1) for n, lit in bad),
    ]
    checks = [Check("assert", lit, lit ^ 1, name) for name, lit in asserts]
    checks += [Check("assume", lit, lit ^ 1, name, sees_choices="never") for name, lit in assumed]
    return Problem(aig, xs, ys, name=network.name, choices=ys, checks=checks)


def overridden(relation: Relation, rule: str, source: Source, request: PortRequest) -> Problem:
    """A relation whose file names its own outputs by `rule`, unless the user says otherwise."""
    if request.names_outputs:
        ports = list(zip(relation.inputs + relation.outputs, [*relation.xs, *relation.ys], strict=True))
        return to_relation(ParsedFile(relation.aig, ports, [("", relation.root)]), source, request)
    request.tell(len(relation.outputs), rule, request.polarity or "allowed")
    return Problem.of(replace(relation, root=relation.root ^ (request.polarity == "error")))


def is_conventional(name: str) -> bool:
    """Whether an input's name alone marks it as an output to synthesize."""
    return name.startswith("controllable_") or bool(_Y.match(name))


def by_convention(names: list[str], outputs: int, source: Source) -> tuple[set[str], str, Polarity]:
    """The inputs that are outputs to synthesize, the rule that says so, and its polarity."""
    levels = {name: int(found[1]) for name in names if (found := _LEVEL.match(name))}
    if names and len(levels) == len(names):
        kinds = "".join("ea"[level & 1] for level in sorted(set(levels.values())))
        prefix = " ".join(re.sub(r"(.)\1+", r"\1", kinds))
        if prefix not in ("a e", "e"):
            raise source.error(f"the QAIGER quantifier prefix is {quoted(prefix)}; expected 'a e' or 'e'")
        return {name for name in names if not levels[name] & 1}, "the QAIGER levels", "allowed"
    if chosen := {name for name in names if name.startswith("controllable_")}:
        return chosen, "the SYNTCOMP prefix controllable_", "error"
    chosen = set(filter(_Y.match, names))
    if outputs <= 1 and 0 < len(chosen) < len(names):
        return chosen, "the inputs named y", "allowed"
    raise source.error(
        f"cannot tell which inputs are the outputs to synthesize, among: {listed(names, 40) or 'none'}. "
        "Name them with --outputs or --outputs-file, give every input a QAIGER level ('2 NAME'), start them "
        "with controllable_, or, in a file with one output, call them y, y0, y[3] or y_sel. "
        "To shrink a plain design, use 'aigsynth minimize'"
    )


def requested(
    names: list[str], source: Source, request: PortRequest, noun: str = "input"
) -> tuple[set[str], str]:
    """The names that `--outputs` and `--outputs-file` select, and which of the two were given."""
    index: dict[str, list[str]] = {}
    for name in names:
        for handle in _handles(name):
            index.setdefault(handle, []).append(name)
    exact, chosen = set(names), set()

    def choose(pattern: str, where: Source, line: int | None = None) -> None:
        found = [pattern] if pattern in exact else index.get(pattern) or _glob(pattern, names, index)
        if not found:
            buses = dict.fromkeys([*map(base_name, names), *names])
            raise where.error(f"no {noun} matches {quoted(pattern)}; {near(pattern, buses)}", line)
        chosen.update(found)

    for pattern in request.outputs:
        choose(pattern, source)
    if request.outputs_file is not None:
        listing = load(request.outputs_file)
        for line, text in listing.lines():
            if text in exact or not text.startswith("#"):
                choose(text, listing, line)
        if not chosen:
            raise listing.error("the file is empty; expected one name on each line", 1)
    flags = {"--outputs": bool(request.outputs), "--outputs-file": request.outputs_file is not None}
    return chosen, " and ".join(flag for flag, given in flags.items() if given)


def _handles(name: str) -> Iterator[str]:
    """What else a port answers to: each alias in its symbol, and the buses that those belong to."""
    for alias in dict.fromkeys([name, *name.split()]):
        yield alias
        for _ in range(_MOST_DIMENSIONS):
            alias, index = split_index(alias)
            if index is None:
                break
            yield alias


def _glob(pattern: str, names: list[str], index: dict[str, list[str]]) -> list[str]:
    """Only `*` and `?` are special. Whole names are tried first, and then aliases and buses."""
    from fnmatch import translate

    matches = re.compile(translate(pattern.replace("[", "[[]"))).match
    return list(filter(matches, names)) or [name for key in filter(matches, index) for name in index[key]]
