// Finds the outputs that a formula forces, from the inputs up.
//
// A clause is ready for an output once that is the only unknown variable below it. An output whose ready
// clauses are a gate becomes known in turn, which never closes a cycle. These are proposals, which a
// derivation checks.
#pragma once

#include "cnf/clauses.hpp"

#include <deque>

namespace kernel {

class Propagation {
public:
    Propagation(std::shared_ptr<const ClauseSet> formula, const Lits& outputs);

    const Aig& aig() const { return formula_->aig(); }
    bool is_known(Node node) const { return node >= waits_.size() || waits_[node] == kKnown; }
    // Takes an output as known.
    void learn(Node node);
    // The gates that follow from what is known, and from one another.
    std::vector<Gate> spread();
    // An output whose ready clauses have changed and are no gate by their shape, with those clauses and
    // the gates in them that read it. Nothing if there is none with at most `most_gates` such gates.
    std::optional<std::pair<Gate, Nodes>> next_doubtful(size_t most_gates);

private:
    using Index = ClauseSet::Index;
    static constexpr Node kKnown = 0, kSeveral = ~Node{0};

    static Node join(Node a, Node b) { return a == b || b == kKnown ? a : a == kKnown ? b : kSeveral; }
    void offer(Index index);
    Clauses ready(Node node, bool only_plain) const;

    std::shared_ptr<const ClauseSet> formula_;
    // For each node, the one unknown output below it, or `kKnown`, or `kSeveral`.
    Nodes waits_;
    std::vector<Nodes> readers_;
    std::vector<std::vector<Index>> occurs_, ready_;
    Row is_offered_, is_queued_, is_doubtful_;
    std::deque<Node> queue_, doubtful_;
};

} // namespace kernel
