"""Pick the command, and turn how it ends into a message and an exit code."""

import os
import sys
import traceback

import click

from aigsynth.cli import commands
from aigsynth.cli.terminal import say
from aigsynth.model.errors import Error, InputError, LimitError

_BAD_INPUT, _LIMIT, _BUG = 2, 3, 4


def dispatch(args: list[str]) -> int:
    name, command = "aigsynth", commands.synthesize
    if args and args[0] in commands.SUBCOMMANDS:
        name, command, args = f"aigsynth {args[0]}", commands.SUBCOMMANDS[args[0]], args[1:]
    try:
        with command.make_context(name, list(args)) as context:
            return command.invoke(context) or 0
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.UsageError as error:
        say(f"error: {error.format_message()}\n{_advice(name, args)}")
        return _BAD_INPUT
    except BrokenPipeError:
        say("error: cannot write the output: Broken pipe")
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
    except Exception:
        say(f"{traceback.format_exc()}error: this is a bug in aigsynth")
        return _BUG


def _advice(name: str, args: list[str]) -> str:
    """A misspelt command looks like a SPEC, and a flag of `minimize` like one that does not exist."""
    from difflib import get_close_matches

    if name == "aigsynth" and args:
        if not os.path.exists(args[0]) and (
            close := get_close_matches(args[0], commands.SUBCOMMANDS, 1, 0.7)
        ):
            return f"Did you mean 'aigsynth {close[0]}'?"
        if not {"--care", "--dont-care"}.isdisjoint(args):
            return "--care and --dont-care belong to 'aigsynth minimize' and 'aigsynth verify'."
    return f"Try '{name} --help'."
