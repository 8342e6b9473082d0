// A formula as clauses, and the gates that some of those clauses define.
#pragma once

#include "cnf/clause.hpp"
#include "graph/graph.hpp"

#include <bitset>
#include <memory>

namespace kernel {

// The literals of each are in ascending order, and may be gates.
using Clauses = std::vector<Clause>;

// The distinct clauses of a formula's conjuncts, which are known by their positions.
class ClauseSet {
public:
    using Index = std::uint32_t;

    ClauseSet(std::shared_ptr<Aig> graph, Lit formula);

    Aig& aig() const { return *aig_; }
    const Clauses& clauses() const { return clauses_; }
    std::optional<Index> find(const Clause& clause) const;
    // The formula without some clauses. A conjunct that loses none stays as it is, unless `as_clauses`.
    Lit without(const Row& dropped, bool as_clauses) const;

private:
    Index& entry(const Clause& clause) const;

    std::shared_ptr<Aig> aig_;
    Lits conjuncts_;
    Clauses clauses_;
    // The clauses of conjunct k are those in members_ from ends_[k] up to ends_[k + 1].
    std::vector<Index> members_, ends_{0};
    // By position plus one.
    mutable IndexTable table_;
};

// What is left of some clauses when a literal is true, and when it is false.
struct Cofactors {
    Clauses when_true, when_false;

    Cofactors(Lit lit, const Clauses& clauses);
    // Lets the literal's value pass through the gates `inside` too, which are in topological order.
    void propagate(Aig& aig, Lit lit, const Nodes& inside);
    // True only if the two never both hold, so that the clauses force the literal.
    bool are_exclusive() const;
    // True only if one of them always holds, so that the clauses constrain nothing else.
    bool are_exhaustive() const;
};

// A truth table of clauses has at most this many variables, which makes 16 words.
constexpr size_t kMostTableVariables = 10;
using Table = std::bitset<size_t{1} << kMostTableVariables>;
// One for each clause, or nothing if they have too many variables.
std::optional<std::vector<Table>> truth_tables(const Clauses& clauses);

// True only if the clauses cannot all hold. Gates count as independent, so false proves nothing.
bool contradictory(const Clauses& clauses);
Lit conjunction(Aig& aig, const Clauses& clauses);

// A literal that is made true whenever these clauses let it be, and which they force.
struct Gate {
    Lit lit;
    Clauses clauses;
};

// Finds among the clauses that hold `y` an AND of any width, or any gate that fits a truth table.
std::optional<Gate> find_gate(Lit y, const Clauses& clauses);
// The gates of the circuit that a CNF encodes, from the top down, for those of `outputs` that are gates.
std::vector<Gate> peel_gates(const ClauseSet& formula, const Lits& outputs);

} // namespace kernel
