// Tabu search (Glover, 1989) for weighted partial MaxSAT.
//
// Each step takes the best flip among the variables that have not been flipped lately, and looks at all of
// them to find it. That suits up to a few hundred variables. It proves nothing.
#pragma once

#include "base.hpp"

#include <optional>

namespace kernel {

class TabuSearch {
public:
    using Weights = std::vector<std::int64_t>;
    // The weight of the soft clauses that some values break, and those values.
    using Result = std::pair<std::int64_t, Row>;

    // A literal is twice the number of a variable, plus one if it is negated. Each clause has distinct ones.
    TabuSearch(size_t variables, std::vector<Lits> clauses, Word seed);

    size_t variables() const { return occurs_.size() / 2; }
    size_t clauses() const { return clauses_.size(); }
    // The best values within so many flips of `start` that break no hard clause. A clause is hard if its
    // weight is negative, and on the way, breaking it costs the absolute value.
    std::optional<Result> minimize(const Weights& weights, const Row& start, size_t flips);

private:
    // How many literals of a clause hold, and the XOR of their variables, which names a sole one.
    struct State {
        std::uint32_t count = 0, variables = 0;
        std::int64_t weight = 0;
    };

    // `sign` is 1 as the clause breaks, and -1 as it is mended.
    void account(size_t clause, int sign);
    void flip(Node variable);

    std::vector<Lits> clauses_;
    std::vector<Nodes> occurs_;
    Random random_;
    std::vector<State> states_;
    std::vector<char> values_;
    // For each variable, what a flip would add to the cost.
    Weights losses_;
    std::int64_t soft_cost_ = 0, broken_hard_ = 0;
};

} // namespace kernel
