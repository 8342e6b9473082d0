"""The pass's help and options, and how its processes are started. Both shims are made from this."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from aigsynth.errors import InputError, TimeLimitError

if TYPE_CHECKING:
    from aigsynth.model.cost import Cost, Objective, Target

# -P keeps a stray file in the user's folder from being imported in place of a module.
WORKER = ("-P", "-m", "aigsynth.yosys.worker")
EMBEDDED = ("-P", "-m", "aigsynth.yosys.shims.embedded")

_COSTS = ("-objective", "-max-depth", "-target")
WITH_VALUE = ("-relation", "-outputs", "-name", "-reset", "-timeout", "-effort", "-seed", "-jobs", *_COSTS)
"""All that a shim knows of the options: enough to tell where the selection starts."""

PROTOCOL = 2
"""The version of the request and the reply, which a shim states. A plugin that states none has version 1."""

SCRIPTS = {
    "SAVE": "design -save aigsynth$before",
    "RESTORE": "design -load aigsynth$before",
    "FORGET": "design -delete aigsynth$before",
    # With a module marked `top`, `hierarchy` would remove those that it does not use.
    "ELABORATE": "attrmap -modattr -rename top aigsynth_top A:top; hierarchy -nokeep_asserts; "
    "attrmap -modattr -rename aigsynth_top top A:aigsynth_top; proc p:* %m",
}
"""The only Yosys commands that a shim runs. They derive a module for each set of parameters in use."""

SUMMARY = "synthesize logic from rules, or shrink it with don't-cares"

_SECONDS_AT_MAX, _SECONDS_FOR_DC = 60, 100
"""The default limits of the two searches that would not end by themselves, or not soon on a whole core."""

HELP = """
    aigsynth [options] [selection]

Replace each selected $anyseq cell by combinational logic, so that the module's
asserts hold wherever its assumes do. The logic reads inputs, registers,
memories and the outputs of unknown cells, but nothing that depends on a signal
being made. An assume that depends on such a signal is a requirement too. The
asserts hold for every value of a $anyconst, and covers are kept reachable.

    aigsynth -relation <module> -outputs <pattern> [options]

Add a module that implements a checker, which is a combinational module with
outputs that are all 1 where its inputs are allowed.

    -outputs <pattern>
        the checker's inputs that become outputs: a port's name, or a pattern
        with * and ?. May be repeated.

    -name <name>
        the name of the new module. The default is <module>_impl.

    aigsynth -dc [options] [selection]

Shrink the selected logic, with 'x values and assumes as don't-cares. A bit that
was defined keeps its value wherever the assumes hold. Logic that does not get
smaller stays as it is. Run this right after 'proc', since 'opt -full',
'setundef' and the 'synth' scripts use up 'x values. A ROM of 1024 bits or more
is left for block RAM, unless it is selected by name.

    -reachable
        also use the states that are proved never to occur, from the initial
        values on. Registers are kept, but the design need no longer recover
        from an upset. The log lists the invariants.

    -reset <input>
        with -reachable: this reset is active from the start, through an edge
        of each clock, and outputs matter only from then on. Its level is seen
        from what it does, or given as <input>=0 or <input>=1.

Options:

    -partial
        if some input leaves the rules impossible, warn and go on. The rules
        then hold for every input that allows it. Not for -dc.

    -objective area|depth
        what comes first. The default is area.

    -max-depth <n>
        make the smallest logic that is found within <n> levels, or else fail.
        With -dc, a region that cannot be brought within them stays as it is.

    -target aig|lut4|lut6|<file>
        the unit of area and depth: ANDs, which is the default, LUTs, or the
        cells of a Liberty library. LUTs are added as $lut cells, unless carry
        chains would take fewer. A library's cells are instantiated if the
        design has them, as after 'read_liberty -lib'.

    -effort none|normal|max
        how hard to work on size. 'max' searches until the time is up.

    -timeout <seconds>
        a limit on the whole command. The default is none, but 100 with -dc
        and 60 with '-effort max'.

    -seed <n>
        the seed of all random choices. The default is 0.

    -jobs <n>
        the number of processes to work in. The default is 1.

Each set of parameters that an instance uses gets logic of its own.

Every result is proved before it is used. After an error the design is as it
was.

