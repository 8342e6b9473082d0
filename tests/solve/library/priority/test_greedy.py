from itertools import combinations

from bit_rules import at_most_one, over_words, solved

from aigsynth.logic.arithmetic import equal
from aigsynth.solve.library.priority.greedy import solve

SIDE = 5
ROWS = [range(SIDE * k, SIDE * (k + 1)) for k in range(SIDE)]
COLUMNS = [range(k, SIDE * SIDE, SIDE) for k in range(SIDE)]


def matching(aig, req, grant):
    rules = [at_most_one(aig, [grant[k] for k in line]) for line in ROWS + COLUMNS]
    for k, (r, g) in enumerate(zip(req, grant, strict=True)):
        taken = aig.any_(grant[other] for other in (*ROWS[k // SIDE], *COLUMNS[k % SIDE]))
        rules += [aig.or_(g ^ 1, r), aig.or_(r ^ 1, taken)]
    return aig.all_(rules)


def test_a_maximal_matching_is_granted_in_waves():
    circuit = solved(solve, over_words({"req": 25}, {"grant": 25}, matching)).circuit
    assert circuit.ands <= 3 * 25 and circuit.depth <= 3 * SIDE


def test_a_rule_on_more_than_two_grants_is_noticed():
    def rule(aig, req, grant):
        return aig.and_(matching(aig, req, grant), aig.all_(grant[::6]) ^ 1)

    assert solved(solve, over_words({"req": 25}, {"grant": 25}, rule)) is None


def test_the_first_three_requests_are_granted():
    def rule(aig, req, grant):
        asked = aig.all_(aig.or_(g ^ 1, r) for g, r in zip(grant, req, strict=True))
        three, four = (aig.any_(map(aig.all_, combinations(grant, count))) for count in (3, 4))
        return aig.all_([asked, four ^ 1, aig.or_(three, equal(aig, req, grant))])

    assert solved(solve, over_words({"req": 10}, {"grant": 10}, rule)).circuit.ands <= 60
