import random

import pytest

from aigsynth.cli import commands, flags, usage
from aigsynth.errors import InputError

VALUES = ["a.blif", "-", "--", "3", "-1", "0.5", "1_0", "nan", "none", "error", "auto", "", "-q", "-ox.v"]


@pytest.mark.parametrize(
    "command", [commands.SYNTHESIZE, *commands.SUBCOMMANDS.values()], ids=lambda c: c.run.__name__
)
def test_what_is_read_plainly_is_read_as_click_would(command):
    rng, taken = random.Random(0), 0
    for _ in range(300):
        groups = [[rng.choice(VALUES[:5])] for _ in command.arguments]
        for flag in rng.choices(command.flags, k=rng.randrange(4)) if command.flags else ():
            groups.append([rng.choice(flag.names.split()), *rng.sample(VALUES, flag.value is not None)])
        rng.shuffle(groups)
        args = [word for group in groups for word in group]
        if (plain := flags.read_plainly(command, args)) is not None:
            by_click = usage.read("aigsynth", command, args)
            assert by_click.pop("options", {}) == {}
            assert repr(sorted(plain.items())) == repr(sorted(by_click.items())), args
            taken += 1
    assert taken > 20


@pytest.mark.parametrize(
    "args", [["a", "b"], ["a", "--jobs"], ["a", "--jobs", "two"], ["a", "--effort", "some"]]
)
def test_a_mistake_is_left_to_click(args):
    assert flags.read_plainly(commands.SYNTHESIZE, args) is None
    with pytest.raises(InputError, match="Try 'aigsynth --help'"):
        usage.read("aigsynth", commands.SYNTHESIZE, args)
