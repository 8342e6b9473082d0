"""Cut Verilog text into tokens, one at a time, so that a reader can take whole statements in between."""

import re

from aigsynth.errors import InputError
from aigsynth.formats.source import Source, quoted

PLAIN = r"[A-Za-z_][A-Za-z0-9_$]*+"
_IS_PLAIN = re.compile(PLAIN).fullmatch
_TOKEN = re.compile(
    r"(?:\s+|//.*|`timescale.*|/\*(?s:.*?)(?:\*/|\Z)|\(\*(?!\))(?s:.*?)(?:\*\)|\Z))*+"
    rf"(\$?{PLAIN}|\\\S+|[0-9_]*'[sS]?[bodhBODH]\w+|[0-9][0-9_]*|<<<?|>>>?|[<>=!]=|&&|\|\||~[&|^]|\^~|.|\Z)"
)
"""White space, comments and attributes, and then a name, a number, an operator or the end."""


class Tokens:
    """`next` is the token to come, which is empty at the end. `end` is where the one before it stops."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.seek(0)

    def seek(self, offset: int) -> None:
        found = _TOKEN.match(self.source.text, offset)
        assert found, "the pattern matches any character, and the end"
        self.next: str = found[1]
        self.end, self.start = offset, found.start(1)

    def take(self) -> str:
        token = self.next
        self.seek(self.start + len(token))
        return token

    def accept(self, token: str) -> bool:
        return self.next == token and bool(self.take())

    def expect(self, *tokens: str) -> str:
        if self.next not in tokens:
            raise self.unexpected(" or ".join(map(quoted, tokens)))
        return self.take()

    def identifier(self) -> str:
        """A name. It keeps its backslash only if it needs one, so each name has one spelling."""
        escaped = len(self.next) > 1 and self.next[0] == "\\"
        if not escaped and not _IS_PLAIN(self.next):
            raise self.unexpected("a name")
        name = self.take()
        return name[1:] if escaped and _IS_PLAIN(name[1:]) else name

    def index(self) -> int:
        sign = -1 if self.accept("-") else 1
        if not (self.next.isascii() and self.next.isdigit() and len(self.next) < 10):
            raise self.unexpected("a bit number")
        return sign * int(self.take())

    def error(self, cause: str, offset: int | None = None) -> InputError:
        return self.source.error(cause, self.source.line_at(self.start if offset is None else offset))

    def unexpected(self, wanted: str) -> InputError:
        if not self.next:
            return self.source.error(f"the file is truncated: expected {wanted}", self.source.last_line)
        return self.error(f"expected {wanted}, found {quoted(self.next)}; only plain netlists are read here")
