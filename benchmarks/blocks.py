"""Compare the logic that aigsynth makes from rules with reference RTL for the same blocks.

A block is a Verilog file with two modules. `rules` is a checker whose inputs `y_*` are to be made, and
`reference` computes them directly. Both results go through the same synthesis flows, and ABC checks
both against the rules.
"""

import importlib.util
import json
import re
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import click
from measure import AIGSYNTH

BLOCKS = Path(__file__).with_name("blocks")
WORST_RATIO = 10
"""What an unsolved block counts as. It also caps each ratio, so that solving a block never scores worse."""
FLOW_SECONDS, PROOF_SECONDS, START_SECONDS = 120, 10, 5


class Figures(NamedTuple):
    ands: int
    levels: int
    luts: int


class Outcome(NamedTuple):
    verdict: str
    figures: Figures | None = None


class Bench:
    """A scratch folder with one block in it."""

    def __init__(self, block: Path, folder: Path) -> None:
        self.folder = folder
        (folder / "block.v").write_bytes(block.read_bytes())
        self.yosys("read_verilog block.v", "proc", "write_json block.json")
        ports = self.json("block.json")["modules"]["rules"]["ports"]
        self.widths = {
            name: len(port["bits"]) for name, port in ports.items() if port["direction"] == "input"
        }

    def ours(self, timeout: int, flags: str) -> tuple[Outcome, float]:
        """What the pass makes of the rules, and the seconds that it takes."""
        command = f"aigsynth -relation rules -outputs y_* -partial -timeout {timeout} {flags}"
        script = ["read_verilog block.v", "delete reference", "proc", command]
        script += ["hierarchy -top rules_impl", "rename rules_impl made", "write_rtlil made.il"]
        started = time.monotonic()
        try:
            self.yosys(*script, seconds=timeout + START_SECONDS)
        except subprocess.SubprocessError:
            return Outcome("unsolved"), time.monotonic() - started
        seconds = time.monotonic() - started
        return self.judge(), seconds

    def reference(self) -> Outcome:
        self.yosys(
            "read_verilog block.v", "hierarchy -top reference", "rename reference made", "write_rtlil made.il"
        )
        return self.judge()

    def judge(self) -> Outcome:
        return Outcome(self.verdict(), self.figures())

    def figures(self) -> Figures:
        """Size and depth each have a flow that favours them, since either can be traded for the other."""
        load = ("design -reset", "read_rtlil made.il")
        self.yosys(
            *(*load, "synth -flatten -top made", "abc -g AND", "aigmap", "opt_clean", "write_aiger area.aig"),
            *(*load, "synth -flatten -noabc -top made", "setundef -undriven -zero", "aigmap", "opt_clean"),
            "write_aiger depth.aig",
            *(*load, "synth_ice40 -top made", "tee -q -o ice40.json stat -json"),
        )
        area = self.abc("read area.aig", "strash", "dc2", "dc2", "print_stats")
        depth = self.abc(
            "read depth.aig", "strash", "&get", *["&dch; &if -g; &st"] * 3, "&put", "print_stats"
        )
        cells = self.json("ice40.json")["design"].get("num_cells_by_type", {})
        ands, levels = re.search(r"and = *(\d+)", area)[1], re.search(r"lev = *(\d+)", depth)[1]
        return Figures(int(ands), int(levels), cells.get("SB_LUT4", 0))

    def verdict(self) -> str:
        """`invalid` if the module breaks the rules on some input for which they can be met."""
        wires = {name: f"made_{name}" if name.startswith("y_") else name for name in self.widths}
        declared = ", ".join(f"input [{width - 1}:0] {name}" for name, width in self.widths.items())
        lines = [f"module miter({declared}, output broken);", "wire can, does;"]
        lines += [f"wire [{self.widths[name] - 1}:0] {wire};" for name, wire in wires.items() if wire != name]
        tied = ", ".join(f".{name}({wire})" for name, wire in wires.items())
        lines += [
            f"made under_test({tied});",
            f"rules tested({tied}, .ok(does));",
            "rules free(.*, .ok(can));",
        ]
        (self.folder / "miter.sv").write_text(
            "\n".join([*lines, "assign broken = can & ~does;", "endmodule\n"])
        )
        self.yosys(
            *(
                "read_rtlil made.il",
                "read_verilog block.v",
                "read_verilog -sv miter.sv",
                "hierarchy -top miter",
            ),
            *("proc", "flatten", "memory", "opt -keepdc", "techmap", "setundef -zero", "aigmap", "opt_clean"),
            "write_aiger miter.aig",
        )
        try:
            said = self.abc("read miter.aig", "strash", "iprove", seconds=PROOF_SECONDS)
        except subprocess.TimeoutExpired:
            return "undecided"
        return "valid" if "UNSATISFIABLE" in said else "invalid" if "SATISFIABLE" in said else "undecided"

    def yosys(self, *commands: str, seconds: int = FLOW_SECONDS) -> None:
        self.run([*AIGSYNTH, "yosys", "-q", "-p", "; ".join(commands)], seconds)

    def abc(self, *commands: str, seconds: int = FLOW_SECONDS) -> str:
        program = Path(importlib.util.find_spec("pyosys").origin).with_name("yosys-abc")
        return self.run([str(program), "-q", "; ".join(commands)], seconds)

    def run(self, words: list[str], seconds: int) -> str:
        done = subprocess.run(
            words, cwd=self.folder, capture_output=True, text=True, timeout=seconds, check=True
        )
        return done.stdout

    def json(self, name: str) -> dict:
        return json.loads((self.folder / name).read_text())


