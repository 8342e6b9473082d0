"""Faults planted in each proof step, in the optimizer and in each writer all end in exit 4 and no file."""

import inspect
import time
from dataclasses import replace
from pathlib import Path

import pytest

import aigsynth
from aigsynth import formats, optimize
from aigsynth.logic import work
from aigsynth.prove import certify, cofactors, parities, parts
from aigsynth.prove import change_of_variables as variables
from aigsynth.prove.derivation import Definition, Derivation
from aigsynth.prove.solution import _trusted
from aigsynth.runtime import launch
from aigsynth.solve import strategy
from aigsynth.solve.library import xor_networks as networks

# Variable 4 is 1 AND 2, and 5 is true. The clause (1 OR 3) makes the relation partial.
PARTIAL = "p cnf 5 5\na 1 2 3 0\ne 4 5 0\n-4 1 0\n-4 2 0\n4 -1 -2 0\n5 0\n1 3 0\n"
TOTAL = PARTIAL.replace("5 5", "5 4").replace("1 3 0\n", "")
COUNTER = ".inputs t u\n.outputs q\n.latch d q 1\n.names t u q d\n011 1\n10- 1\n.end\n"
EXTENSIONS = [".aag", ".aig", ".blif", ".v", ".dot", ".pla", ".eqn"]


def flipped(circuit):
    return replace(circuit, roots=(circuit.roots[0] ^ 1, *circuit.roots[1:]))


def assert_refused(done, path="out.aag"):
    assert done.returncode == 4 and "proved:" not in done.stderr, done.stderr
    assert "internal error at" not in done.stderr, done.stderr
    assert not Path(path).exists()


@pytest.fixture(autouse=True)
def specs(folder):
    for name, text in (("partial.qdimacs", PARTIAL), ("total.qdimacs", TOTAL), ("counter.blif", COUNTER)):
        Path(name).write_text(text)


def by_expansion(relation):
    derivation = Derivation(relation)
    for y in list(derivation.open):
        derivation.expand([y])
    return derivation.solution()


def take(step, derivation):
    """Take one step, with arguments that are right."""
    aig, (a, b, _), (y, z) = derivation.aig, derivation.xs, derivation.open
    own = [clause for clause in derivation.clauses if {y, y ^ 1} & set(clause)]
    match step:
        case "define":
            derivation.define([Definition(y, own, exact=True)], "gate")
        case "assign" | "equate":
            assert work.finish(getattr(derivation, step)({y: aig.and_(a, b)}, step))
        case "expand":
            derivation.expand([y])
        case "choose":
            cover = derivation.cover([y, z])
            cover.add({y: aig.and_(a, b), z: 1})
            assert not work.finish(cover.gap())
            derivation.choose(cover)
        case "split":
            conjunct = next(part for part in aig.conjuncts(derivation.body) if part & 1)
            assert work.finish(derivation.split(conjunct, lambda case: at_once(by_expansion(case))))
        case "rewrite":
            work.finish(derivation.rewrite(lambda aig, lits: at_once(lits)))
        case "settle_unate" | "strip":
            getattr(derivation, step)()


def at_once(value):
    yield
    return value


def plant(monkeypatch, step):
    """Let the step see a body in which every output has the wrong sign."""
    real = getattr(Derivation, step)

    def spoil(derivation):
        signs = {y: y ^ 1 for y in derivation.open}
        (derivation.body,) = derivation.aig.substitute([derivation.body], signs)

    def before(derivation, *args):
        spoil(derivation)
        return real(derivation, *args)

    def after(derivation, *args):
        result = real(derivation, *args)
        result = work.finish(result) if inspect.isgenerator(result) else result
        first = next(iter(derivation._functions))
        derivation._functions[first] ^= 1
        return at_once(result) if inspect.isgeneratorfunction(real) else result

    def at_the_end(derivation, *args):
        solution = real(derivation, *args)
        return _trusted(solution.relation, flipped(solution.circuit), solution.methods) if args else solution

    kinds = {"strip": before, "rewrite": before, "reduction": before, "solution": at_the_end}
    monkeypatch.setattr(Derivation, step, kinds.get(step, after))


