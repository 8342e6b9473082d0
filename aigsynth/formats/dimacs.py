"""QDIMACS with a forall-exists prefix, and DIMACS with `c p show` or `c ind` for the inputs.

The few lines that start with a letter are cut out first, and the rest is converted by the kernel as one
stream of numbers. Lines are counted only when there is something to report.
"""

import re
from dataclasses import dataclass, field

from aigsynth.formats.source import MAX_GATES, MAX_PORTS, Source, counted, listed, quoted
from aigsynth.kernel import Numbers
from aigsynth.logic.graph import Aig
from aigsynth.model.relation import Relation

_DIRECTIVE = re.compile(r"\n[^\S\n]*+([^-+0-9\s].*)")
_SHOW = re.compile(r"c\s+(?:p\s+show|ind)(?=\s+[0-9]|$)")
_NOT_A_LITERAL = re.compile(r"(?<!\S)(?![-+]?[0-9]{1,18}(?!\S))\S+")
_UNSUPPORTED = {"d": "dependency lines (DQDIMACS)", "r": "random quantifiers", "x": "XOR clauses"}


@dataclass
class _Preamble:
    clauses: int | None = None
    header_line: int = 1
    prefix: list[tuple[str, int]] = field(default_factory=list)
    """Each block's quantifier and first line."""
    quantifiers: dict[int, str] = field(default_factory=dict)
    shown: dict[int, None] | None = None


def parse(source: Source, warn_free: bool = True) -> tuple[Relation, str]:
    """The relation, and the rule that chose its outputs."""
    preamble, body = _split(source)
    numbers = _numbers(source, body)
    quantifiers, shown = preamble.quantifiers, preamble.shown
    rule = "the 'e' lines"
    if not quantifiers and shown is not None:
        quantifiers, rule = dict.fromkeys(shown, "a"), "the variables outside 'c p show' and 'c ind'"
        warn_free = False
    elif not quantifiers:
        rule = "all variables, since none is quantified"
    used = numbers.variables()
    free = sorted(used - quantifiers.keys())
    if free and warn_free:
        names = listed(map(str, free))
        source.warn(f"{counted(len(free), 'variable')} in no quantifier line, taken as outputs: {names}")
    xs = [variable for variable, kind in quantifiers.items() if kind == "a"]
    ys = [variable for variable, kind in quantifiers.items() if kind == "e"] + free
    source.limit(len(xs) + len(ys), MAX_PORTS, "variables")
    aig = Aig()
    lits = {variable: aig.add_input() for variable in xs + ys}
    clauses = numbers.clauses(aig, map(lits.__getitem__, used))
    if preamble.clauses is not None and len(clauses) < preamble.clauses:
        counts = f"{counted(preamble.clauses, 'clause')} and the file has {len(clauses):,}"
        if not clauses:
            raise source.error(f"the file is truncated: the header says {counts}", source.last_line)
        source.warn(f"the header says {counts}; is it truncated?", preamble.header_line)
    return Relation(aig, tuple(map(str, xs)), tuple(map(str, ys)), aig.all_(clauses)), rule


def _split(source: Source) -> tuple[_Preamble, str]:
    """Read the lines that are not clauses, and return the rest with its lines where they were."""
    preamble, text = _Preamble(), "\n" + source.text
    pieces, start, line = [], 0, 0
    for found in _DIRECTIVE.finditer(text):
        pieces.append(text[start : found.start(1)])
        line += pieces[-1].count("\n")
        start = found.end()
        if found[1].rstrip() == "%":
            start = len(text)
            break
        _directive(source, preamble, found[1], line)
    if preamble.clauses is None:
        line, first = next(((n, text) for n, text in source.lines() if text[0] != "c"), (line, ""))
        raise source.error(f"expected the header 'p cnf VARIABLES CLAUSES', found {quoted(first)}", line)
    prefix = " ".join(kind for kind, _ in preamble.prefix)
    if "e a" in prefix:
        line = preamble.prefix[prefix.index("e a") // 2 + 1][1]
        raise source.error(f"the quantifier prefix is {quoted(prefix)}; expected 'a e' or 'e'", line)
    return preamble, "".join([*pieces, text[start:]])


def _directive(source: Source, preamble: _Preamble, text: str, line: int) -> None:
    if text[0] == "c":
        if show := _SHOW.match(text):
            preamble.shown = preamble.shown or {}
            preamble.shown.update(dict.fromkeys(_variables(source, text[show.end() :].split(), line)))
        return
    kind, *words = text.split()
    if kind == "p":
        if preamble.clauses is not None:
            raise source.error("expected one header, found a second", line)
        if len(words) != 3 or words[0] != "cnf":
            raise source.error(f"expected the header 'p cnf VARIABLES CLAUSES', found {quoted(text)}", line)
        variables, preamble.clauses = (source.number(word, "a count", line) for word in words[1:])
        source.limit(max(variables, preamble.clauses), MAX_GATES, "variables or clauses", line)
        preamble.header_line = line
    elif kind in ("a", "e"):
        for variable in _variables(source, words, line):
            if preamble.quantifiers.setdefault(variable, kind) != kind:
                raise source.error(f"variable {variable} is quantified twice, by 'a' and by 'e'", line)
            if not preamble.prefix or preamble.prefix[-1][0] != kind:
                preamble.prefix.append((kind, line))
    elif (letter := kind.rstrip("-0123456789")) in _UNSUPPORTED:
        raise source.error(f"{_UNSUPPORTED[letter]} are not supported", line)
    else:
        raise source.error(f"expected a clause, or a 'c', 'p', 'a' or 'e' line, found {quoted(text)}", line)


def _variables(source: Source, words: list[str], line: int) -> list[int]:
    variables = [source.number(word, "a variable number", line) for word in words]
    if variables[-1:] != [0] or 0 in variables[:-1]:
        raise source.error("expected a list of variables with one 0, at the end of the line", line)
    return variables[:-1]


def _numbers(source: Source, body: str) -> Numbers:
    try:
        numbers = Numbers(body)
    except (TypeError, ValueError):
        if bad := _NOT_A_LITERAL.search(body):
            line = body.count("\n", 0, bad.start())
            raise source.error(f"expected a literal, found {quoted(bad[0])}", line) from None
        # Only spaces that are not ASCII's can be left.
        numbers = Numbers(re.sub(r"\s", " ", body))
    source.limit(len(numbers), 3 * MAX_GATES, "literals")
    if not numbers.is_closed:
        raise source.error("the file is truncated: expected 0 to end the clause", body.rstrip().count("\n"))
    return numbers