def ratios(ours: Outcome, reference: Outcome) -> list[float]:
    if ours.figures is None or ours.verdict == "invalid":
        return [WORST_RATIO] * len(Figures._fields)
    pairs = zip(ours.figures, reference.figures, strict=True)
    return [min(WORST_RATIO, max(1, mine) / max(1, theirs)) for mine, theirs in pairs]


@click.command()
@click.argument("blocks", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--timeout", default=20, show_default=True, help="Seconds for each block.")
@click.option("--flags", default="", help="Further options for the Yosys pass, as one string.")
def main(blocks, timeout, flags):
    """Measure BLOCKS, which are Verilog files or folders of them, or without any the project's own.

    Each figure is aigsynth's and then the reference's. The exit code is 1 if either breaks its rules.
    """
    if importlib.util.find_spec("pyosys") is None:
        raise click.ClickException("this needs Yosys and ABC from pyosys: pip install pyosys")
    files = [
        file
        for path in blocks or [BLOCKS]
        for file in (sorted(path.glob("*.v")) if path.is_dir() else [path])
    ]
    if not files:
        raise click.UsageError("there is no .v file to measure")
    click.echo("| Block | Seconds | ANDs | Levels | iCE40 LUTs | Check |\n" + "|---" * 6 + "|")
    outcomes = []
    for file in files:
        with tempfile.TemporaryDirectory() as folder:
            try:
                bench = Bench(file, Path(folder))
                reference, (ours, seconds) = bench.reference(), bench.ours(timeout, flags)
            except KeyError:
                raise click.ClickException(f"{file} has no module `rules`") from None
            except subprocess.SubprocessError as error:
                raise click.ClickException(f"{file}: {getattr(error, 'stderr', None) or error}") from None
        outcomes.append((ours, reference))
        pairs = [f"{a} / {b}" for a, b in zip(ours.figures or "---", reference.figures, strict=True)]
        cells = [file.stem, f"{seconds:.1f}", *pairs, f"{ours.verdict} / {reference.verdict}"]
        click.echo("| " + " | ".join(cells) + " |")

    table = [ratios(*pair) for pair in outcomes]
    ands, levels, luts = map(geometric_mean, zip(*table, strict=True))
    unsolved = sum(ours.verdict == "unsolved" for ours, _ in outcomes)
    large = sum(row[0] > 2 for row in table)
    click.echo(f"\n{unsolved} of {len(files)} unsolved, {large} with over twice the ANDs.")
    click.echo(f"Geometric means of the ratios: ANDs {ands:.2f}, levels {levels:.2f}, LUTs {luts:.2f}")
    if any(outcome.verdict == "invalid" for pair in outcomes for outcome in pair):
        raise click.ClickException("a module breaks its rules")


if __name__ == "__main__":
    main()
