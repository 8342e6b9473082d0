"""Tell from the text alone which modules instantiate which.

Yosys knows that only once it has elaborated a module, which may be slow or fail for one that is not wanted.
"""

import re
from collections.abc import Sequence

_NAME = r"\\\S+|[A-Za-z_][\w$]*+"
_PROSE = re.compile(r'(\\\S+)|"(?:\\.|[^"\\\n])*+"|//.*|/\*(?s:.*?)(?:\*/|\Z)')
_MODULE = re.compile(rf"\bmodule\s+({_NAME})(.*?)(?:\bendmodule\b|\Z)", re.DOTALL)
_INSTANCE = re.compile(rf"({_NAME})(?=\s*#|\s+(?:{_NAME})\s*[(\[])|{_NAME}")
_NO_PORTS = re.compile(r"\s*(?:\(\s*\)\s*)?;")


def code(text: str) -> str:
    """The text without its comments and strings, on the same lines."""
    return _PROSE.sub(lambda found: found[1] or " " + "\n" * found[0].count("\n"), text)


def is_header(text: str) -> bool:
    """Whether a file has packages or macros for the others, and so must be read before them."""
    text = code(text)
    return "endpackage" in text or "endmodule" not in text


def roots(text: str, modules: Sequence[str]) -> list[str]:
    """Those of the modules that no other instantiates. One without ports is a testbench, and is ignored."""
    if len(modules) == 1:
        return list(modules)
    bodies = {name.removeprefix("\\"): body for name, body in _MODULE.findall(code(text))}
    bodies = {name: body for name, body in bodies.items() if not _NO_PORTS.match(body)}
    used = set()
    for name, body in bodies.items():
        used |= {other.removeprefix("\\") for other in _INSTANCE.findall(body)} - {name}
    return sorted(name for name in modules if name in bodies and name not in used) or sorted(modules)
