"""Read Yosys's log: its error and its warnings by the user's file and line, and the files that it opened."""

import os
import re
import signal
from collections.abc import Iterator, Sequence
from contextlib import suppress

from aigsynth.errors import Error, InputError, InternalError, LimitError
from aigsynth.formats.names import escaped
from aigsynth.formats.source import Source, load
from aigsynth.rtl.verilog import outline
from aigsynth.runtime import memory

_MOST_WARNINGS = 10
"""More would bury the result. The rest are only counted."""
_DUMP = re.compile(r"-- Verilog code after preprocessor --\n(.*?)-- END OF DUMP --\n", re.DOTALL)
_PLACE = r"^(?:(.*?):(\d+)[\d.-]*: )?"
_UNSAFE = re.compile(r'["`\\]|[\x00-\x1f\x7f\ud800-\udfff]|(?<=/)[/*]')
"""What Yosys's preprocessor would not take for part of a file's name."""
_HARMLESS = re.compile(
    "Replacing memory|translate_off|full_case|parallel_case|tri-state|System task|sync reset"
)
"""Warnings that are dropped: they concern only Yosys's own methods, or we give a better message."""

_ADVICE = {
    r"\|[-=]>|##|\b(?:property|sequence|clocking|disable\s+iff)\b": (
        "Yosys reads no concurrent assertions. Write immediate ones in an always block: 'a |-> b' as "
        "'always @(posedge clk) if (a) assert (b);', and 'a |=> b' as "
        "'always @(posedge clk) if ($past(a)) assert (b);'"
    ),
    r"\belse\s*\$(?:error|fatal|warning|info|display)\b": "Yosys reads no 'else' after an assert, so drop it",
    r"\binside\b": "Yosys does not read 'inside'. Write the comparisons out, or use a casez",
    r"[=!]=\?": "Yosys does not read '==?'. Compare under a mask, or use a casez",
    r"->": "Yosys does not read 'a -> b'. Write '!a || b'",
    r"\bforeach\b": "Yosys does not read 'foreach'. Write a for loop",
    r"\breturn\b": "Yosys does not read 'return'. Assign the result to the function's name",
    r"\b(?:break|continue)\b": "Yosys reads neither 'break' nor 'continue'. Set a flag, and test that",
    r"\bwhile\b": "Write a for loop with constant bounds, and an 'if' inside",
    r"\blet\b": "Yosys does not read 'let'. Write a wire or a function",
    r"\b(?:checker|bind)\b": "Yosys reads neither 'checker' nor 'bind'. Write a module",
    r"\bimport\b|::": "Give the package's file with --source, and write its names in full, as 'pkg::name'",
    r"\b(?:input|output)\b.*\w\s*\[[^][]*\]\s*(?:[,)]|$)": "Yosys reads no unpacked array as a port. Pack it",
}
"""Advice for a construct that is found on the line of an error, or earlier in the same statement."""


class SyntaxFault(InputError):
    progress = (0, 0)
    """How far the parser came: the number of files that it began, and the line in the last of them."""


def alias(path: str) -> str:
    """The name by which Yosys knows a file. Nearly always, that is its path."""
    return escaped(path, _UNSAFE)


def advice(line: str) -> str | None:
    return next((text for sign, text in _ADVICE.items() if re.search(sign, line)), None)


