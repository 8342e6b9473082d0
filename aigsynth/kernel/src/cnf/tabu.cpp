#include "cnf/tabu.hpp"

#include <cstdlib>
#include <limits>

namespace kernel {
namespace {

// A flipped variable rests for this many steps and a random number more, which keeps the walk out of cycles.
constexpr size_t kLeastTenure = 3, kTenureSpread = 8;

} // namespace

TabuSearch::TabuSearch(size_t variables, std::vector<Lits> clauses, Word seed)
    : clauses_(std::move(clauses)), occurs_(2 * variables), random_(seed) {
    for (Node clause = 0; clause < clauses_.size(); ++clause)
        for (Lit lit : clauses_[clause])
            occurs_[lit].push_back(clause);
}

void TabuSearch::account(size_t clause, int sign) {
    std::int64_t weight = states_[clause].weight;
    if (weight < 0)
        broken_hard_ += sign;
    else
        soft_cost_ += sign * weight;
    for (Lit lit : clauses_[clause])
        losses_[node_of(lit)] -= sign * std::abs(weight);
}

void TabuSearch::flip(Node variable) {
    Lit was_true = lit_of(variable, !values_[variable]);
    values_[variable] ^= 1;
    for (Node clause : occurs_[negate(was_true)]) {
        State& state = states_[clause];
        if (state.count == 0) {
            account(clause, -1);
            losses_[variable] += std::abs(state.weight);
        } else if (state.count == 1) {
            losses_[state.variables] -= std::abs(state.weight);
        }
        ++state.count;
        state.variables ^= variable;
    }
    for (Node clause : occurs_[was_true]) {
        State& state = states_[clause];
        --state.count;
        state.variables ^= variable;
        if (state.count == 0) {
            account(clause, 1);
            losses_[variable] -= std::abs(state.weight);
        } else if (state.count == 1) {
            losses_[state.variables] += std::abs(state.weight);
        }
    }
    work::spend(variables() + 8 * (occurs_[was_true].size() + occurs_[negate(was_true)].size()));
}

std::optional<TabuSearch::Result> TabuSearch::minimize(const Weights& weights, const Row& start,
                                                       size_t flips) {
    values_.assign(start.begin(), start.end());
    losses_.assign(variables(), 0);
    states_.assign(clauses(), {});
    soft_cost_ = broken_hard_ = 0;
    for (size_t clause = 0; clause < clauses(); ++clause) {
        State& state = states_[clause];
        state.weight = weights[clause];
        for (Lit lit : clauses_[clause])
            if (start[node_of(lit)] != is_negated(lit)) {
                ++state.count;
                state.variables ^= node_of(lit);
            }
        if (state.count == 0)
            account(clause, 1);
        else if (state.count == 1)
            losses_[state.variables] += std::abs(state.weight);
    }
    work::spend(50 * clauses());

    std::optional<Result> best;
    std::vector<size_t> rests_until(variables());
    for (size_t step = 0;; ++step) {
        if (broken_hard_ == 0 && (!best || soft_cost_ < best->first))
            best = Result{soft_cost_, Row(values_.begin(), values_.end())};
        if (step == flips || variables() == 0 || (best && best->first == 0))
            return best;
        // Ties go to the first variable from a random one on, and so does the step if all are resting.
        auto chosen = static_cast<Node>(random_.below(variables()));
        std::int64_t least = std::numeric_limits<std::int64_t>::max();
        for (Node k = 0, variable = chosen; k < variables(); ++k) {
            if (losses_[variable] < least && rests_until[variable] <= step) {
                least = losses_[variable];
                chosen = variable;
            }
            variable = variable + 1 < variables() ? variable + 1 : 0;
        }
        flip(chosen);
        rests_until[chosen] = step + 1 + kLeastTenure + random_.below(kTenureSpread);
    }
}

} // namespace kernel
