"""The nets of a netlist as three-valued functions in one graph, built on demand."""

from collections.abc import Callable, Container

from aigsynth.logic.graph import TRUE, Aig
from aigsynth.rtl.netlist import cells
from aigsynth.rtl.netlist.nets import FLOATING, HIGH, LOW, UNKNOWN, Netlist, Step
from aigsynth.rtl.netlist.ternary import ONE, UNDEFINED, ZERO, Bit, Logic


class NetFunctions:
    """A net is computed if logic drives it and `opens` agrees. Otherwise it is a leaf.

    A leaf is a free variable, which is defined unless it is in `doubtful`. A loop is cut by a leaf.
    """

    def __init__(
        self,
        netlist: Netlist,
        opens: Callable[[int], bool],
        doubtful: Container[int] = (),
        strict: bool = False,
    ) -> None:
        self.aig = Aig()
        self.logic = Logic(self.aig, strict)
        self.leaves: dict[int, int] = {}
        """The net of each leaf's literal."""
        self._netlist, self._opens, self._doubtful = netlist, opens, doubtful
        self._bits = {LOW: ZERO, HIGH: ONE, UNKNOWN: UNDEFINED, FLOATING: UNDEFINED}

    def __getitem__(self, net: int) -> Bit:
        bits, stack, waiting = self._bits, [net], set()
        while stack:
            top = stack[-1]
            if top in bits:
                stack.pop()
            elif (step := self._netlist.logic(top)) is None or not self._opens(top):
                self._add_leaf(top)
            elif top in waiting:
                if all(read in bits for read in step.reads):
                    self._run(step)
                else:
                    self._add_leaf(top)
            else:
                waiting.add(top)
                stack += [read for read in reversed(step.reads) if read not in bits]
        return bits[net]

    def define(self, net: int, bit: Bit) -> None:
        """Give a net this function in place of its own. Nothing may have read the net yet."""
        self._bits[net] = bit

    def settled(self, bit: Bit) -> int:
        """A bit's value. Where it is 'x, that is a new variable, which is the leaf of no net."""
        return bit.value if bit.known == TRUE else self.aig.mux(bit.known, bit.value, self.aig.add_input())

    def compute(self, step: Step) -> list[Bit]:
        """What a step gives, even if the nets that it drives are leaves."""
        inputs = {port: [self[net] for net in nets] for port, nets in step.inputs.items()}
        width = len(step.outputs) // sum(port in step.node.ports for port in cells.OUTPUTS)
        call = cells.Call(step.node.type, step.node.cell.parameters, inputs, width)
        return cells.extend(cells.evaluate(self.logic, call), len(step.outputs), False, ZERO)

    def _run(self, step: Step) -> None:
        for net, bit in zip(step.outputs, self.compute(step), strict=True):
            if self._netlist.logic(net) and self._opens(net):
                self._bits.setdefault(net, bit)

    def _add_leaf(self, net: int) -> None:
        value = self.aig.add_input()
        self.leaves[value] = net
        self._bits[net] = Bit(value, self.aig.add_input() if net in self._doubtful else TRUE)
