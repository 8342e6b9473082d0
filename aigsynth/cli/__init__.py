"""The command's entry point: pick the subcommand, and turn how it ends into an exit code."""

import signal
import sys
from typing import NoReturn

import click

from aigsynth.cli import commands
from aigsynth.cli.terminal import say
from aigsynth.errors import Error, InputError, LimitError

__all__ = ["main"]

_BAD_INPUT, _LIMIT, _BUG, _INTERRUPTED = 2, 3, 4, 130
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def main() -> NoReturn:
    for number in _STOP_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN or number != signal.SIGHUP:
            signal.signal(number, _interrupt)
    try:
        code = _run(sys.argv[1:])
    except KeyboardInterrupt:
        say("interrupted")
        code = _INTERRUPTED
    sys.exit(code)


def _interrupt(*_: object) -> None:
    """Only the first signal counts, so that a second one cannot cut the cleaning up short."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def _run(args: list[str]) -> int:
    name, command = "aigsynth", commands.synthesize
    if args and args[0] in commands.SUBCOMMANDS:
        name, command, args = f"aigsynth {args[0]}", commands.SUBCOMMANDS[args[0]], args[1:]
    try:
        with command.make_context(name, args) as context:
            return command.invoke(context) or 0
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.UsageError as error:
        say(f"error: {error.format_message()}\nTry '{name} --help'.")
        return _BAD_INPUT
    except BrokenPipeError:
        say("error: standard output was closed")
        sys.stdout = None
        return _BAD_INPUT
    except MemoryError:
        say("error: out of memory")
        return _LIMIT
    except Error as error:
        say(f"error: {error}")
        return (
            _BAD_INPUT if isinstance(error, InputError) else _LIMIT if isinstance(error, LimitError) else _BUG
        )
