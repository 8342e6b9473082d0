#include "cnf/forced.hpp"

#include <stdexcept>

namespace kernel {

Propagation::Propagation(std::shared_ptr<const ClauseSet> formula, const Lits& outputs)
    : formula_(std::move(formula)), waits_(aig().size()), readers_(aig().size()), occurs_(aig().size()),
      ready_(aig().size()), is_offered_(formula_->clauses().size()), is_queued_(aig().size()),
      is_doubtful_(aig().size()) {
    const Clauses& clauses = formula_->clauses();
    Lits roots;
    for (const Clause& clause : clauses)
        roots.insert(roots.end(), clause.begin(), clause.end());
    for (Node node : dependents(aig(), roots, outputs)) {
        Node a = node_of(aig().left[node]), b = node_of(aig().right[node]);
        waits_[node] = a ? join(waits_[a], waits_[b]) : node;
        for (Node fanin : {a, b})
            if (!is_known(fanin))
                readers_[fanin].push_back(node);
    }
    for (Index index = 0; index < clauses.size(); ++index) {
        for (Lit lit : clauses[index])
            if (!is_known(node_of(lit)))
                occurs_[node_of(lit)].push_back(index);
        offer(index);
    }
    work::spend(50 * waits_.size() + 30 * roots.size());
}

void Propagation::offer(Index index) {
    if (is_offered_[index])
        return;
    Node node = kKnown;
    for (Lit lit : formula_->clauses()[index])
        if ((node = join(node, waits_[node_of(lit)])) == kSeveral)
            return;
    is_offered_[index] = true;
    if (node == kKnown)
        return;
    ready_[node].push_back(index);
    if (!is_queued_[node])
        queue_.push_back(node);
    is_queued_[node] = true;
}

void Propagation::learn(Node node) {
    if (is_known(node) || aig().is_gate(node))
        throw std::invalid_argument("this is no unknown output");
    waits_[node] = kKnown;
    Nodes changed{node};
    for (size_t k = 0; k < changed.size(); ++k)
        for (Node gate : readers_[changed[k]])
            if (Node state = join(waits_[node_of(aig().left[gate])], waits_[node_of(aig().right[gate])]);
                state != waits_[gate]) {
                waits_[gate] = state;
                changed.push_back(gate);
            }
    for (Node each : changed) {
        for (Index index : occurs_[each])
            offer(index);
        work::spend(30 + 20 * occurs_[each].size());
    }
}

// A plain clause has the output itself, and no gate that reads it.
Clauses Propagation::ready(Node node, bool only_plain) const {
    Clauses chosen;
    auto is_plain = [&](Lit lit) { return node_of(lit) == node || is_known(node_of(lit)); };
    for (Index index : ready_[node])
        if (const Clause& clause = formula_->clauses()[index];
            !only_plain || std::all_of(clause.begin(), clause.end(), is_plain))
            chosen.push_back(clause);
    work::spend(50 * ready_[node].size());
    return chosen;
}

std::vector<Gate> Propagation::spread() {
    std::vector<Gate> gates;
    for (; !queue_.empty(); queue_.pop_front()) {
        Node node = queue_.front();
        is_queued_[node] = false;
        if (is_known(node))
            continue;
        if (std::optional<Gate> gate = find_gate(lit_of(node), ready(node, true))) {
            gates.push_back(std::move(*gate));
            learn(node);
        } else if (!is_doubtful_[node]) {
            is_doubtful_[node] = true;
            doubtful_.push_back(node);
        }
    }
    return gates;
}

std::optional<std::pair<Gate, Nodes>> Propagation::next_doubtful(size_t most_gates) {
    while (!doubtful_.empty()) {
        Node node = doubtful_.front();
        doubtful_.pop_front();
        is_doubtful_[node] = false;
        if (is_known(node))
            continue;
        Gate gate{lit_of(node), ready(node, false)};
        Lits roots;
        for (const Clause& clause : gate.clauses)
            roots.insert(roots.end(), clause.begin(), clause.end());
        size_t entered = 0;
        Nodes inside =
            aig().cone(roots, [&](Node each) { return is_known(each) || ++entered > most_gates + 1; });
        if (inside.size() <= most_gates)
            return std::pair{std::move(gate), std::move(inside)};
    }
    return std::nullopt;
}

} // namespace kernel
