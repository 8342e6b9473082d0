"""The one table of options that `--set NAME=VALUE` and the API's `options` both read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from aigsynth.errors import InputError

_SWITCH_WORDS = {"1": True, "on": True, "true": True, "0": False, "off": False, "false": False}


def _option(default: int, help: str, low: int = 0, high: int = 1) -> Any:
    return field(default=default, metadata={"help": help, "low": low, "high": high})


@dataclass(frozen=True)
class Options:
    # The paper's engine.
    definitions: bool = _option(True, "extract unique definitions by Padoa's test and interpolation")
    features: bool = _option(True, "keep determined variables as features in learning and repair")
    clustering: bool = _option(True, "learn neighbouring outputs together, in one tree")
    lexicographic: bool = _option(True, "use lexicographic MaxSAT when repairs cascade")
    cluster_distance: int = _option(3, "k: the greatest distance within a cluster", 0, 100)
    cluster_size: int = _option(5, "s: the most outputs in a cluster", 1, 100)
    # The default engine.
    gates: bool = _option(True, "recover gates from clauses")
    one_sided: bool = _option(True, "recover gates that clauses define in one direction only")
    forced: bool = _option(True, "solve equations and other forced outputs, from the inputs up")
    wires: bool = _option(True, "look for an answer of constants and wires")
    witnesses: bool = _option(True, "run the engine that builds a decision list of witnesses")
    repairs: bool = _option(True, "run the engine that repairs constant outputs, cube by cube")
    elimination: bool = _option(True, "run the engine that eliminates outputs block by block")
    cases: bool = _option(True, "run the engine that solves the alternatives of a large OR apart")
    subsets: bool = _option(
        True, "run the engine that builds a decision list of satisfiable subsets of clauses"
    )
    learning: bool = _option(True, "in a long run, also run the paper's sampling, trees and repairs")
    words: bool = _option(True, "search for arithmetic and other operators on the words that ports name")
    linear: bool = _option(True, "solve by linear algebra over GF(2)")
    compressors: bool = _option(True, "build compressor trees for sums in redundant form")
    priorities: bool = _option(True, "look for a priority list, and build it as a tree")
    controls: bool = _option(True, "solve apart for each value of a few control inputs")
    components: bool = _option(True, "solve outputs that share no rule apart")
    word_by_word: bool = _option(True, "settle one output word under its own rules, and then the rest")

    @classmethod
    def parse(cls, settings: Mapping[str, object]) -> "Options":
        """Build options from names and values, which may be text."""
        table = {option.name: option for option in fields(cls)}
        values: dict[str, Any] = {}
        for name, value in settings.items():
            if name not in table:
                import difflib

                near = difflib.get_close_matches(name, table) or list(table)
                raise InputError(f"there is no option {name!r}; try {', '.join(near)}")
            word, low, high = str(value).lower(), table[name].metadata["low"], table[name].metadata["high"]
            if isinstance(table[name].default, bool):
                if word not in _SWITCH_WORDS:
                    raise InputError(f"option {name} is on or off, not {value!r}")
                values[name] = _SWITCH_WORDS[word]
            elif word.isdecimal() and low <= int(word) <= high:
                values[name] = int(word)
            else:
                raise InputError(f"option {name} is a whole number from {low} to {high}, not {value!r}")
        return cls(**values)
