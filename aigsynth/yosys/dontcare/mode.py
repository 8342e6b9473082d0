"""The mode -dc: replace regions of a module by smaller logic, where that really gains.

Each region is minimized under its don't-cares. Trials of Yosys's own `synth` then decide: first on
each region alone, and then on the module, where the gain must exceed the noise: the amount by which any
edit, even one that changes nothing, moves the result of `synth`.
"""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from aigsynth.api import minimize
from aigsynth.errors import DepthLimitError, LimitError
from aigsynth.formats.source import counted, listed
from aigsynth.model.cost import Cost, Price
from aigsynth.model.relation import Design
from aigsynth.rtl.netlist.formal import FormalSignals
from aigsynth.rtl.netlist.nets import Netlist
from aigsynth.rtl.netlist.rtlil import Module, plain
from aigsynth.runtime import log
from aigsynth.yosys import instances
from aigsynth.yosys.dontcare import regions, trial
from aigsynth.yosys.dontcare.conditions import Conditions, Replacement
from aigsynth.yosys.dontcare.resets import assign_resets
from aigsynth.yosys.dontcare.splice import check, closes_loop, splice
from aigsynth.yosys.dontcare.states import States
from aigsynth.yosys.dontcare.survey import Survey, is_large, weight
from aigsynth.yosys.patch import Patch
from aigsynth.yosys.request import Elaborate, Request
from aigsynth.yosys.usage import Settings

_SMALL = 300
"""Up to this many cells, `synth` gives a module the same size after an edit that changes nothing."""
_NOISE = 0.02
"""Beyond that, any edit moves the result of `synth` by up to about this share."""
_OVERHEAD = 100
"""What starting on a region costs, as a number of ANDs, when the time is shared out."""
_TINY, _TRIES = 60, 3
"""A region that shrinks to this many ANDs is tried with this many seeds, since one gate is much there."""
_INVARIANTS_SHARE = 0.3
"""With -reachable, the most of the time that goes to finding invariants."""
_SEARCH_SHARE = 0.6
"""The part of the time that goes to minimizing. The rest is kept for the trials."""
_PARTS_AT_NORMAL = 4
"""At normal effort most regions need far less than their part of the time, so each may take several."""
_TIME_FOR_RETRIES = 1.5
"""Further seeds are tried only while this many times the trials' time is left."""
_LEAST_PROMISE = 0.25
"""The ANDs saved in regions are an estimate. Below this share of the noise, no trial is worth running."""


@dataclass(frozen=True)
class _Candidate:
    """New logic for a region, or at first the region's own cells."""

    survey: Survey
    region: regions.Region
    conditions: Conditions
    new: Replacement
    before: float
    """The ANDs that the old cells are worth. Under another cost, the new ANDs plus what a trial saved."""


def shrink(request: Request) -> list[Patch]:
    """The patches for the selected modules that gain."""
    design, settings, yosys = request.design, request.settings, request.yosys
    if settings.protocol >= 2 and not request.rounds and instances.is_unelaborated(design, request.selection):
        raise Elaborate(settings)
    formal = FormalSignals(design, {})
    selection = [(design[name], names) for name, names in request.selection.items()]
    surveys = [
        Survey(module, design, names, formal) for module, names in selection if _has_work(module, names)
    ]
    try:
        if settings.reachable:
            _find_invariants(surveys, settings)
        found = _beat_synth(list(_search(surveys, settings)), settings, yosys)
        chosen = {survey: _choose([c for c in found if c.survey is survey]) for survey in surveys}
        return _confirm(chosen | _reconsider(chosen, found, settings, yosys), settings, yosys)
    except LimitError:
        log.warn(f"Time ran out after {settings.timeout:g} s, so the design stays as it is. Raise -timeout.")
        return []


def _has_work(module: Module, selected: set[str]) -> bool:
    return not selected.isdisjoint([*module.cells, *module.memories])


