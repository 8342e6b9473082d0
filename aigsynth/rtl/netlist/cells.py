"""What Yosys's combinational cells compute, with 'x as its `sat` command has it.

Word operators and fine-grained gates are defined in `logic/`. This file adds widths, signs and 'x to
them, and has the cells that only Yosys knows.

Each function takes a cell's inputs and returns its outputs in the order of `OUTPUTS`. They may be too
long or too short: the caller cuts them, or pads them with zeros. Cells in `BITWISE` arrive one bit wide.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import islice
from typing import TypeVar

from aigsynth.logic import arithmetic
from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.logic.words import Bits, Operation, Operator
from aigsynth.logic.yosys_gates import GATES
from aigsynth.rtl.netlist import rtlil
from aigsynth.rtl.netlist.ternary import ONE, UNDEFINED, ZERO, Bit, Logic

_T = TypeVar("_T")
_Summand = tuple[bool, bool, list[Bit], list[Bit]]
"""Part of a sum: whether it is signed, whether it is subtracted, and one or two factors."""

OUTPUTS = ("Y", "X", "CO")

_OPERATORS: dict[str, Operator] = {
    "$add": "add",
    "$sub": "sub",
    "$neg": "sub",
    "$mul": "mul",
    "$div": "div",
    "$mod": "mod",
    "$and": "and",
    "$or": "or",
    "$xor": "xor",
    "$xnor": "xor",
    "$mux": "mux",
    **dict.fromkeys(("$lt", "$le", "$gt", "$ge"), "lt"),
    **dict.fromkeys(("$eq", "$ne"), "eq"),
    **dict.fromkeys(("$shl", "$sshl"), "shl"),
    **dict.fromkeys(("$shr", "$sshr"), "shr"),
}
"""The cells that are word operators. Some take their operands the other way round, or negate the result."""
_SWAPPED = ("$neg", "$gt", "$le")
_NEGATED = ("$le", "$ge", "$ne", "$xnor")


def extend(bits: Sequence[_T], width: int, signed: bool, fill: _T) -> list[_T]:
    return [*bits, *[bits[-1] if signed and bits else fill] * (width - len(bits))][:width]


def is_signed(parameters: Mapping[str, str]) -> bool:
    """Whether a cell's operands are signed, which takes both if it has two."""
    return rtlil.flag(parameters, "A_SIGNED") and rtlil.number(parameters.get("B_SIGNED", "1")) != 0


@dataclass(frozen=True)
class Call:
    """The arguments from which a cell's outputs are computed. `width` is that of its first output."""

    type: str
    parameters: Mapping[str, str]
    inputs: Mapping[str, list[Bit]]
    width: int

    def __getitem__(self, port: str) -> list[Bit]:
        return self.inputs[port]

    def operands(self, least: int = 1) -> tuple[list[Bit], list[Bit]]:
        """A and B at one width."""
        a, b, signed = self["A"], self.inputs.get("B", []), is_signed(self.parameters)
        width = max(len(a), len(b), least)
        return extend(a, width, signed, ZERO), extend(b, width, signed, ZERO)

    def whole(self, logic: Logic, values: Sequence[int], also: int = TRUE) -> list[Bit]:
        """A result that is undefined in every bit as soon as one input bit is, or where `also` is 0."""
        known = logic.aig.and_(also, logic.known(bit for bits in self.inputs.values() for bit in bits))
        return [Bit(value, known) for value in values]

    def operation(self, outputs: Sequence[Bit] = ()) -> Operation | None:
        """The word operator that the cell applies to the values of its inputs, if it is one.

        Its result is taken from the cell's `outputs`.
        """
        if (operator := _OPERATORS.get(self.type)) is None:
            return None
        signed, result = is_signed(self.parameters), [bit.value ^ (self.type in _NEGATED) for bit in outputs]
        if operator == "mux":
            operands = [self["S"][:1], self["B"], self["A"]]
        elif operator in ("shl", "shr"):
            signed = rtlil.flag(self.parameters, "A_SIGNED")
            operands = [extend(self["A"], max(len(self["A"]), self.width), signed, ZERO), self["B"]]
            signed &= self.type != "$shr"
        elif operator in ("lt", "eq"):
            operands, result = list(self.operands()), result[:1]
        else:
            operands = list(self.operands(self.width))
        if operator in ("add", "sub", "mul", "shl"):
            # The low bits of the result need only the low bits of the words.
            operands[0] = operands[0][: self.width]
            operands[1] = operands[1] if operator == "shl" else operands[1][: self.width]
        words = tuple(map(_values, operands[::-1] if self.type in _SWAPPED else operands))
        return Operation(operator, words, tuple(result), signed)


