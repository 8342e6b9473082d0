"""What Yosys's combinational cells compute, with 'x as its `sat` command has it.

Each function takes a cell's inputs and returns its outputs in the order of `OUTPUTS`. They may be too
long or too short: the caller cuts them, or pads them with zeros. Cells in `BITWISE` arrive one bit wide.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from typing import TypeVar

from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.rtl.netlist import rtlil, ternary
from aigsynth.rtl.netlist.ternary import ONE, UNDEFINED, ZERO, Bit, Logic

_T = TypeVar("_T")
_Term = tuple[bool, bool, list[Bit], list[Bit]]
"""Part of a sum: whether it is signed, whether it is subtracted, and one or two factors."""

OUTPUTS = ("Y", "X", "CO")


def extend(bits: Sequence[_T], width: int, signed: bool, fill: _T) -> list[_T]:
    return [*bits, *[bits[-1] if signed and bits else fill] * (width - len(bits))][:width]


def is_signed(parameters: Mapping[str, str]) -> bool:
    """Whether a cell's operands are signed, which takes both if it has two."""
    return rtlil.flag(parameters, "A_SIGNED") and rtlil.number(parameters.get("B_SIGNED", "1")) != 0


@dataclass(frozen=True)
class Call:
    """A cell with its inputs. `width` is that of its first output."""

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
        """A result that is undefined in every bit as soon as one input bit is."""
        known = logic.aig.and_(also, logic.known(bit for bits in self.inputs.values() for bit in bits))
        return [Bit(value, known) for value in values]


def evaluate(logic: Logic, call: Call) -> list[Bit]:
    if call.type in _GATES:
        return [_GATES[call.type](logic, {port: bits[0] for port, bits in call.inputs.items()})]
    return _WORDS[call.type](logic, call)


def _values(bits: Sequence[Bit]) -> list[int]:
    return [bit.value for bit in bits]


def _same(logic: Logic, a: Bit, b: Bit) -> Bit:
    """Verilog's `===`."""
    return Bit(logic.aig.or_(logic.is_one(~logic.xor(a, b)), logic.aig.or_(a.known, b.known) ^ 1))


def _equal(logic: Logic, call: Call) -> list[Bit]:
    exact = call.type in EXACT
    pairs = zip(*call.operands(), strict=True)
    equal = logic.all_(_same(logic, a, b) if exact else ~logic.xor(a, b) for a, b in pairs)
    return [equal if call.type in ("$eq", "$eqx") else ~equal]


def _compare(logic: Logic, call: Call) -> list[Bit]:
    a, b = map(_values, call.operands())
    if is_signed(call.parameters):
        a[-1], b[-1] = b[-1], a[-1]
    if call.type in ("$gt", "$le"):
        a, b = b, a
    return call.whole(logic, [ternary.less(logic.aig, a, b) ^ (call.type in ("$le", "$ge"))])


def _arithmetic(logic: Logic, call: Call) -> list[Bit]:
    a, b = (_values(bits[: call.width]) for bits in call.operands(call.width))
    if call.type == "$add":
        return call.whole(logic, ternary.add(logic.aig, a, b)[0])
    if call.type == "$mul":
        return call.whole(logic, ternary.multiply(logic.aig, a, b))
    return call.whole(logic, ternary.subtract(logic.aig, *((b, a) if call.type == "$neg" else (a, b))))


def _divide(logic: Logic, call: Call) -> list[Bit]:
    aig, (a, b) = logic.aig, map(_values, call.operands(call.width))
    sign_a, sign_b = (a[-1], b[-1]) if is_signed(call.parameters) else (FALSE, FALSE)
    quotient, rest = ternary.divide(aig, ternary.negate_if(aig, sign_a, a), ternary.negate_if(aig, sign_b, b))
    negative = aig.xor(sign_a, sign_b)
    rounds = aig.and_(negative, aig.any_(rest)) if call.type.endswith("floor") else FALSE
    if call.type.startswith("$div"):
        result, correction = ternary.negate_if(aig, negative, quotient), [rounds] * len(a)
    else:
        result, correction = ternary.negate_if(aig, sign_a, rest), [aig.and_(rounds, lit) for lit in b]
    return call.whole(logic, ternary.add(aig, result, correction)[0], aig.any_(b))


