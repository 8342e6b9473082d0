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


class _Parser:
    def __init__(self, source: Source, wanted: Container[str]) -> None:
        self._source, self._wanted = source, wanted
        self._items = 0
        self._seek(0)

    def file(self) -> list[Group]:
        top = Group("", [], 0)
        if self._next != "library":
            raise self._unexpected("a Liberty file, which begins with 'library'")
        while self._next:
            self._statement(top, 0)
        return top.groups

    def _seek(self, offset: int) -> None:
        found = _TOKEN.match(self._source.text, offset)
        assert found, "the pattern matches any character, and the end"
        self._next: str = found[1]
        self._end, self._start = offset, found.start(1)
        if self._next in ('"', "/*"):
            what = "comment" if self._next == "/*" else "string"
            raise self._error(f"this {what} is never closed")

    def _take(self) -> str:
        token = self._next
        self._seek(self._start + len(token))
        return token

    def _word(self, meaning: str) -> str:
        if self._next in _PUNCTUATION:
            raise self._unexpected(meaning)
        self._count()
        word = self._take()
        return _CONTINUATION.sub("", word[1:-1]) if word[0] == '"' else word

    def _statement(self, parent: Group, nesting: int) -> None:
        offset, key = self._start, self._word("an attribute or a group")
        if self._next == ":":
            self._take()
            parent.attributes[key] = self._value(key)
        elif self._next == "(":
            group = Group(key, self._arguments(), offset)
            if self._next == "{":
                parent.groups.append(group)
                self._body(group, nesting + 1)
            elif key == "include_file":
                raise self._error("include_file is not followed; put that file's text in its place", offset)
            elif key in self._wanted:
                raise self._unexpected(f"'{{' to open this {key}")
        else:
            raise self._unexpected(f"':' or '(' after {quoted(key)}", offset)
        while self._next == ";":
            self._count()
            self._take()

    def _value(self, key: str) -> Attribute:
        """A string, or else the words up to a semicolon or the end of the line."""
        text, start = self._source.text, self._start
        if self._next.startswith('"'):
            return Attribute(self._word("a value"), start)
        while self._next not in ("", *"{}:;") and (self._end <= start or "\n" not in self._gap()):
            self._count()
            self._take()
        if self._end <= start or self._next == ":":
            raise self._unexpected(f"a value for {quoted(key)} and then ';'", start)
        return Attribute(_CONTINUATION.sub("", text[start : self._end]), start)

    def _gap(self) -> str:
        return _CONTINUATION.sub("", self._source.text[self._end : self._start])

    def _arguments(self) -> list[str]:
        self._take()
        words = []
        while self._next != ")":
            words.append(self._word("a name or ')'"))
            if self._next in (",", ":"):
                self._take()
        self._take()
        return words

    def _body(self, group: Group, nesting: int) -> None:
        if group.kind not in self._wanted:
            self._skip(group, nesting)
            return
        if nesting > MAX_NESTING:
            raise self._too_deep(group.offset)
        self._take()
        while self._next != "}":
            if not self._next:
                raise self._unclosed(group)
            self._statement(group, nesting)
        self._take()

    def _skip(self, group: Group, nesting: int) -> None:
        offset, level = self._start + 1, 1
        while level:
            found = _BRACE.match(self._source.text, offset)
            if not found or found[1] not in ("{", "}"):
                raise self._unclosed(group)
            offset, level = found.end(), level + (1 if found[1] == "{" else -1)
            self._count()
            if nesting + level > MAX_NESTING + 1:
                raise self._too_deep(offset)
        self._seek(offset)

    def _count(self) -> None:
        self._items += 1
        if self._items > MAX_ITEMS:
            raise self._error(f"too large: the library passes the limit of {MAX_ITEMS:,} items")

    def _too_deep(self, offset: int) -> InputError:
        return self._error(f"too large: the groups nest past the limit of {MAX_NESTING}", offset)

    def _unclosed(self, group: Group) -> InputError:
        title = quoted(f"{group.kind} ({', '.join(group.names)})")
        return self._error(f"the group {title} is never closed; is the file truncated?", group.offset)

    def _unexpected(self, wanted: str, offset: int | None = None) -> InputError:
        if not self._next:
            return self._source.error(f"the file ends early: expected {wanted}", self._source.last_line)
        return self._error(f"expected {wanted}, found {quoted(self._next)}", offset)

    def _error(self, cause: str, offset: int | None = None) -> InputError:
        return self._source.error_at(cause, self._start if offset is None else offset)
