"""Read any command line with click, which also gives the help and explains mistakes."""

import os
from collections.abc import Sequence
from dataclasses import fields
from difflib import get_close_matches
from typing import Any

import click

from aigsynth.cli.flags import VERSION, Command, Flag, are_sources, with_sources
from aigsynth.errors import InputError
from aigsynth.model.options import Options
from aigsynth.version import __version__

_SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
_SUBCOMMANDS = ("minimize", "verify", "batch", "plugin", "yosys")
_ALIKE = 0.7
"""How close a word must be to a command's name, from 0 to 1, to pass for a misspelling."""


def read(name: str, command: Command, args: Sequence[str]) -> dict[str, Any] | None:
    """The command's keywords, or None if the line asked only for something that has now been printed."""
    arguments = [
        click.Argument([keyword], True, metavar=shown, nargs=-1 if shown.endswith("...") else 1)
        for keyword, shown in command.arguments.items()
    ]
    parameters = [*arguments, *map(_option, command.flags)]
    parser = click.Command(name, _SETTINGS, params=parameters, help=command.run.__doc__)
    try:
        context = parser.make_context(name, list(args), allow_extra_args=True)
        if not are_sources(command, context.args):
            parser.make_context(name, list(args))  # This raises click's own complaint about them.
    except click.exceptions.Exit:
        return None
    except click.UsageError as error:
        raise InputError(f"{error.format_message()}\n{_advice(name, args)}") from None
    return with_sources(context.params, context.args)


def _option(flag: Flag) -> click.Option:
    names = flag.names.split()
    if flag is VERSION:
        return click.Option(
            names, is_flag=True, is_eager=True, expose_value=False, callback=_version, help=flag.help
        )
    if flag.keyword == "set":
        return click.Option(
            [*names, "options"], metavar="NAME=VALUE", multiple=True, callback=_settings, help=flag.help
        )
    if flag.value is None:
        return click.Option(names, is_flag=True, help=flag.help)
    if isinstance(flag.value, tuple):
        return click.Option(names, type=click.Choice(flag.value), default=flag.default, help=flag.help)
    return click.Option(
        names,
        type=flag.kind,
        metavar=flag.value,
        default=flag.default,
        multiple=flag.default == (),
        help=flag.help,
    )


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


def _advice(name: str, args: Sequence[str]) -> str:
    """A hint after click's error. Click takes a misspelt command for a SPEC, and cannot point it out."""
    if name == "aigsynth" and args:
        if not os.path.exists(args[0]) and (close := get_close_matches(args[0], _SUBCOMMANDS, 1, _ALIKE)):
            return f"Did you mean 'aigsynth {close[0]}'?"
        if not {"--care", "--dont-care"}.isdisjoint(args):
            return "--care and --dont-care belong to 'aigsynth minimize' and 'aigsynth verify'."
    return f"Try '{name} --help'."
