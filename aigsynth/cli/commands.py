"""The commands and their flags. Each flag has the name of the API's keyword that it sets."""

import logging
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import click

from aigsynth import __version__, api
from aigsynth.api import summary
from aigsynth.api.result import Result
from aigsynth.cli.terminal import Terminal
from aigsynth.model.options import Options

_SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
_Flag = Callable[[Callable[..., Any]], Callable[..., Any]]


def _flags(*flags: _Flag) -> _Flag:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for flag in reversed(flags):
            function = flag(function)
        return function

    return decorate


def _settings(_context: click.Context, _flag: click.Parameter, words: tuple[str, ...]) -> dict[str, str]:
    if "help" in words:
        for option in fields(Options):
            default = option.default
            shown = ("on" if default else "off") if isinstance(default, bool) else default
            click.echo(f"{f'{option.name}={shown}':24}{option.metadata['help']}")
        raise click.exceptions.Exit
    if odd := [word for word in words if "=" not in word]:
        raise click.BadParameter(f"{odd[0]!r} is not NAME=VALUE; --set help lists the options.")
    return dict(word.split("=", 1) for word in words)


def _version(_context: click.Context, _flag: click.Parameter, wanted: bool) -> None:
    if wanted:
        from aigsynth.optimize import abc
        from aigsynth.sat import solver

        click.echo(f"aigsynth {__version__}\nSAT: {solver.version()}\nABC: {abc.version() or 'not found'}")
        raise click.exceptions.Exit


_output = click.option(
    "-o", "--output", metavar="IMPL", default="-", help=".aag .aig .blif .v .pla .eqn .dot  [stdout]"
)
_naming = _flags(
    click.option("--outputs", metavar="PATTERN", multiple=True, help="Ports to make: a name, bus or glob."),
    click.option("--outputs-file", metavar="FILE", help="The same, one name a line."),
)
_reading = _flags(
    _naming,
    click.option("--polarity", type=click.Choice(["allowed", "error"]), help="What a 1 from SPEC means."),
    click.option("--cut-latches", is_flag=True, help="Take SPEC's latches as inputs."),
    click.option("--pla-relation", is_flag=True, help="Read a PLA's rows as alternatives."),
)
_caring = _flags(
    click.option("--care", metavar="FILE", help="A circuit that is 1 where outputs matter."),
    click.option("--dont-care", metavar="FILE", help="A circuit that is 1 where they do not."),
)
_timeout = click.option("--timeout", metavar="SECONDS", type=float, help="Wall time for the whole run.")
_searching = _flags(
    click.option(
        "--effort",
        type=click.Choice(["none", "normal", "max"]),
        default="normal",
        help="How hard to shrink it.  [normal]",
    ),
    _timeout,
    click.option("--jobs", metavar="N", type=int, default=1, help="Processes to use.  [1]"),
    click.option("--seed", metavar="N", type=int, default=0, help="Seed of all random choices.  [0]"),
    click.option(
        "--set",
        "options",
        metavar="NAME=VALUE",
        multiple=True,
        callback=_settings,
        help="Set an option; --set help lists them.",
    ),
    click.option("--report", metavar="FILE.json", help="Write ports, sizes and times."),
)
_talking = _flags(
    click.option("-q", "--quiet", is_flag=True, help="Only warnings and errors."),
    click.option("-v", "--verbose", is_flag=True, help="Every step, and its time."),
)


def _terminal(quiet: bool, verbose: bool) -> Terminal:
    if quiet and verbose:
        raise click.UsageError("-q and -v exclude each other.")
    return Terminal(logging.WARNING if quiet else logging.DEBUG if verbose else logging.INFO)


