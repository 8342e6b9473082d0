// Multiplexers for truth tables with don't-cares: Shannon's expansion, with every cofactor matched first.
//
// A cofactor takes any gate of its level that agrees with it where it matters, in either polarity, and a
// variable is skipped if its two cofactors agree. That is the matching of Shiple, Hojati, Sangiovanni-
// Vincentelli and Brayton, "Heuristic minimization of BDDs using don't cares" (1994), done greedily.
#pragma once

#include "graph/graph.hpp"

namespace kernel {

class Shannon {
public:
    // Bit k is the value where the variables spell k, the first as the lowest bit. Spare bits are 0.
    using Bits = std::vector<Word>;

    // The last of `variables` is split on first. The graph may grow by `most_gates` over all calls.
    Shannon(Aig& aig, Lits variables, size_t most_gates)
        : aig_(aig), variables_(std::move(variables)), limit_(aig.size() + most_gates),
          levels_(variables_.size() + 1) {}

    // A literal that is 1 on `on` and 0 on `off`, which are disjoint. Nothing if the gates run out.
    std::optional<Lit> separate(const Bits& on, const Bits& off);

private:
    struct Function {
        Lit lit;
        Bits table;
    };
    // The multiplexers on one variable, and their tables one after another.
    struct Level {
        Lits lits;
        Bits tables;
    };

    std::optional<Function> expand(size_t count, const Bits& on, const Bits& off);
    std::optional<Function> match(size_t count, const Bits& on, const Bits& off) const;

    Aig& aig_;
    Lits variables_;
    size_t limit_;
    std::vector<Level> levels_;
};

} // namespace kernel