STEPS = ["strip", "settle_unate", "define", "assign", "equate", "expand", "choose", "split", "rewrite"]


@pytest.mark.parametrize("step", [*STEPS, "reduction", "solution"])
def test_a_fault_in_a_proof_step(command, monkeypatch, step):
    expand = Derivation.expand

    def solve(relation, context):
        derivation = Derivation(relation)
        take(step, derivation)
        Derivation.expand = expand
        return at_once(derivation.solution(by_expansion(derivation.reduction().core)))

    monkeypatch.setattr(strategy, "auto", solve)
    assert command("partial.qdimacs", "--effort", "none").returncode == 0
    plant(monkeypatch, step)
    for spec in ("partial.qdimacs", "total.qdimacs"):
        assert_refused(command(spec, "-o", "out.aag"))


def by_controls(relation, context):
    return cofactors.by_cofactors(relation, relation.xs[:1], lambda case: at_once(by_expansion(case)))


def by_new_variables(relation, context):
    forms = parities.affine_forms(relation.aig, len(relation.xs) + len(relation.ys), ())
    change = variables.ChangeOfVariables(relation, variables.View.of(relation, forms))
    return at_once(change.solution(by_expansion(change.core), lambda targets: networks.plan(targets, ())))


def by_guessing(relation, context):
    """The first guess is wrong, and the proof has to turn it down."""
    right = by_expansion(relation).circuit
    for circuit in (flipped(right), right):
        verdict = yield from certify.certify(relation, circuit, "guess")
        if not isinstance(verdict, list):
            return verdict


def by_components(relation, context):
    return parts.by_components(parts.Rules(relation), [0b01, 0b10], lambda part: at_once(by_expansion(part)))


def by_stages(relation, context):
    return parts.in_two_stages(parts.Rules(relation), 0b10, lambda part: at_once(by_expansion(part)))


def negated(lits):
    return [lit ^ 1 for lit in lits]


@pytest.mark.parametrize(
    ("engine", "module", "part", "spoil"),
    [
        (by_controls, cofactors, "_merged", lambda cases: {k: negated(own) for k, own in cases.items()}),
        (by_new_variables, variables, "build", lambda lits: [0] * len(lits)),
        (by_guessing, certify, "_satisfy", lambda search: at_once(None)),
        (by_components, parts, "_functions", lambda made: {y: lit ^ 1 for y, lit in made.items()}),
        (by_stages, parts.Rules, "beyond", lambda rest: rest ^ 1),
    ],
    ids=["cofactors", "change of variables", "guesses", "components", "word by word"],
)
def test_a_fault_in_a_step_that_makes_a_whole_circuit(command, monkeypatch, engine, module, part, spoil):
    real = getattr(module, part)
    monkeypatch.setattr(strategy, "auto", engine)
    assert command("partial.qdimacs", "--effort", "none").returncode == 0
    monkeypatch.setattr(module, part, lambda *args: spoil(real(*args)))
    assert_refused(command("partial.qdimacs", "-o", "out.aag"))


@pytest.mark.parametrize("flags", [[], ["--jobs", 2, "--effort", "max"], ["--valid-output", "ok"]], ids=str)
def test_a_fault_in_the_optimizer_withdraws_the_circuits_before_it(command, monkeypatch, flags):
    def improve(relation, solution, context):
        if context.lane == context.lanes - 1:
            yield flipped(solution.circuit)

    monkeypatch.setattr(optimize, "improve", improve)
    assert_refused(command("partial.qdimacs", "-o", "out.aag", *flags))