def evaluate(logic: Logic, call: Call) -> list[Bit]:
    if call.type in _GATES:
        return [_GATES[call.type](logic, {port: bits[0] for port, bits in call.inputs.items()})]
    return _WORDS[call.type](logic, call)


def _values(bits: Sequence[Bit]) -> Bits:
    return tuple(bit.value for bit in bits)


def _cover(rows: str, pins: str, logic: Logic, ports: Mapping[str, Bit]) -> Bit:
    """A gate from its entry in `GATES`."""
    cubes = (zip(pins, row, strict=False) for row in rows.split())
    hit = logic.any_(
        logic.all_(ports[pin] if digit == "1" else ~ports[pin] for pin, digit in cube if digit != "-")
        for cube in cubes
    )
    return hit if rows.endswith("1") else ~hit


def _same(logic: Logic, a: Bit, b: Bit) -> Bit:
    """Verilog's `===`."""
    return Bit(logic.aig.or_(logic.is_one(~logic.xor(a, b)), logic.aig.or_(a.known, b.known) ^ 1))


def _equal(logic: Logic, call: Call) -> list[Bit]:
    exact = call.type in EXACT
    pairs = zip(*call.operands(), strict=True)
    equal = logic.all_(_same(logic, a, b) if exact else ~logic.xor(a, b) for a, b in pairs)
    return [equal if call.type in ("$eq", "$eqx") else ~equal]


def _arithmetic(logic: Logic, call: Call) -> list[Bit]:
    """An operator whose result is 'x as a whole, if an input is or if it divides by zero."""
    operation = call.operation()
    assert operation is not None
    values = [lit ^ (call.type in _NEGATED) for lit in operation.gates(logic.aig)]
    return call.whole(logic, values, logic.aig.any_(operation.operands[1]) if call.type in PARTIAL else TRUE)


def _divide_floor(logic: Logic, call: Call) -> list[Bit]:
    """A quotient that is negative and not exact goes down by one, and the remainder makes up for it."""
    aig, (a, b), signed = logic.aig, map(_values, call.operands(call.width)), is_signed(call.parameters)
    quotient, rest = arithmetic.divide(aig, a, b, signed)
    rounds = aig.and_(aig.xor(a[-1], b[-1]), aig.any_(rest)) if signed else FALSE
    if call.type == "$divfloor":
        return call.whole(logic, arithmetic.add(aig, quotient, [rounds] * len(a)), aig.any_(b))
    return call.whole(logic, arithmetic.add(aig, rest, [aig.and_(rounds, lit) for lit in b]), aig.any_(b))


def _accumulate(logic: Logic, call: Call) -> list[Bit]:
    total = [FALSE] * call.width
    for signed, negated, *factors in _summands(call) if call.type == "$macc" else _summands_v2(call):
        words = [_values(extend(bits, call.width, signed, ZERO)) for bits in factors if bits]
        summand = arithmetic.multiply(logic.aig, words[0], words[1]) if words[1:] else words[0]
        total = (arithmetic.subtract if negated else arithmetic.add)(logic.aig, total, summand)
    return call.whole(logic, total)


def _summands(call: Call) -> Iterator[_Summand]:
    config, pool = iter(rtlil.digits(call.parameters["CONFIG"])), call["A"].copy()
    size = _take(config, 4)
    while pool:
        signed, negated, a, b = (_take(config, width) for width in (1, 1, size, size))
        if a or b:
            yield bool(signed), bool(negated), pool[:a], pool[a : a + b]
        del pool[: a + b]
    yield from ((False, False, [bit], []) for bit in call["B"])