"""


@dataclass
class Settings:
    """The options of one command, under their names in the help, and the time at which it began."""

    dc: bool = False
    reachable: bool = False
    reset: str | None = None
    partial: bool = False
    relation: str | None = None
    outputs: list[str] = field(default_factory=list)
    name: str | None = None
    objective: "Objective" = "area"
    max_depth: int | None = None
    target: "Target" = "aig"
    effort: str = "normal"
    timeout: float = math.inf
    seed: int = 0
    jobs: int = 1
    protocol: int = PROTOCOL
    """The version that the shim speaks. It is sent only the edits that it knows."""
    start: float = field(default_factory=time.monotonic)

    @property
    def cost(self) -> "Cost":
        from aigsynth.model.cost import Cost

        return Cost(self.objective, self.max_depth, self.target)

    def time_left(self) -> float:
        """The seconds that remain. Raises TimeLimitError if there are none."""
        left = self.start + self.timeout - time.monotonic()
        if left <= 0:
            raise self.out_of_time()
        return left

    def out_of_time(self) -> TimeLimitError:
        return TimeLimitError(f"time ran out after {self.timeout:g} s with no proved result; raise -timeout")

    def keywords(self, share: float = 1) -> dict[str, Any]:
        """What `synthesize` or `minimize` is given, with this share of the remaining time."""
        timeout = self.time_left() * share if math.isfinite(self.timeout) else None
        search = {"effort": self.effort, "timeout": timeout, "seed": self.seed, "jobs": self.jobs}
        return search | {"objective": self.objective, "max_depth": self.max_depth, "target": self.target}


def parse(args: Sequence[str]) -> Settings:
    """Read the words that follow `aigsynth`. The shim has already dealt with the selection."""
    settings, words = Settings(), list(args)
    while words and words[0].startswith("-"):
        option = words.pop(0)
        if option in ("-dc", "-partial", "-reachable"):
            setattr(settings, option[1:], True)
        elif option not in WITH_VALUE:
            raise InputError(f"there is no option {option}; see 'help aigsynth'")
        elif not words:
            raise InputError(f"{option} needs a value")
        elif option == "-outputs":
            settings.outputs.append(_unquote(words.pop(0)))
        else:
            setattr(settings, option[1:].replace("-", "_"), _value(option, _unquote(words.pop(0))))
    if settings.relation is None and (settings.outputs or settings.name):
        raise InputError("-outputs and -name go with -relation")
    if settings.relation is not None and not settings.outputs:
        raise InputError("-relation needs -outputs, to say which of the checker's inputs to make")
    if settings.relation is not None and words:
        raise InputError(f"-relation takes no selection, but {words[0]} follows it")
    if settings.dc and (settings.partial or settings.relation is not None):
        raise InputError("-dc goes with neither -relation nor -partial")
    if settings.reachable and not settings.dc:
        raise InputError("-reachable goes with -dc")
    if settings.reset is not None and not settings.reachable:
        raise InputError("-reset goes with -dc -reachable")
    if math.isinf(settings.timeout) and (settings.dc or settings.effort == "max"):
        settings.timeout = _SECONDS_AT_MAX if settings.effort == "max" else _SECONDS_FOR_DC
    return settings


def _unquote(word: str) -> str:
    return word[1:-1] if len(word) > 1 and word[0] == word[-1] == '"' else word


def _value(option: str, word: str) -> object:
    if option == "-objective" and word not in ("area", "depth"):
        raise InputError(f"-objective is area or depth, not {word!r}")
    if option == "-target":
        from aigsynth.api.arguments import read_target

        return read_target(word)
    if option == "-effort" and word not in ("none", "normal", "max"):
        raise InputError(f"-effort is none, normal or max, not {word!r}")
    if option == "-name" and word.split() != [word]:
        raise InputError(f"-name is one word, not {word!r}")
    if option == "-timeout":
        if not word.replace(".", "", 1).isdecimal() or not float(word):
            raise InputError(f"-timeout is a positive number of seconds, not {word!r}")
        return float(word)
    if option in ("-seed", "-jobs", "-max-depth"):
        least = int(option == "-jobs")
        if not word.isdecimal() or int(word) < least:
            raise InputError(f"{option} is a whole number from {least} up, not {word!r}")
        return int(word)
    return word
