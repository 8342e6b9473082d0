"""Take py-aiger circuits, pyeda expressions and truth tables, and python-sat formulas. Give py-aiger back.

An object is recognized by the modules of its classes, so no library is imported until one of its
objects arrives. Only a truth table keeps an order of ports. Other names are sorted, `x2` before `x10`.
"""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import reduce
from typing import Any

from aigsynth.errors import InputError
from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.ports import PortRequest, to_relation
from aigsynth.formats.source import Say, Source, counted, quoted, silent
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.problem import Problem
from aigsynth.model.register import Register

_Term = tuple[str, Any]
"""`("var", name)`, `("const", value)`, or an operator and its operands."""

_OPERATORS: dict[str, Callable[[Aig, list[int]], int]] = {
    "not": lambda aig, lits: lits[0] ^ 1,
    "and": Aig.all_,
    "or": Aig.any_,
    "xor": lambda aig, lits: reduce(aig.xor, lits, FALSE),
    "eq": lambda aig, lits: aig.or_(aig.all_(lits), aig.any_(lits) ^ 1),
    "impl": lambda aig, lits: aig.or_(lits[0] ^ 1, lits[1]),
    "ite": lambda aig, lits: aig.mux(*lits),
}


def problem(value: object, request: PortRequest, warn: Say = silent) -> Problem:
    """`value` as a relation, by the rules for files.

    A truth table is a design, as in a file, unless outputs are named among its variables.
    """
    network = hardware(value)
    if network.care is not None and not (request.names_outputs or request.polarity):
        request.note(f"{counted(len(network.outputs), 'output')} to minimize: a truth table is a design")
        return network
    if any(lit != TRUE for lit in network.care or ()):
        raise InputError("a truth table with don't-cares is a design, so outputs and polarity do not apply")
    return to_relation(network, Source(f"<{type(value).__name__}>", say=warn), request)


def port_names(ports: Any) -> list[str]:
    """The names of patterns, variable numbers, atoms, pyeda variables and arrays of them."""
    if ports is None:
        return []
    names: list[str] = []
    single = isinstance(ports, str) or _is(ports, "pysat", "Atom") or not isinstance(ports, Iterable)
    for port in [ports] if single else ports:
        if _is(port, "pyeda", "farray"):
            names += map(str, port.flat)
        else:
            names.append(str(port.object if _is(port, "pysat", "Atom") else port))
    return names


def to_aiger(source: Circuit) -> Any:
    """A py-aiger `AIG`. It knows no unknown reset values, so those become 0."""
    from aiger import aig as library

    from aigsynth.formats.aiger import on_one_clock

    source = on_one_clock(source)
    outputs = source.primary_outputs
    if len(dict(outputs)) < len(set(outputs)):
        raise InputError("two different outputs have one name, which py-aiger cannot hold")
    nodes = {FALSE: library.ConstFalse()}
    nodes |= {lit: library.Input(name) for name, lit in source.primary_inputs}
    nodes |= {lit: library.LatchIn(name) for name, lit in source.states}

    def node(lit: int) -> Any:
        if lit not in nodes:
            nodes[lit] = library.Inverter(nodes[lit ^ 1])
        return nodes[lit]

    for gate in source.gates:
        nodes[2 * gate] = library.AndGate(node(source.aig.left[gate]), node(source.aig.right[gate]))
    states = [name for name, _ in source.states]
    return library.AIG(
        inputs=frozenset(name for name, _ in source.primary_inputs),
        node_map={name: node(lit) for name, lit in outputs},
        latch_map=dict(zip(states, map(node, source.next_states), strict=True)),
        latch2init={name: latch.init == 1 for name, latch in zip(states, source.latches, strict=True)},
    )


def _is(value: object, package: str, *names: str) -> bool:
    return any(
        kind.__module__.partition(".")[0] == package and kind.__name__ in names
        for kind in type(value).__mro__
    )


def hardware(value: Any) -> ParsedFile:
    """`value` as a design. A formula has the one output `f`, and a pyeda array has `o0`, `o1`, ..."""
    if type(value).__module__.startswith("aiger") and hasattr(value, "aig"):
        return _from_aiger(value.aig)
    if _is(value, "pysat", "CNF"):
        if getattr(value, "atmosts", None):
            raise InputError("cardinality constraints are not supported; encode them with pysat.card")
        return _from_clauses(value.clauses, value.nv)
    if _is(value, "pysat", "Formula"):
        return _from_terms([value], _pysat_term, id)
    if _is(value, "pyeda", "ConjNormalForm"):
        return _from_clauses(sorted(map(sorted, value.clauses)), value.nvars)
    parts = (
        value.flat if _is(value, "pyeda", "farray") else value if isinstance(value, list | tuple) else [value]
    )
    if (tables := list(parts)) and all(_is(table, "pyeda", "TruthTable") for table in tables):
        return _from_tables(tables)
    if _is(value, "pyeda", "Expression", "farray"):
        roots = list(value.flat) if _is(value, "pyeda", "farray") else [value]
        if all(_is(root, "pyeda", "Expression") for root in roots):
            return _from_terms(roots, _pyeda_term, lambda expression: expression.node.id())
    raise InputError(
        "expected a path, a py-aiger circuit, a pyeda expression or truth table, or a python-sat formula, "
        f"found {quoted(type(value).__name__)}"
    )


def _natural(name: str) -> tuple[list[str | int], str]:
    return [int(part) if k & 1 else part for k, part in enumerate(re.split("([0-9]+)", name))], name