def _make(function: Callable[..., Result], path: str, quiet: bool, verbose: bool, **keywords: Any) -> None:
    terminal = _terminal(quiet, verbose)
    with terminal.listening():
        result = function(path, progress=terminal.show, **keywords)
    report = result.report()
    for kind in ("phases", "steps"):
        if report[kind]:
            times = ", ".join(f"{name} {seconds:.2f} s" for name, seconds in report[kind].items())
            terminal.tell(logging.DEBUG, f"{kind}: {times}")
    if report["kind"] == "relation":
        level = logging.WARNING if result.total is False else logging.INFO
        terminal.tell(level, summary.totality(result.total, result.impossible_input))
    terminal.tell(logging.INFO, str(result))


@click.command(context_settings=_SETTINGS)
@click.argument("path", metavar="SPEC")
@_output
@_reading
@click.option("--valid-output", metavar="NAME", help="Add an output: 1 where SPEC is met.")
@click.option("--decide-totality", is_flag=True, help="Insist on knowing if SPEC is total.")
@click.option(
    "--engine", type=click.Choice(["auto", "manthan"]), default="auto", help="How to solve.  [auto]"
)
@_searching
@_talking
@click.option(
    "--version", is_flag=True, is_eager=True, expose_value=False, callback=_version, help="Show the versions."
)
def synthesize(**flags: Any) -> None:
    """Make a small, proved circuit from a relation or a design with don't-cares.

    \b
    Examples, and the other commands (each has its own --help):
      aigsynth rules.blif --outputs grant -o arbiter.v
      aigsynth verify SPEC IMPL              prove any tool's circuit
      aigsynth minimize DESIGN -o small.aig  shrink a circuit
      aigsynth yosys -p 'help aigsynth'      run Yosys with the pass
      yosys -m "$(aigsynth plugin)"          load the pass in your own Yosys
    """
    _make(api.synthesize, **flags)


@click.command(context_settings=_SETTINGS)
@click.argument("path", metavar="DESIGN")
@_output
@_naming
@_caring
@_searching
@_talking
def minimize(**flags: Any) -> None:
    """Shrink a circuit or a truth table, using its don't-cares.

    \b
    Examples:
      aigsynth minimize design.aig -o small.aig
      aigsynth minimize decoder.blif --care legal.blif --effort max -o small.v
    """
    _make(api.minimize, **flags)


@click.command(context_settings=_SETTINGS)
@click.argument("spec")
@click.argument("impl")
@_reading
@_caring
@_timeout
@_talking
def verify(spec: str, impl: str, quiet: bool, verbose: bool, **flags: Any) -> int:
    """Prove that IMPL obeys the relation or design SPEC, or print a counterexample and exit with 1.

    \b
    Examples:
      aigsynth verify rules.blif arbiter.aig --outputs grant
      aigsynth verify decoder.blif small.aig --care legal.blif
    """
    terminal = _terminal(quiet, verbose)
    with terminal.listening():
        found = api.verify(spec, impl, progress=terminal.show, **flags)
    if found is None:
        terminal.tell(logging.INFO, f"verified: {impl} obeys {spec}")
        return 0
    terminal.tell(logging.ERROR, f"mismatch: {impl} does not obey {spec}")
    for label, values in (
        ("inputs:", found.inputs),
        ("outputs:", found.outputs),
        ("allowed:", found.allowed),
    ):
        terminal.tell(logging.ERROR, f"  {label:9}{summary.assignment(values)}")
    return 1


@click.command(context_settings=_SETTINGS)
def plugin() -> None:
    """Print the path of the plugin for the Yosys on PATH, building it on first use.

    \b
    Example:
      yosys -m "$(aigsynth plugin)" -p 'help aigsynth'
    """
    from aigsynth.yosys import plugin_path

    click.echo(plugin_path())


@click.command(
    context_settings={"ignore_unknown_options": True, "allow_interspersed_args": False}, add_help_option=False
)
@click.argument("args", nargs=-1, type=click.UNPROCESSED)
def yosys(args: tuple[str, ...]) -> int:
    """Run the Yosys that comes with aigsynth, which parses the arguments, --help too."""
    from aigsynth.yosys import run

    return run(list(args))


SUBCOMMANDS = {"minimize": minimize, "verify": verify, "plugin": plugin, "yosys": yosys}