class Transcript:
    """What Yosys has logged so far to the file `descriptor`, while reading `files`."""

    def __init__(self, descriptor: int, files: Sequence[Source]) -> None:
        log = os.pread(descriptor, os.fstat(descriptor).st_size, 0)
        parts = _DUMP.split(log.decode(errors="surrogateescape"))
        self._messages, self._dumps = "".join(parts[::2]), parts[1::2]
        self._files = {alias(file.name): file for file in files}

    def preprocessed(self) -> str:
        return "".join(self._dumps)

    def files(self) -> tuple[str, ...]:
        """The given files, the files that they include, and every file that a `$readmem` may mean."""
        text, given = self.preprocessed(), [file.name for file in self._files.values()]
        pushed = [name for name in re.findall(r'`file_push "(.*)"', text) if not name.startswith("/dev/fd/")]
        folders = {"", *map(os.path.dirname, [*given, *pushed])}
        tables = re.findall(r'\$readmem[bh]\s*\(\s*"(.*?)"', text)
        return (*given, *pushed, *(os.path.join(folder, name) for name in tables for folder in folders))

    def warnings(self) -> Iterator[str]:
        found = dict.fromkeys(re.findall(_PLACE + "Warning: (.*)", self._messages, re.MULTILINE))
        kept = [each for each in found if not _HARMLESS.search(each[2])]
        for file, line, text in kept[:_MOST_WARNINGS]:
            yield str(InputError(_plain(text), self._name(file), int(line or 0) or None))
        if len(kept) > _MOST_WARNINGS:
            yield f"Yosys has {len(kept) - _MOST_WARNINGS:,} more warnings"

    def failure(self, code: int) -> Error:
        """Why Yosys ended with this exit code, which is negative for a signal."""
        if found := re.search(_PLACE + "ERROR: ?(.*)", self._messages, re.MULTILINE):
            return self._complaint(found[1] or "", int(found[2] or 0) or None, _plain(found[3]))
        lines = self._messages.strip().split("\n")
        if code == memory.EXIT_CODE or memory.is_complaint("\n".join(lines[-3:])):
            raise MemoryError
        if code == -signal.SIGKILL:
            return LimitError("Yosys was killed")
        if code > 0:
            return InternalError(f"running Yosys failed: {lines[-1] or f'exit code {code}'}")
        return InputError("Yosys crashed on it. Look for a function or a module that recurs without end")

    def _name(self, file: str) -> str | None:
        """The user's name for a file. There is none for `/dev/fd/N`, by which Yosys gets our own text."""
        if file in self._files:
            return self._files[file].name
        return file if file and not file.startswith("/dev/fd/") else None

    def _complaint(self, file: str, line: int | None, cause: str) -> InputError:
        source = self._source(file)
        if missing := re.match("can't open include file '(.*)'", cause):
            source, line = self._first_mention(f'"{missing[1]}"')
            cause += "; give its folder with --include"
        elif "undefined macro" in cause:
            cause += "; give it with --define, or its file with --source"
        elif "unexpected end of file" in cause and self._dumps:
            source = self._source(re.findall(r'`file_push "(.*)"', self._dumps[-1])[1])
            line = source.last_line if source else None
        elif source and line:
            line = min(line, source.last_line)
            *before, here = outline.code(source.text).split("\n")[:line]
            hint = advice(here) or advice("\n".join(before).rpartition(";")[2])
            cause += f". {hint}" if hint else ""
        if source is None:
            return InputError(cause)
        if not cause.startswith("syntax error"):
            return source.error(cause, line)
        fault = SyntaxFault(cause, source.name, line)
        fault.progress = len(self._dumps), line or 0
        return fault

    def _source(self, file: str) -> Source | None:
        if file not in self._files and self._name(file):
            with suppress(InputError):
                return load(file)
        return self._files.get(file)

    def _first_mention(self, text: str) -> tuple[Source | None, int | None]:
        for source in self._files.values():
            if text in source.text:
                return source, source.line_at(source.text.index(text))
        return None, None


def _plain(message: str) -> str:
    """One of Yosys's sentences in the style of ours, with nothing in it that a terminal would obey."""
    message = re.sub(r"`\\?(\S*?)'", r"'\1'", message.strip()).rstrip(".!").replace("\\$", "$")
    message = re.sub(r"TOK_(\w+)", lambda token: _token(token[1]), message).replace("$abstract\\", "")
    message = message.partition(" from process ")[0].replace(".\\", ".")
    message = "".join(letter if letter.isprintable() else "?" for letter in message)
    return message[:1].lower() + message[1:]


def _token(name: str) -> str:
    return {"ID": "name", "CONSTVAL": "number"}.get(name, f"'{name.lower()}'")
