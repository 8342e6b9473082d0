"""The commands. Each hands its flags to the API, whose keywords have the same names, and prints."""

from collections.abc import Callable
from typing import Any

from aigsynth import api
from aigsynth.api import summary
from aigsynth.api.result import Result
from aigsynth.cli.flags import (
    CARING,
    IMPL_TOP,
    LIBRARY,
    NAMING,
    OUTPUT,
    READING,
    SEARCHING,
    SOLVING,
    TALKING,
    TIMEOUT,
    VERILOG,
    VERSION,
    Command,
)
from aigsynth.cli.terminal import Terminal
from aigsynth.errors import InputError
from aigsynth.runtime import log


def new_terminal(quiet: bool, verbose: bool) -> Terminal:
    if quiet and verbose:
        raise InputError("-q and -v exclude each other.")
    return Terminal(log.WARNING if quiet else log.DEBUG if verbose else log.INFO)


def _make(function: Callable[..., Result], path: str, quiet: bool, verbose: bool, **keywords: Any) -> int:
    terminal = new_terminal(quiet, verbose)
    with terminal.listening():
        result = function(path, client=keywords.pop("scheduler"), progress=terminal.show, **keywords)
    report = result.report()
    for kind in ("phases", "steps"):
        if report[kind]:
            times = ", ".join(f"{name} {seconds:.2f} s" for name, seconds in report[kind].items())
            terminal.tell(log.DEBUG, f"{kind}: {times}")
    if report["kind"] == "relation":
        level = log.WARNING if result.total is False else log.INFO
        terminal.tell(level, result._totality())
    terminal.tell(log.INFO, str(result))
    return 0


def synthesize(**flags: Any) -> int:
    """Make a small, proved circuit from a relation or a design with don't-cares.

    \b
    Examples, and the other commands (each has its own --help):
      aigsynth rules.v --outputs grant -o arbiter.v
      aigsynth verify SPEC IMPL              prove any tool's circuit
      aigsynth minimize DESIGN -o small.aig  shrink a circuit
      aigsynth batch SPEC... --out-dir DIR   make many circuits
      aigsynth yosys -p 'help aigsynth'      run Yosys with the pass
      yosys -m "$(aigsynth plugin)"          load the pass in your own Yosys
    """
    return _make(api.synthesize, **flags)


def minimize(**flags: Any) -> int:
    """Shrink a circuit or a truth table, using its don't-cares.

    \b
    Examples:
      aigsynth minimize design.v -o small.v
      aigsynth minimize decoder.blif --care legal.blif --effort max -o small.v
    """
    return _make(api.minimize, **flags)


def verify(spec: str, impl: str, quiet: bool, verbose: bool, **flags: Any) -> int:
    """Prove that IMPL obeys the relation or design SPEC, or print a counterexample and exit with 1.

    \b
    Examples:
      aigsynth verify rules.v arbiter.v --outputs grant
      aigsynth verify decoder.blif small.aig --care legal.blif
    """
    terminal = new_terminal(quiet, verbose)
    with terminal.listening():
        found = api.verify(spec, impl, progress=terminal.show, **flags)
    if found is None:
        terminal.tell(log.INFO, f"verified: {impl} obeys {spec}")
        return 0
    when = f" in cycle {len(found.earlier)}" if found.earlier else ""
    terminal.tell(log.ERROR, f"mismatch: {impl} does not obey {spec}{when}")
    for line in summary.counterexample(found):
        terminal.tell(log.ERROR, line)
    if found.start and flags["reset"] is None:
        terminal.tell(log.INFO, "registers with no initial value may start anywhere, unless --reset is given")
    return 1


def plugin() -> int:
    """Print the path of the plugin for the Yosys on PATH, building it on first use.

    \b
    Example:
      yosys -m "$(aigsynth plugin)" -p 'help aigsynth'
    """
    from aigsynth.yosys import plugin_path

    print(plugin_path(), flush=True)
    return 0


SYNTHESIZE = Command(
    synthesize, {"path": "SPEC"}, [OUTPUT, *READING, *VERILOG, *SOLVING, *SEARCHING, *TALKING, VERSION]
)
SUBCOMMANDS = {
    "minimize": Command(
        minimize, {"path": "DESIGN"}, [OUTPUT, *NAMING, *VERILOG, *CARING, *SEARCHING, *TALKING]
    ),
    "verify": Command(
        verify,
        {"spec": "SPEC", "impl": "IMPL"},
        [*READING, *VERILOG, IMPL_TOP, *CARING, LIBRARY, TIMEOUT, *TALKING],
    ),
    "plugin": Command(plugin, {}, []),
}