def _find_invariants(surveys: list[Survey], settings: Settings) -> None:
    """The smallest modules go first, and leave the time that they do not need to the others."""
    modules = {}
    for survey in sorted(surveys, key=_size):
        survey.states = States(survey.netlist, survey.is_modelled, survey.needed)
        modules[survey.netlist.module.name] = survey.states
    if settings.reset is not None and modules:
        assign_resets(modules, settings.reset)
    reserve = settings.time_left() * (1 - _INVARIANTS_SHARE)
    for done, states in enumerate(modules.values()):
        states.find((settings.time_left() - reserve) / (len(modules) - done))


def _search(surveys: list[Survey], settings: Settings) -> Iterator[_Candidate]:
    """Minimize each region that has don't-cares, smallest first, with time in proportion to its size."""
    tasks: list[_Candidate] = []
    for survey in surveys:
        for region in regions.find_regions(survey):
            settings.time_left()
            conditions = Conditions(survey, region.nodes)
            if cells := conditions.pose():
                tasks.append(_Candidate(survey, region, conditions, cells, cells.circuit.ands))
    tasks.sort(key=lambda task: task.before)
    reserve = settings.time_left() * (1 - _SEARCH_SHARE)
    promising: list[_Candidate] = []
    for done, old in enumerate(tasks):
        left = settings.time_left()
        part = (_OVERHEAD + old.before) / sum(_OVERHEAD + task.before for task in tasks[done:])
        part = part if settings.effort == "max" else min(1, _PARTS_AT_NORMAL * part)
        if left <= reserve:
            log.warn(f"Time ran short, with {counted(len(tasks) - done, 'region')} untried. Raise -timeout.")
            return
        try:
            if found := _improve(old, settings, part * (1 - reserve / left)):
                yield found
                if 1 < found.new.circuit.ands <= _TINY and _size(old.survey) <= _SMALL:
                    promising.append(old)
        except DepthLimitError as error:
            log.warn(f"A region of module {_name(old.survey)} stays, as {error.finding}.")
        except LimitError:
            log.warn(f"A region of module {_name(old.survey)} ran out of time or memory, and stays.")
    if settings.effort == "normal":
        yield from _retry(promising, settings, reserve)


def _retry(tasks: list[_Candidate], settings: Settings, reserve: float) -> Iterator[_Candidate]:
    """Minimize again from other seeds, while time is ample. Equal sizes can differ after `synth`."""
    for step, task in itertools.product(range(1, _TRIES), tasks):
        if (left := settings.time_left()) <= _TIME_FOR_RETRIES * reserve:
            return
        with suppress(LimitError):
            if found := _improve(task, replace(settings, seed=settings.seed ^ step), 1 - reserve / left):
                yield found


def _improve(old: _Candidate, settings: Settings, share: float) -> _Candidate | None:
    """Minimize a region within this share of the remaining time. None if that is of no use."""
    conditions, has_datapath = old.conditions, any(node.is_datapath for node in old.new.nodes)
    keywords = settings.keywords(share / 2 if has_datapath else share)
    circuit = minimize(old.new.design, **keywords).circuit if old.before else old.new.circuit
    if settings.cost != Cost():
        # ANDs say little about another cost, so the trials alone decide.
        new = replace(old.new, circuit=circuit if settings.protocol >= 2 else replace(circuit, mapped=None))
        return replace(old, new=new) if conditions.stays_defined(new) else None
    new = _trim(old.survey.netlist, conditions, replace(old.new, circuit=circuit))
    before = conditions.old_size(new.roots)
    if has_datapath and new.circuit.ands < before:
        # Arithmetic is worth more as a word, so only what the don't-cares save is counted.
        rest = old.new.without([node for node in old.new.nodes if node not in new.nodes])
        before = min(before, minimize(Design.exact(rest.circuit), **keywords).ands)
    gains = new.circuit.ands < before and conditions.stays_defined(new)
    return replace(old, new=new, before=before) if gains else None


def _trim(netlist: Netlist, conditions: Conditions, new: Replacement) -> Replacement:
    """Keep the old cells for each unconnected part of a region in which the new logic saves nothing."""
    for part in regions.parts(netlist, new.nodes):
        less = new.without(part)
        replaced = conditions.old_size(new.roots) - conditions.old_size(less.roots)
        if new.circuit.ands - less.circuit.ands >= replaced:
            new = less
    return new