def _summands_v2(call: Call) -> Iterator[_Summand]:
    fields = {name: iter(rtlil.digits(value)) for name, value in call.parameters.items()}
    pools = {port: iter(call[port]) for port in "ABC"}
    for kind, ports in (("PRODUCT", "AB"), ("ADDEND", "C")):
        for _ in range(rtlil.number(call.parameters[f"N{kind}S"])):
            signed, negated = _take(fields[f"{ports[0]}_SIGNED"], 1), _take(fields[f"{kind}_NEGATED"], 1)
            words = [list(islice(pools[port], _take(fields[f"{port}_WIDTHS"], 16))) for port in ports]
            if words[0]:
                yield bool(signed), bool(negated), words[0], words[1] if words[1:] else []


def _take(digits: Iterator[str], width: int) -> int:
    return sum(1 << place for place, digit in enumerate(islice(digits, width)) if digit == "1")


def _power(logic: Logic, call: Call) -> list[Bit]:
    aig, signed = logic.aig, rtlil.flag(call.parameters, "A_SIGNED")
    square = list(_values(extend(call["A"], call.width, signed, ZERO)))
    result = one = extend([TRUE], call.width, False, FALSE)
    for lit in _values(call["B"]):
        factor = [aig.mux(lit, a, b) for a, b in zip(square, one, strict=True)]
        result, square = arithmetic.multiply(aig, result, factor), arithmetic.multiply(aig, square, square)
    return call.whole(logic, result)


def _shift(logic: Logic, call: Call) -> list[Bit]:
    signed, amount = rtlil.flag(call.parameters, "A_SIGNED"), call["B"]
    fill = UNDEFINED if call.type == "$shiftx" else ZERO
    word = extend(call["A"], max(len(call["A"]), call.width), signed, fill)
    if call.type == "$sshr" and signed and word:
        fill = word[-1]
    steps = [(-1 if call.type in ("$shl", "$sshl") else 1) << place for place in range(len(amount))]
    if amount and call.type in ("$shift", "$shiftx") and rtlil.flag(call.parameters, "B_SIGNED"):
        steps[-1] *= -1
    # Only positions that the remaining steps can still bring into view are kept.
    bits = dict(enumerate(word))
    for place in reversed(range(len(steps))):
        step, select = steps[place], Bit(amount[place].value)
        low, high = min(0, sum(steps[:place])), max(0, sum(steps[:place])) + call.width
        places = sorted(k for k in {*bits, *(k - step for k in bits)} if low <= k < high)
        bits = {k: logic.mux(select, bits.get(k + step, fill), bits.get(k, fill)) for k in places}
    known = logic.known(amount)
    result = [bits.get(k, fill) for k in range(call.width)]
    return [Bit(bit.value, logic.aig.and_(bit.known, known)) for bit in result]


def _demux(logic: Logic, call: Call) -> list[Bit]:
    hits = [ONE]
    for select in call["S"]:
        hits = [logic.all_([hit, side]) for side in (~select, select) for hit in hits]
    return [logic.all_([hit, bit]) for hit in hits for bit in call["A"]]


def _lut(logic: Logic, call: Call) -> list[Bit]:
    table = [ONE if digit == "1" else ZERO for digit in rtlil.digits(call.parameters["LUT"])]
    return [logic.choose(call["A"], extend(table, 1 << len(call["A"]), False, ZERO))]


def _sop(logic: Logic, call: Call) -> list[Bit]:
    literals = [side for bit in call["A"] for side in (~bit, bit)]
    width, depth = len(literals), rtlil.number(call.parameters["DEPTH"])
    table = rtlil.digits(call.parameters["TABLE"]).ljust(width * depth, "0")
    rows = (table[row * width :] for row in range(depth))
    cubes = ((literals[k] for k in range(width) if row[k] == "1") for row in rows)
    return [logic.any_(map(logic.all_, cubes))]


def _alu(logic: Logic, call: Call) -> list[Bit]:
    a, b = (bits[: call.width] for bits in call.operands(call.width))
    b = [logic.xor(bit, call["BI"][0]) for bit in b]
    sums, carries = arithmetic.ripple(logic.aig, _values(a), _values(b), call["CI"][0].value)
    return [*call.whole(logic, sums), *map(logic.xor, a, b), *call.whole(logic, carries)]


