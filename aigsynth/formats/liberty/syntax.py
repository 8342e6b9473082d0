"""Liberty's groups and attributes.

Nearly all of a library is tables of timing and power. The groups that hold them are only searched for
their closing brace, so that a file of many megabytes takes about a second.
"""

import re
from collections.abc import Container
from dataclasses import dataclass, field
from typing import NamedTuple

from aigsynth.errors import InputError
from aigsynth.formats.source import Source, quoted
from aigsynth.formats.tokens import Tokens

MAX_ITEMS = 5_000_000
"""Words and braces. The largest libraries have a few thousand cells, with some hundreds in each."""
MAX_NESTING = 32
"""Real libraries nest a few groups deep. The limit bounds the parser's recursion."""

_STRING = r'"(?:[^"\\\n]++|\\[^\S\n]*+\n|\\.)*+"'
_COMMENT = r"/\*(?s:.*?)\*/|//.*+"
_TOKEN = re.compile(
    rf"(?:\s++|\\(?=[^\S\n]*+\n)|{_COMMENT})*+"
    rf'({_STRING}|/\*|(?:\[[0-9]++:[0-9]++\]|[^\s(){{}}:;,"/\\]|/(?![*/])|\\(?=\S))++|.|\Z)'
)
_BRACE = re.compile(rf'(?:[^{{}}"/]++|"[^"]*+"|{_COMMENT}|/(?!\*))*+(.|\Z)')
_CONTINUATION = re.compile(r"\\[^\S\n]*\n")
_PUNCTUATION = ("", *"(){}:;,")


class Attribute(NamedTuple):
    text: str
    offset: int


@dataclass
class Group:
    """Such as `pin (A, B) { ... }`. A group of a kind that was not asked for is left empty."""

    kind: str
    names: list[str]
    offset: int
    attributes: dict[str, Attribute] = field(default_factory=dict)
    groups: list["Group"] = field(default_factory=list)


def parse(source: Source, wanted: Container[str]) -> list[Group]:
    """The outermost groups of a file."""
    return _Parser(source, wanted).file()


class _Parser(Tokens):
    pattern = _TOKEN

    def __init__(self, source: Source, wanted: Container[str]) -> None:
        super().__init__(source)
        self._wanted, self._items = wanted, 0

    def file(self) -> list[Group]:
        top = Group("", [], 0)
        if self.next != "library":
            raise self.unexpected("a Liberty file, which begins with 'library'")
        while self.next:
            self._statement(top, 0)
        return top.groups

    def seek(self, offset: int) -> None:
        super().seek(offset)
        if self.next in ('"', "/*"):
            raise self.error(f"this {'comment' if self.next == '/*' else 'string'} is never closed")

    def _word(self, meaning: str) -> str:
        if self.next in _PUNCTUATION:
            raise self.unexpected(meaning)
        self._count()
        word = self.take()
        return _CONTINUATION.sub("", word[1:-1]) if word[0] == '"' else word

    def _statement(self, parent: Group, nesting: int) -> None:
        offset, key = self.start, self._word("an attribute or a group")
        if self.accept(":"):
            parent.attributes[key] = self._value(key)
        elif self.accept("("):
            group = Group(key, self._arguments(), offset)
            if self.next == "{":
                parent.groups.append(group)
                self._body(group, nesting + 1)
            elif key == "include_file":
                raise self.error("include_file is not followed; put that file's text in its place", offset)
            elif key in self._wanted:
                raise self.unexpected(f"'{{' to open this {key}")
        else:
            raise self.unexpected(f"':' or '(' after {quoted(key)}", offset)
        while self.accept(";"):
            self._count()

    def _value(self, key: str) -> Attribute:
        """A string, or else the words up to a semicolon or the end of the line."""
        text, start = self.source.text, self.start
        if self.next.startswith('"'):
            return Attribute(self._word("a value"), start)
        while self.next not in ("", *"{}:;") and (self.end <= start or "\n" not in self._gap()):
            self._count()
            self.take()
        if self.end <= start or self.next == ":":
            raise self.unexpected(f"a value for {quoted(key)} and then ';'", start)
        return Attribute(_CONTINUATION.sub("", text[start : self.end]), start)

    def _gap(self) -> str:
        return _CONTINUATION.sub("", self.source.text[self.end : self.start])

    def _arguments(self) -> list[str]:
        words = []
        while not self.accept(")"):
            words.append(self._word("a name or ')'"))
            if self.next in (",", ":"):
                self.take()
        return words

    def _body(self, group: Group, nesting: int) -> None:
        if group.kind not in self._wanted:
            self._skip(group, nesting)
            return
        if nesting > MAX_NESTING:
            raise self._too_deep(group.offset)
        self.take()
        while not self.accept("}"):
            if not self.next:
                raise self._unclosed(group)
            self._statement(group, nesting)

    def _skip(self, group: Group, nesting: int) -> None:
        offset, level = self.start + 1, 1
        while level:
            found = _BRACE.match(self.source.text, offset)
            if not found or found[1] not in ("{", "}"):
                raise self._unclosed(group)
            offset, level = found.end(), level + (1 if found[1] == "{" else -1)
            self._count()
            if nesting + level > MAX_NESTING + 1:
                raise self._too_deep(offset)
        self.seek(offset)

    def _count(self) -> None:
        self._items += 1
        if self._items > MAX_ITEMS:
            raise self.error(f"too large: the library passes the limit of {MAX_ITEMS:,} items")

    def _too_deep(self, offset: int) -> InputError:
        return self.error(f"too large: the groups nest past the limit of {MAX_NESTING}", offset)

    def _unclosed(self, group: Group) -> InputError:
        title = quoted(f"{group.kind} ({', '.join(group.names)})")
        return self.error(f"the group {title} is never closed; is the file truncated?", group.offset)
