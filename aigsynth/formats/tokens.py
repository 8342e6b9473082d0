"""A cursor over the tokens of a text, for the formats whose statements do not go by lines."""

from re import Pattern

from aigsynth.errors import InputError
from aigsynth.formats.source import Source, quoted


class Tokens:
    """`next` is the token to come, which is empty at the end. `end` is where the one before it stops."""

    pattern: Pattern[str]
    """Skips white space and comments, and has a group for the token after them, or for the end."""
    advice = ""
    """What a message about an unexpected token ends with."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.seek(0)

    def seek(self, offset: int) -> None:
        found = self.pattern.match(self.source.text, offset)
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

    def error(self, cause: str, offset: int | None = None) -> InputError:
        return self.source.error_at(cause, self.start if offset is None else offset)

    def unexpected(self, wanted: str, offset: int | None = None) -> InputError:
        if not self.next:
            return self.source.error(f"the file is truncated: expected {wanted}", self.source.last_line)
        return self.error(f"expected {wanted}, found {quoted(self.next)}{self.advice}", offset)