def test_a_wrong_valid_output(command, monkeypatch):
    def improve(relation, solution, context):
        if "ok" in relation.outputs:
            yield replace(solution.circuit, roots=(*solution.circuit.roots[:-1], 1))

    monkeypatch.setattr(optimize, "improve", improve)
    assert_refused(command("partial.qdimacs", "-o", "out.aag", "--valid-output", "ok"))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda circuit: replace(circuit, roots=(circuit.roots[0], circuit.roots[1] ^ 1)),
        lambda circuit: replace(circuit, latches=(replace(circuit.latches[0], init=0),)),
    ],
    ids=["next state", "initial value"],
)
def test_a_fault_in_a_design_with_a_latch(command, monkeypatch, spoil):
    monkeypatch.setattr(optimize, "minimize", lambda design, context: [spoil(design.circuit)])
    assert_refused(command("minimize", "counter.blif", "-o", "out.aag"))
    with pytest.raises(aigsynth.InternalError, match="withdrawn"):
        aigsynth.minimize("counter.blif")


def test_a_fault_in_a_run_that_would_end_at_its_deadline(command, monkeypatch):
    def improve(relation, solution, context):
        yield flipped(solution.circuit)
        time.sleep(600)

    monkeypatch.setattr(optimize, "improve", improve)
    assert_refused(command("partial.qdimacs", "-o", "out.aag", "--timeout", 60))


def test_a_failed_self_check_is_fatal_and_another_bug_is_not(command, monkeypatch):
    def failing(error):
        def improve(*_):
            raise error

        monkeypatch.setattr(optimize, "improve", improve)
        return command("total.qdimacs", "-o", "out.aag")

    assert_refused(failing(aigsynth.InternalError("an optimized circuit failed its check")))
    done = failing(KeyError(7))
    assert done.returncode == 0 and "the circuit is proved, but" in done.stderr
    assert aigsynth.verify("total.qdimacs", "out.aag") is None


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_fault_in_a_writer(command, monkeypatch, extension):
    render, path = formats.render, f"out{extension}"
    result = aigsynth.synthesize("partial.qdimacs", effort="none")
    for faulty in (
        lambda circuit, extension: render(flipped(circuit), extension),
        lambda circuit, extension: render(circuit, extension)[:20],
    ):
        monkeypatch.setattr(formats, "render", faulty)
        launch.dismiss_all()
        assert_refused(command("partial.qdimacs", "-o", path), path)
        with pytest.raises(aigsynth.InternalError):
            result.write(path)
        assert not Path(path).exists()


def test_a_cover_that_is_wrong_on_one_input_in_billions(command, monkeypatch):
    Path("and.blif").write_text(
        f".inputs {' '.join(f'x{k}' for k in range(40))}\n.outputs z\n.names x0 x1 z\n11 1\n.end\n"
    )
    render = formats.render

    def faulty(circuit, extension):
        aig = circuit.aig.clone()
        rare = aig.all_(x ^ (k % 2) for k, x in enumerate(circuit.input_lits))
        return render(
            circuit.with_logic(aig, circuit.input_lits, [aig.or_(circuit.roots[0], rare)]), extension
        )

    monkeypatch.setattr(formats, "render", faulty)
    done = command("minimize", "and.blif", "-o", "out.pla")
    assert_refused(done, "out.pla")
    assert "the file computes another function" in done.stderr


def test_a_later_circuit_that_the_format_cannot_hold_leaves_the_earlier_one(command, monkeypatch):
    render, rendered = formats.render, []

    def once(circuit, extension):
        if rendered:
            raise aigsynth.InputError("the cover is too large")
        rendered.append(render(circuit, extension))
        return rendered[0]

    monkeypatch.setattr(formats, "render", once)
    monkeypatch.setattr(optimize, "improve", lambda relation, solution, context: [solution.circuit])
    done = command("total.qdimacs", "-o", "out.pla")
    assert done.returncode == 0 and "warning: the cover is too large" in done.stderr
    assert aigsynth.verify("total.qdimacs", "out.pla") is None
