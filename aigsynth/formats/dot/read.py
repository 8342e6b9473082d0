"""Read back the circuit that one of our Graphviz files draws, going by what a viewer would see.

Statements are one to a line, and a node comes after those that feed it, except for a latch. A picture
does not show how a latch starts or what clocks it.
"""

import re

from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.source import Source, quoted
from aigsynth.logic.graph import Aig
from aigsynth.model.register import Register

_NODE = re.compile(r'(\w+) \[label="((?:[^"\\]|\\.)*+)"(.*)\];')
_EDGE = re.compile(r"(\w+) -> (\w+)(?: \[(.*)\])?;")
_LAYOUT = re.compile(r"digraph \w+ \{|rankdir=\w+;|(?:node|edge) \[.*\];|\{rank=source [\w ]*\};|\}")
_SINKS = re.compile(r"\{rank=sink ([\w ]*)\};")


def parse(source: Source) -> ParsedFile:
    nodes: dict[str, tuple[str, str, int]] = {}
    fanins: dict[str, list[tuple[str, bool]]] = {}
    sinks: set[str] | None = None
    for line, text in source.lines():
        if edge := _EDGE.fullmatch(text):
            fanins.setdefault(edge[2], []).append((edge[1], "arrowhead=odot" in (edge[3] or "")))
        elif (node := _NODE.fullmatch(text)) and node[1] not in nodes:
            nodes[node[1]] = (node[2], node[3], line)
        elif rank := _SINKS.fullmatch(text):
            sinks = set(rank[1].split())
        elif not _LAYOUT.fullmatch(text):
            raise source.error(
                f"expected a node or an edge as aigsynth draws them, found {quoted(text)}", line
            )
    if sinks is None:
        raise source.error("the file is truncated: expected the outputs' rank", source.last_line)
    aig = Aig()
    network = ParsedFile(aig, [], [])
    values: dict[str, int] = {}

    def incoming(node: str, count: int) -> list[int]:
        edges = fanins.get(node, [])
        lits = [values[tail] ^ ring for tail, ring in edges if tail in values]
        if not count == len(edges) == len(lits):
            raise source.error(
                f"expected {count} edges from earlier nodes into {quoted(node)}", nodes[node][2]
            )
        return lits

    states = []
    for key, (label, look, line) in nodes.items():
        if "shape=circle" in look and label == "&":
            values[key] = aig.and_(*incoming(key, 2))
            continue
        name = source.port_name(re.sub(r"\\(.)", r"\1", label).replace("&amp;", "&"), line)
        if "shape=plaintext" in look and label in ("0", "1"):
            values[key] = int(label)
        elif key in sinks:
            network.outputs.append((name, incoming(key, 1)[0]))
        elif "peripheries=2" in look:
            values[key] = aig.add_input()
            states.append((name, key))
        else:
            incoming(key, 0)
            values[key] = aig.add_input()
            network.inputs.append((name, values[key]))
    network.registers = [Register(name, values[key], incoming(key, 1)[0]) for name, key in states]
    return network