def _beat_synth(found: list[_Candidate], settings: Settings, yosys: Sequence[str]) -> list[_Candidate]:
    """Keep the candidates that also beat what `synth` makes of the old cells, the best for each region."""
    pairs = [trial.of_region(candidate.survey.netlist, candidate.new) for candidate in found]
    sizes = trial.compare(pairs, yosys, settings)
    best: dict[regions.Region, tuple[tuple[float, ...], _Candidate]] = {}
    for candidate, (old, new) in zip(found, sizes, strict=True):
        saved, ands = _saving(old, new, settings.cost), candidate.new.circuit.ands
        if saved > 0 and (
            new.cells <= old.cells or not _counts_cells(candidate.survey, [candidate], settings)
        ):
            before = min(candidate.before, ands + saved) if settings.cost == Cost() else ands + saved
            entry = (-saved, ands), replace(candidate, before=before)
            best[candidate.region] = min(best.get(candidate.region, entry), entry, key=lambda pair: pair[0])
    return [candidate for _, candidate in best.values()]


def _saving(old: trial.Size, new: trial.Size, cost: Cost) -> float:
    """The area that is saved. Where the cost puts levels first, each level counts as the whole area."""
    before, after = (
        size.levels if cost.objective == "depth" else cost.rank(0, size.levels)[0] for size in (old, new)
    )
    return old.area - new.area if before == after else (before - after) * max(old.area, 1)


def _choose(candidates: list[_Candidate]) -> list[_Candidate]:
    """Candidates that do not overlap. A wider one displaces narrower ones if it saves its margin more."""
    chosen: list[_Candidate] = []
    for candidate in sorted(candidates, key=lambda candidate: candidate.region.level):
        nodes = set(candidate.new.nodes)
        rivals = [other for other in chosen if not nodes.isdisjoint(other.new.nodes)]
        covered = max(0, candidate.before - sum(other.before for other in rivals))
        added = candidate.new.circuit.ands - sum(other.new.circuit.ands for other in rivals)
        trying = [*(other for other in chosen if other not in rivals), candidate]
        earns = covered - added > candidate.region.margin * covered
        if earns and not closes_loop(candidate.survey.netlist, [other.new for other in trying]):
            chosen = trying
    return chosen


def _reconsider(
    chosen: dict[Survey, list[_Candidate]], found: list[_Candidate], settings: Settings, yosys: Sequence[str]
) -> dict[Survey, list[_Candidate]]:
    """In a small module, let a trial decide whether the widest region beats the narrow ones after all.

    `_choose` adds sizes up, which overrates narrow regions where `synth` shares logic across their edges.
    """
    wider = {}
    for survey, narrow in chosen.items():
        rest = [c for c in found if c.survey is survey and c not in narrow]
        rest = [c for c in rest if not any(node.is_datapath for node in c.new.nodes)]
        if narrow and rest and _size(survey) <= _SMALL:
            widest = max(rest, key=lambda candidate: len(candidate.new.nodes))
            group = [*(c for c in narrow if set(c.new.nodes).isdisjoint(widest.new.nodes)), widest]
            if not closes_loop(survey.netlist, [c.new for c in group]):
                wider[survey] = group
    pairs = [(_patched(survey, chosen[survey]), _patched(survey, group)) for survey, group in wider.items()]
    sizes = zip(wider.items(), trial.compare(pairs, yosys, settings), strict=True)
    return {
        s: group
        for (s, group), (old, new) in sizes
        if _saving(old, new, settings.cost) > old.area * group[-1].region.margin
    }


def _patched(survey: Survey, candidates: list[_Candidate]) -> Module:
    return trial.of_module(survey, splice(survey, [candidate.new for candidate in candidates]))[1]