def _from_clauses(clauses: Sequence[Sequence[int]], count: int) -> ParsedFile:
    from aigsynth.kernel import disjunction

    if any(not hasattr(lit, "__index__") or lit == 0 for clause in clauses for lit in clause):
        raise InputError("expected clauses of integers other than 0")
    aig = Aig()
    variables = {abs(int(lit)) for clause in clauses for lit in clause}.union(range(1, count + 1))
    lits = {variable: aig.add_input() for variable in sorted(variables)}
    root = aig.all_([disjunction(aig, [lits[abs(k)] ^ int(k < 0) for k in clause]) for clause in clauses])
    return ParsedFile(aig, [(str(variable), lit) for variable, lit in lits.items()], [("f", root)])


def _from_tables(tables: Sequence[Any]) -> ParsedFile:
    """Tables keep the order of their variables. Several may be over different ones."""
    from aigsynth.formats import truth

    found = ParsedFile(Aig(), [], [])
    inputs: dict[str, int] = {}
    care = []
    Source("<TruthTable>").limit(
        sum(1 << len(table.inputs) for table in tables), truth.MAX_ENTRIES, "entries"
    )
    for k, table in enumerate(tables):
        # pyeda numbers the values 0, 1 and don't-care from 1.
        entries = "".join(["?01-"[code] for code in table.pcdata])[::-1]
        part = truth.network(list(map(str, table.inputs)), [("", entries)]).design()
        inputs |= {name: found.aig.add_input() for name in part.inputs if name not in inputs}
        lits = [inputs[name] for name in part.inputs]
        found.outputs.append(
            (f"o{k}" if len(tables) > 1 else "f", part.circuit.instantiate(found.aig, lits)[0])
        )
        care += part.care.instantiate(found.aig, lits)
    found.inputs, found.care = list(inputs.items()), care
    return found


def _build(
    aig: Aig, roots: Sequence[Any], term: Callable[[Any], _Term], key: Callable[[Any], Hashable]
) -> tuple[list[int], dict[Any, int]]:
    """The literals of `roots`, and of the variables in them. Shared subterms are visited once."""
    lits: dict[Hashable, int] = {}
    variables: dict[Any, int] = {}
    stack = list(reversed(roots))
    while stack:
        node = stack.pop()
        if key(node) in lits:
            continue
        operator, operands = term(node)
        if operator == "const":
            lits[key(node)] = TRUE if operands else FALSE
        elif operator == "var":
            lits[key(node)] = variables[operands] = variables.get(operands) or aig.add_input()
        elif missing := [operand for operand in operands if key(operand) not in lits]:
            stack += [node, *reversed(missing)]
        else:
            lits[key(node)] = _OPERATORS[operator](aig, [lits[key(operand)] for operand in operands])
    return [lits[key(root)] for root in roots], variables


def _from_terms(
    roots: Sequence[Any], term: Callable[[Any], _Term], key: Callable[[Any], Hashable]
) -> ParsedFile:
    aig = Aig()
    lits, variables = _build(aig, roots, term, key)
    inputs = {str(variable): lit for variable, lit in variables.items()}
    if len(inputs) < len(variables):
        raise InputError("two different variables of the formula print as the same name")
    ports = [(name, inputs[name]) for name in sorted(inputs, key=_natural)]
    return ParsedFile(aig, ports, [(f"o{k}" if len(lits) > 1 else "f", lit) for k, lit in enumerate(lits)])


def _from_aiger(source: Any) -> ParsedFile:
    aig = Aig()
    outputs, states = sorted(source.node_map, key=_natural), sorted(source.latch_map, key=_natural)
    roots = [source.node_map[name] for name in outputs] + [source.latch_map[name] for name in states]
    lits, variables = _build(aig, roots, _aiger_term, id)
    if shared := sorted(source.inputs & source.latches):
        raise InputError(f"an input and a latch are both called {quoted(shared[0])}")
    leaves = {name: variables.get(name) or aig.add_input() for name in [*sorted(source.inputs), *states]}
    registers = [
        Register(name, leaves[name], lit, int(bool(source.latch2init[name])))
        for name, lit in zip(states, lits[len(outputs) :], strict=True)
    ]
    inputs = [(name, leaves[name]) for name in sorted(source.inputs, key=_natural)]
    return ParsedFile(aig, inputs, list(zip(outputs, lits, strict=False)), registers)


def _aiger_term(node: Any) -> _Term:
    if hasattr(node, "name"):
        return "var", node.name
    return [("const", False), ("not", node.children), ("and", node.children)][len(node.children)]


def _pyeda_term(expression: Any) -> _Term:
    if expression.is_zero() or expression.is_one():
        return "const", expression.is_one()
    if expression.ASTOP != "lit":
        return expression.ASTOP, expression.xs
    return ("var", str(expression)) if expression.uniqid > 0 else ("not", [~expression])


def _pysat_term(formula: Any) -> _Term:
    if not _is(formula, "pysat", "Formula") or _is(formula, "pysat", "CNF"):
        raise InputError(f"expected an atom or a connective in the formula, found {type(formula).__name__}")
    match formula.type.name:
        case "ATOM":
            return "const" if isinstance(formula.object, bool) else "var", formula.object
        case "NEG":
            return "not", [formula.subformula]
        case "IMPL":
            return "impl", [formula.left, formula.right]
        case "ITE":
            return "ite", [formula.cond, formula.cons1, formula.cons2]
    return formula.type.name.lower(), formula.subformulas