def _lookahead(logic: Logic, call: Call) -> list[Bit]:
    carries = [call["CI"][0].value]
    for propagate, generate in zip(call["P"], call["G"], strict=True):
        carries.append(logic.aig.or_(generate.value, logic.aig.and_(propagate.value, carries[-1])))
    return call.whole(logic, carries[1:])


def _full_adder(logic: Logic, call: Call) -> list[Bit]:
    sums, carries = arithmetic.ripple(logic.aig, _values(call["A"]), _values(call["B"]), call["C"][0].value)
    return call.whole(logic, sums + carries)


def _each(types: str, function: _T) -> dict[str, _T]:
    return dict.fromkeys(types.split(), function)


_GATES: dict[str, Callable[[Logic, dict[str, Bit]], Bit]] = {
    **{name: partial(_cover, rows, pins) for name, (pins, rows) in GATES.items() if "S" not in pins},
    # The commonest gates take a short cut. A cover would also miss that a mux of equal sides is defined.
    **_each("$pos $buf $_BUF_", lambda g, p: p["A"]),
    **_each("$not $_NOT_", lambda g, p: ~p["A"]),
    **_each("$and $_AND_", lambda g, p: g.all_(p.values())),
    **_each("$or $_OR_", lambda g, p: g.any_(p.values())),
    **_each("$xor $_XOR_", lambda g, p: g.xor(p["A"], p["B"])),
    **_each("$xnor $_XNOR_", lambda g, p: ~g.xor(p["A"], p["B"])),
    **_each("$mux $bwmux $_MUX_", lambda g, p: g.mux(p["S"], p["B"], p["A"])),
    "$bweqx": lambda g, p: _same(g, p["A"], p["B"]),
    "$_NMUX_": lambda g, p: ~g.mux(p["S"], p["B"], p["A"]),
}

_ARITHMETIC: dict[str, Callable[[Logic, Call], list[Bit]]] = {
    **_each("$add $sub $neg $mul $div $mod $lt $le $gt $ge", _arithmetic),
    **_each("$divfloor $modfloor", _divide_floor),
    **_each("$shl $shr $sshl $sshr $shift", _shift),
    **_each("$macc $macc_v2", _accumulate),
    "$pow": _power,
    "$alu": _alu,
    "$lcu": _lookahead,
    "$fa": _full_adder,
}

_WORDS: dict[str, Callable[[Logic, Call], list[Bit]]] = {
    **_ARITHMETIC,
    **_each("$eq $ne $eqx $nex", _equal),
    **_each("$reduce_or $reduce_bool", lambda g, c: [g.any_(c["A"])]),
    "$reduce_and": lambda g, c: [g.all_(c["A"])],
    "$reduce_xor": lambda g, c: [reduce(g.xor, c["A"], ZERO)],
    "$reduce_xnor": lambda g, c: [reduce(g.xor, c["A"], ONE)],
    "$logic_not": lambda g, c: [~g.any_(c["A"])],
    "$logic_and": lambda g, c: [g.all_([g.any_(c["A"]), g.any_(c["B"])])],
    "$logic_or": lambda g, c: [g.any_(c["A"] + c["B"])],
    "$pmux": lambda g, c: [g.parallel(c["S"], c["B"], c["A"][0])],
    "$bmux": lambda g, c: [g.choose(c["S"], c["A"])],
    "$slice": lambda g, c: c["A"][rtlil.number(c.parameters["OFFSET"]) :],
    "$concat": lambda g, c: c["A"] + c["B"],
    "$shiftx": _shift,
    "$demux": _demux,
    "$lut": _lut,
    "$sop": _sop,
}

LOGIC = frozenset({*_GATES, *_WORDS})
ARITHMETIC = frozenset(_ARITHMETIC)
MUXES = frozenset({"$mux", "$bwmux", "$pmux", "$bmux", "$_MUX_", "$_NMUX_"})
BITWISE = frozenset({*_GATES, *MUXES, "$fa"})
"""Each output bit of these cells depends on the select and on one column of the other inputs."""
EXACT = frozenset({"$eqx", "$nex", "$bweqx"})
"""These cells can tell 'x from 0 and 1."""
PARTIAL = frozenset({"$pmux", "$shiftx", "$div", "$mod", "$divfloor", "$modfloor"})
"""These cells can make 'x out of defined inputs."""