def _confirm(chosen: dict[Survey, list[_Candidate]], settings: Settings, yosys: Sequence[str]) -> list[Patch]:
    """The patches that gain in their modules too. A module that one region fills has had its trial."""
    saved = {survey: sum(c.before - c.new.circuit.ands for c in found) for survey, found in chosen.items()}
    hopeful = [survey for survey in chosen if saved[survey] > _LEAST_PROMISE * _noise(_size(survey))]
    patches = {survey: splice(survey, [c.new for c in chosen[survey]]) for survey in hopeful}
    unsure = [survey for survey in hopeful if set(survey.free) != set(chosen[survey][0].new.nodes)]
    sizes = trial.compare([trial.of_module(survey, patches[survey]) for survey in unsure], yosys, settings)
    for survey, (old, new) in zip(unsure, sizes, strict=True):
        if not _stands_out(old, new, _counts_cells(survey, chosen[survey], settings), settings.cost):
            del patches[survey]
    for survey, found in chosen.items():
        if survey in patches:
            _finish(survey, [candidate.new for candidate in found], patches[survey], settings)
            log.note(f"Module {_name(survey)}: replaced {counted(len(found), 'region')}.")
        elif found:
            log.note(f"Module {_name(survey)}: unchanged, as these gains are lost in the whole module.")
        else:
            log.note(f"Module {_name(survey)}: nothing to gain.")
        for candidate in found:
            log.note(f"  {_describe(candidate, settings.cost)}")
        _report_roms(survey, found if survey in patches else [])
    return list(patches.values())


def _finish(survey: Survey, replacements: list[Replacement], patch: Patch, settings: Settings) -> None:
    """Freeze the module if `hierarchy` would rebuild it and that is safe, and run the last check."""
    module, design = survey.netlist.module, survey.netlist.design
    early = instances.early_instances(module)
    if settings.protocol >= 2 and early and not module.parameters and all(c.type in design for c in early):
        patch.edit("freeze")
    check(survey, replacements, patch, settings.cost.library)


def _report_roms(survey: Survey, replaced: list[_Candidate]) -> None:
    roms = {node.rom.memory: node.rom for c in replaced for node in c.new.nodes if node.rom}
    for rom in roms.values():
        log.note(f"  The ROM {plain(rom.memory)}, of {counted(rom.bits, 'bit')}, is replaced by logic.")
    for rom in {node.rom.memory: node.rom for node in survey.block_roms if node.rom}.values():
        name, size = plain(rom.memory), counted(rom.bits, "bit")
        log.note(f"  The ROM {name}, of {size}, is left for block RAM. To shrink it, select it by name.")


def _size(survey: Survey) -> int:
    return sum(weight(node) for node in survey.free if not is_large(node))


def _noise(cells: int) -> float:
    """By how many cells any edit at all may move the result of `synth` on a module of this size."""
    return _NOISE * max(0, cells - _SMALL)


def _counts_cells(survey: Survey, candidates: list[_Candidate], settings: Settings) -> bool:
    """Whether the number of cells must not grow, besides that of ANDs shrinking.

    A mux is one cell and three ANDs, so the two counts can disagree. In a small module, or with an
    assume, ANDs decide. In a large one the count of cells must not grow either. A cost that the user has
    chosen always decides alone.
    """
    is_assumed = any(candidate.new.assumed for candidate in candidates)
    return _size(survey) > _SMALL and not is_assumed and settings.cost == Cost()


def _stands_out(old: trial.Size, new: trial.Size, counts_cells: bool, cost: Cost) -> bool:
    if counts_cells:
        return old.cells - new.cells >= _noise(old.cells) and new.area < old.area
    # A LUT holds about two of the cells in which the noise is counted.
    return _saving(old, new, cost) > _noise(old.cells) / (2 if cost.lut_inputs else 1)


def _name(survey: Survey) -> str:
    return survey.netlist.module.title


def _describe(candidate: _Candidate, cost: Cost) -> str:
    netlist, new = candidate.survey.netlist, candidate.new
    registers = [node for node in netlist.readers_of(new.roots) if node.is_register]
    nets = [*new.roots, *(net for node in registers for net in node.drives)]
    names = dict.fromkeys(plain(netlist.pins[net][0][0]) for net in nets if netlist.is_named(net))
    cells = counted(len(new.nodes), "cell") + (f" behind {listed(names, 4)}" if names else "")
    if cost != Cost():
        return f"{cells}: {cost.describe(Price.of(new.circuit))}, proved."
    return f"{cells}: {counted(new.circuit.ands, 'AND')} instead of {candidate.before:.0f}, proved."
