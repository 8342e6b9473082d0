"""The nets of a netlist as three-valued functions in one graph, built on demand."""

from collections.abc import Callable, Container

from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.words import Operation, WordGraph
from aigsynth.rtl.netlist import cells
from aigsynth.rtl.netlist.nets import FLOATING, HIGH, LOW, UNKNOWN, Netlist, Node, Step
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
        self._results: dict[Step, list[Bit]] = {}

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

    @property
    def operations(self) -> WordGraph:
        """The word operators among the cells that have been evaluated so far, over the literals of `aig`."""
        found = filter(None, map(self._operation, dict.fromkeys(step.node for step in self._results)))
        return WordGraph(tuple(sorted(found, key=lambda operation: max(operation.result))))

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

    def _operation(self, node: Node) -> Operation | None:
        """A cell's operator, unless it is on single bits. A bitwise cell has a step for each column."""
        steps = [step for step in node.steps if step in self._results]
        inputs = {
            port: [self._bits[net] for step in steps for net in step.inputs[port]] for port in steps[0].inputs
        }
        outputs = [bit for step in steps for bit in self._results[step]]
        # The value of a bit that is always 'x may have been left out of the gates.
        is_defined = all(bits and all(bit.known != FALSE for bit in bits) for bits in inputs.values())
        if not is_defined or max(map(len, [outputs, *inputs.values()])) < 2:
            return None
        return cells.Call(node.type, node.cell.parameters, inputs, len(outputs)).operation(outputs)

    def _run(self, step: Step) -> None:
        self._results[step] = self.compute(step)
        for net, bit in zip(step.outputs, self._results[step], strict=True):
            if self._netlist.logic(net) and self._opens(net):
                self._bits.setdefault(net, bit)

    def _add_leaf(self, net: int) -> None:
        value = self.aig.add_input()
        self.leaves[value] = net
        self._bits[net] = Bit(value, self.aig.add_input() if net in self._doubtful else TRUE)