def _accumulate(logic: Logic, call: Call) -> list[Bit]:
    total = [FALSE] * call.width
    for signed, negated, *factors in _terms(call) if call.type == "$macc" else _terms_v2(call):
        words = [_values(extend(bits, call.width, signed, ZERO)) for bits in factors if bits]
        term = ternary.multiply(logic.aig, *words) if len(words) > 1 else words[0]
        total = (
            ternary.subtract(logic.aig, total, term) if negated else ternary.add(logic.aig, total, term)[0]
        )
    return call.whole(logic, total)


def _terms(call: Call) -> Iterator[_Term]:
    config, pool = iter(rtlil.digits(call.parameters["CONFIG"])), call["A"].copy()
    size = _take(config, 4)
    while pool:
        signed, negated, a, b = (_take(config, width) for width in (1, 1, size, size))
        if a or b:
            yield bool(signed), bool(negated), pool[:a], pool[a : a + b]
        del pool[: a + b]
    yield from ((False, False, [bit], []) for bit in call["B"])


def _terms_v2(call: Call) -> Iterator[_Term]:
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
    square, one = (
        _values(extend(call["A"], call.width, signed, ZERO)),
        extend([TRUE], call.width, False, FALSE),
    )
    result = one
    for lit in _values(call["B"]):
        result = ternary.multiply(aig, result, [aig.mux(lit, a, b) for a, b in zip(square, one, strict=True)])
        square = ternary.multiply(aig, square, square)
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
    sums, carries = ternary.add(logic.aig, _values(a), _values(b), call["CI"][0].value)
    return [*call.whole(logic, sums), *map(logic.xor, a, b), *call.whole(logic, carries)]


def _lookahead(logic: Logic, call: Call) -> list[Bit]:
    carries = _values(call["CI"])
    for propagate, generate in zip(call["P"], call["G"], strict=True):
        carries.append(logic.aig.or_(generate.value, logic.aig.and_(propagate.value, carries[-1])))
    return call.whole(logic, carries[1:])


def _full_adder(logic: Logic, call: Call) -> list[Bit]:
    sums, carries = ternary.add(logic.aig, _values(call["A"]), _values(call["B"]), call["C"][0].value)
    return call.whole(logic, sums + carries)


def _each(types: str, function: _T) -> dict[str, _T]:
    return dict.fromkeys(types.split(), function)


_GATES: dict[str, Callable[[Logic, dict[str, Bit]], Bit]] = {
    **_each("$pos $buf $_BUF_", lambda g, p: p["A"]),
    **_each("$not $_NOT_", lambda g, p: ~p["A"]),
    **_each("$and $_AND_", lambda g, p: g.all_(p.values())),
    **_each("$or $_OR_", lambda g, p: g.any_(p.values())),
    **_each("$xor $_XOR_", lambda g, p: g.xor(p["A"], p["B"])),
    **_each("$xnor $_XNOR_", lambda g, p: ~g.xor(p["A"], p["B"])),
    **_each("$mux $bwmux $_MUX_", lambda g, p: g.mux(p["S"], p["B"], p["A"])),
    "$bweqx": lambda g, p: _same(g, p["A"], p["B"]),
    "$_NAND_": lambda g, p: ~g.all_(p.values()),
    "$_NOR_": lambda g, p: ~g.any_(p.values()),
    "$_ANDNOT_": lambda g, p: g.all_([p["A"], ~p["B"]]),
    "$_ORNOT_": lambda g, p: g.any_([p["A"], ~p["B"]]),
    "$_NMUX_": lambda g, p: ~g.mux(p["S"], p["B"], p["A"]),
    "$_AOI3_": lambda g, p: ~g.any_([g.all_([p["A"], p["B"]]), p["C"]]),
    "$_OAI3_": lambda g, p: ~g.all_([g.any_([p["A"], p["B"]]), p["C"]]),
    "$_AOI4_": lambda g, p: ~g.any_([g.all_([p["A"], p["B"]]), g.all_([p["C"], p["D"]])]),
    "$_OAI4_": lambda g, p: ~g.all_([g.any_([p["A"], p["B"]]), g.any_([p["C"], p["D"]])]),
}

_ARITHMETIC: dict[str, Callable[[Logic, Call], list[Bit]]] = {
    **_each("$add $sub $neg $mul", _arithmetic),
    **_each("$lt $le $gt $ge", _compare),
    **_each("$div $mod $divfloor $modfloor", _divide),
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
"""Each bit of their outputs depends on the select and on one column of the other inputs."""
EXACT = frozenset({"$eqx", "$nex", "$bweqx"})
"""They can tell 'x from 0 and 1."""
PARTIAL = frozenset({"$pmux", "$shiftx", "$div", "$mod", "$divfloor", "$modfloor"})
"""They can make 'x out of defined inputs."""
