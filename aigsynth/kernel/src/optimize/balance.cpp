#include "optimize/rewrite.hpp"

#include <set>

namespace kernel {
namespace {

// A gate that exists is looked for between the lowest input of a wide AND and so many of the next.
constexpr size_t kPartners = 16;

Lit conjoin(Copy& copy, Lits leaves) {
    sort_unique(leaves);
    for (size_t k = 1; k < leaves.size(); ++k)
        if (leaves[k - 1] == negate(leaves[k]))
            return kFalse;
    std::set<std::pair<Node, Lit>> by_level;
    for (Lit leaf : leaves)
        by_level.emplace(copy.level(leaf), leaf);
    while (by_level.size() > 1) {
        Lit lowest = by_level.extract(by_level.begin()).value().second;
        auto partner = by_level.begin(), other = partner;
        for (size_t k = 0; k < kPartners && other != by_level.end(); ++k, ++other) {
            work::spend(30);
            if (copy.aig().find(lowest, other->second)) {
                partner = other;
                break;
            }
        }
        Lit both = copy.and_(lowest, by_level.extract(partner).value().second);
        by_level.emplace(copy.level(both), both);
        work::spend(200);
    }
    return by_level.begin()->second;
}

} // namespace

Copy::Copy(const Logic& circuit) : images_(circuit.aig->size(), kFalse) {
    for (Node node = 1; node < circuit.aig->size(); ++node)
        if (!circuit.aig->is_gate(node))
            images_[node] = aig_->add_input();
    levels_.resize(aig_->size());
}

Lit Copy::and_(Lit a, Lit b) {
    Lit both = aig_->and_(a, b);
    if (levels_.size() < aig_->size())
        levels_.push_back(1 + std::max(level(a), level(b)));
    return both;
}

Logic Copy::result(const Lits& old_roots) const {
    Logic logic{aig_, {}};
    for (Lit root : old_roots)
        logic.roots.push_back(image(root));
    return logic;
}

Nodes count_readers(const Aig& aig, const Nodes& gates, const Lits& roots) {
    Nodes readers(aig.size());
    for (Node gate : gates)
        for (Lit fanin : {aig.left[gate], aig.right[gate]})
            ++readers[node_of(fanin)];
    for (Lit root : roots)
        ++readers[node_of(root)];
    return readers;
}

Logic balance(const Logic& circuit) {
    const Aig& old = *circuit.aig;
    Nodes gates = old.cone(circuit.roots), readers = count_readers(old, gates, circuit.roots);
    // A gate lies inside a wide AND if one gate alone reads it, and not through an inverter.
    Row is_inside(old.size());
    for (Node gate : gates)
        for (Lit fanin : {old.left[gate], old.right[gate]})
            is_inside[node_of(fanin)] =
                old.is_gate(node_of(fanin)) && !is_negated(fanin) && readers[node_of(fanin)] == 1;
    Copy copy(circuit);
    for (Node gate : gates) {
        if (is_inside[gate])
            continue;
        Lits leaves, stack{old.left[gate], old.right[gate]};
        while (!stack.empty()) {
            Lit lit = stack.back();
            stack.pop_back();
            if (is_inside[node_of(lit)])
                stack.insert(stack.end(), {old.left[node_of(lit)], old.right[node_of(lit)]});
            else
                leaves.push_back(copy.image(lit));
        }
        copy.set_image(gate, conjoin(copy, std::move(leaves)));
    }
    return copy.result(circuit.roots);
}

} // namespace kernel
