"""Read equations. Each operator becomes a table of a BLIF model, so they may come in any order."""

import re
from collections.abc import Iterator

from aigsynth.formats.blif.read import flattened
from aigsynth.formats.blif.syntax import Model
from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.source import Source, quoted

_TOKEN = re.compile(r"[!*+^()=]|[^\s!*+^()=]+")
_OPERATORS = "*^+"
"""From the one that binds tightest."""
_PUNCTUATION = frozenset("!*+^()=")

_Literal = tuple[int, bool]
"""A net, and whether it is negated."""


def parse(source: Source) -> ParsedFile:
    model = Model("top", 1)
    keywords = set()
    for line, (name, *tokens) in _statements(source):
        if name in _PUNCTUATION or name in ("0", "1") or tokens[:1] != ["="]:
            raise source.error(f"expected 'NAME = ...;', found {quoted(' '.join([name, *tokens]))}", line)
        if name not in ("INORDER", "OUTORDER"):
            _define(model, name, _formula(source, model, tokens[1:], line), line)
        elif _PUNCTUATION.isdisjoint(tokens[1:]) and {"0", "1"}.isdisjoint(tokens):
            model.declare(source, name == "INORDER", tokens[1:], line)
            keywords.add(name)
        else:
            raise source.error(f"expected only names after {name}, and then ';'", line)
    if "OUTORDER" not in keywords:
        raise source.error("the file is empty or truncated: expected OUTORDER", source.last_line)
    # The format has no mark at its end, so an output with no equation may mean that it was cut short.
    model.intact = False
    return flattened(source, {model.name: model})


def _statements(source: Source) -> Iterator[tuple[int, list[str]]]:
    tokens: list[str] = []
    start = 0
    for line, text in source.lines():
        for position, piece in enumerate(text.partition("#")[0].split(";")):
            if position and tokens:
                yield start, tokens
                tokens = []
            start = start if tokens else line
            tokens += _TOKEN.findall(piece)
    if tokens:
        raise source.error("the file is truncated: expected ';'", source.last_line)


def _formula(source: Source, model: Model, tokens: list[str], line: int) -> list[_Literal]:
    """The factors of a formula. Each open bracket has a list of operands for each operator."""
    brackets: list[tuple[bool, list[list[_Literal]]]] = []
    levels: list[list[_Literal]] = [[], [], []]
    negated, wants_operand = False, True

    def close(count: int) -> None:
        """Make one operand of each of the tightest `count` levels, for the level after it."""
        for level in range(count):
            levels[level + 1].append(_joined(model, _OPERATORS[level], levels[level], line))
            levels[level] = []

    def whole() -> _Literal:
        close(2)
        return _joined(model, "+", levels[2], line)

    for token in tokens:
        if wants_operand and token == "!":
            negated = not negated
        elif wants_operand and token == "(":
            brackets.append((negated, levels))
            negated, levels = False, [[], [], []]
        elif wants_operand and token not in _PUNCTUATION:
            net = (
                model.add_table(None, [], [token], line) if token in ("0", "1") else model.numbers([token])[0]
            )
            levels[0].append((net, negated))
            negated, wants_operand = False, False
        elif not wants_operand and token in _OPERATORS:
            close(_OPERATORS.index(token))
            wants_operand = True
        elif not wants_operand and token == ")" and brackets:
            net, inner = whole()
            outer, levels = brackets.pop()
            levels[0].append((net, inner != outer))
        else:
            expected = "a name" if wants_operand else "*, ^, + or ';'"
            raise source.error(f"expected {expected}, found {quoted(token)}", line)
    if wants_operand or brackets:
        raise source.error(f"expected {'a name' if wants_operand else 'a closing bracket'} before ';'", line)
    return [whole()] if levels[1] or levels[2] else levels[0]


def _joined(model: Model, operator: str, operands: list[_Literal], line: int) -> _Literal:
    if len(operands) == 1:
        return operands[0]
    if operator == "^":
        nets, signs = zip(*operands, strict=True)
        return model.add_parity(list(nets), line), sum(signs) % 2 == 1
    is_sum = operator == "+"
    return _define(model, None, [(net, sign != is_sum) for net, sign in operands], line), is_sum


def _define(model: Model, name: str | None, factors: list[_Literal], line: int) -> int:
    row = "".join(["0" if negated else "1" for _, negated in factors]) + "1"
    return model.add_table(name, [net for net, _ in factors], [row], line)
