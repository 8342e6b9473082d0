"""Pick the command, and turn how it ends into a message and an exit code."""

import sys

from aigsynth.cli.streams import say
from aigsynth.errors import Error, InputError, LimitError

_BAD_INPUT, _LIMIT, _BUG = 2, 3, 4


def dispatch(args: list[str]) -> int:
    try:
        return _run(args)
    except BrokenPipeError:
        say("error: cannot write the output: Broken pipe")
        sys.stdout = None
        return _BAD_INPUT
    except MemoryError:
        say("error: out of memory")
        return _LIMIT
    except Error as error:
        say(f"error: {error}")
        if isinstance(error, InputError):
            return _BAD_INPUT
        return _LIMIT if isinstance(error, LimitError) else _BUG
    except Exception:
        import traceback

        say(f"{traceback.format_exc()}error: this is a bug in aigsynth")
        return _BUG


def _run(args: list[str]) -> int:
    if args[:1] == ["yosys"]:
        from aigsynth.yosys.shims.launch import run

        return run(args[1:])
    from aigsynth.cli import commands, flags
    from aigsynth.runtime import launch

    name, command = "aigsynth", commands.SYNTHESIZE
    if args and args[0] in commands.SUBCOMMANDS:
        name, command, args = f"aigsynth {args[0]}", commands.SUBCOMMANDS[args[0]], args[1:]
    elif args[:1] == ["batch"]:
        from aigsynth.cli.batch import BATCH

        name, command, args = "aigsynth batch", BATCH, args[1:]
    keywords = flags.read_plainly(command, args)
    if keywords is None:
        from aigsynth.cli import usage

        keywords = usage.read(name, command, args)
    launch.own_process()
    try:
        return 0 if keywords is None else command.run(**keywords)
    finally:
        launch.dismiss_all()
