"""The table of flags, and a quick reading of a plain command line.

Click takes a fifth of a small run to import. So `read_plainly` reads the usual command lines, and click
only the rest: help, mistakes, and forms such as `--seed=1`. Both work from this table.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple


class Flag(NamedTuple):
    names: str
    value: str | tuple[str, ...] | None
    """What the help calls the flag's value, or the choices for it. None makes a switch."""
    help: str
    default: object = None
    """A flag that may be repeated has `()`."""
    kind: type = str

    @property
    def keyword(self) -> str:
        """The API's name for it."""
        return self.names.rpartition("--")[2].replace("-", "_")


class Command(NamedTuple):
    run: Callable[..., int]
    """Its docstring is the command's help."""
    arguments: Mapping[str, str]
    """By keyword, what the help calls each positional argument. One that ends in `...` takes many words."""
    flags: Sequence[Flag]


def _switch(names: str, help: str) -> Flag:
    return Flag(names, None, help, False)


OUTPUT = Flag("-o --output", "IMPL", ".aag .aig .blif .v .pla .eqn .dot  [stdout]", "-")
NAMING = (
    Flag("--outputs", "PATTERN", "Ports to make: a name, bus or glob.", ()),
    Flag("--outputs-file", "FILE", "The same, one name a line."),
)
READING = (
    *NAMING,
    Flag("--polarity", ("allowed", "error"), "What a 1 from SPEC means."),
    _switch("--cut-latches", "Take SPEC's latches as inputs."),
    _switch("--pla-relation", "Read a PLA's rows as alternatives."),
)
VERILOG = (
    Flag("--top", "MODULE", "The Verilog module to read."),
    Flag("--param", "NAME=VALUE", "Set one of its parameters.", ()),
    Flag("-D --define", "NAME[=VALUE]", "Define a macro.", ()),
    Flag("-I --include", "FOLDER", "Look here for `include files.", ()),
    Flag("--source", "FILE", "A further Verilog file.", ()),
)
IMPL_TOP = Flag("--impl-top", "MODULE", "The module of IMPL to verify.")
SOLVING = (
    Flag("--valid-output", "NAME", "Add an output: 1 where SPEC is met."),
    _switch("--decide-totality", "Insist on knowing if SPEC is total."),
    Flag("--engine", ("auto", "manthan"), "How to solve.  [auto]", "auto"),
)
CARING = (
    Flag("--care", "FILE", "A circuit that is 1 where outputs matter."),
    Flag("--dont-care", "FILE", "A circuit that is 1 where they do not."),
    _switch("--reachable", "Only states that can be reached matter."),
    Flag("--reset", "SIGNAL", "A reset that is applied first."),
)
TIMEOUT = Flag("--timeout", "SECONDS", "Wall time for the whole run.", kind=float)
LIBRARY = Flag("--target", "FILE.lib", "The Liberty library of IMPL's cells.", "aig")
SEARCHING = (
    Flag("--objective", ("area", "depth"), "What comes first.  [area]", "area"),
    Flag("--max-depth", "N", "At most N levels, or else exit 3.", kind=int),
    Flag("--target", "UNIT", "aig, lut4, lut6 or FILE.lib.  [aig]", "aig"),
    Flag("--effort", ("none", "normal", "max"), "How hard to shrink it.  [normal]", "normal"),
    TIMEOUT,
    Flag("--jobs", "N", "Processes to use.  [1]", 1, int),
    Flag("--scheduler", "ADDRESS", "Run on this Dask cluster."),
    Flag("--seed", "N", "Seed of all random choices.  [0]", 0, int),
    Flag("--set", "NAME=VALUE", "Set an option; --set help lists them.", ()),
    Flag("--report", "FILE.json", "Write ports, sizes and times."),
)
TALKING = (
    _switch("-q --quiet", "Only warnings and errors."),
    _switch("-v --verbose", "Every step, and its time."),
)
VERSION = _switch("--version", "Show the versions.")

_LEFT_TO_CLICK = ("set", "version")
"""The keywords of the flags that click acts on itself."""


def read_plainly(command: Command, args: Sequence[str]) -> dict[str, Any] | None:
    """The command's keywords, if each word is an argument, a whole flag or a good value. Otherwise None."""
    if any(shown.endswith("...") for shown in command.arguments.values()):
        return None
    flags = [flag for flag in command.flags if flag.keyword not in _LEFT_TO_CLICK]
    by_name = {name: flag for flag in flags for name in flag.names.split()}
    keywords: dict[str, Any] = {flag.keyword: flag.default for flag in flags}
    arguments, words = [], iter(args)
    for word in words:
        if word == "-" or not word.startswith("-"):
            arguments.append(word)
        elif (flag := by_name.get(word)) is None or (value := _value(flag, words)) is None:
            return None
        else:
            keywords[flag.keyword] = (*keywords[flag.keyword], value) if flag.default == () else value
    further = arguments[len(command.arguments) :]
    if len(arguments) < len(command.arguments) or not are_sources(command, further):
        return None
    return with_sources(keywords | dict(zip(command.arguments, arguments, strict=False)), further)


def are_sources(command: Command, further: Sequence[str]) -> bool:
    """Verilog files may follow the arguments with no `--source`, as from `rtl/*.v`."""
    takes_them = any(flag.keyword == "source" for flag in command.flags)
    return all(takes_them and word.lower().endswith((".v", ".sv", ".vh", ".svh")) for word in further)


def with_sources(keywords: dict[str, Any], further: Sequence[str]) -> dict[str, Any]:
    return keywords | {"source": (*keywords["source"], *further)} if further else keywords


def _value(flag: Flag, words: Iterator[str]) -> object:
    if flag.value is None:
        return True
    word = next(words, None)
    if word is None or (isinstance(flag.value, tuple) and word not in flag.value):
        return None
    try:
        return flag.kind(word)
    except ValueError:
        return None
