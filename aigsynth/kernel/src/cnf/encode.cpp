#include "cnf/encode.hpp"

#include <cstdlib>
#include <stdexcept>

namespace kernel {
namespace {

// How often the new gates read each node. Solvers are many and short-lived, so they share this map. That is
// safe because an encoder is done with it before it calls back into Python.
NodeMap readers;

// What python-sat takes to accept a clause.
constexpr size_t kClauseCost = 600;
// A CNF has about one literal for each node of its graph, and a few where its clauses share much.
constexpr size_t kLiteralsPerNode = 8;

} // namespace

Lit Encoder::literal(int signed_variable) const {
    auto index = static_cast<size_t>(std::llabs(signed_variable));
    if (index == 0 || index >= nodes_.size())
        throw std::out_of_range("there is no such variable");
    return lit_of(nodes_[index], signed_variable < 0);
}

Encoder::Clause Encoder::translate(const Lits& lits) const {
    Clause clause;
    clause.reserve(lits.size());
    for (Lit lit : lits)
        clause.push_back(is_negated(lit) ? -variable(node_of(lit)) : variable(node_of(lit)));
    return clause;
}

Encoder::Clause Encoder::encode(const Lits& roots, const Sink& add) {
    Lits wanted;
    for (Lit root : roots)
        if (!variable(node_of(root)))
            wanted.push_back(root);
    if (!wanted.empty())
        define(wanted, add);
    return translate(roots);
}

void Encoder::require(Lit root, const Sink& add) {
    std::vector<Lits> clauses;
    Lits all;
    for (Lit part : aig_->conjuncts(root)) {
        // Many clauses may share one wide OR, and to spell it out in each would cost the square of the graph.
        bool is_spelled_out = all.size() < kLiteralsPerNode * aig_->size();
        clauses.push_back(is_spelled_out ? aig_->conjuncts(negate(part)) : Lits{negate(part)});
        for (Lit& lit : clauses.back())
            all.push_back(lit = negate(lit));
    }
    encode(all, add);
    for (const Lits& clause : clauses)
        add(translate(clause));
    work::spend(kClauseCost * clauses.size());
}

void Encoder::define(const Lits& wanted, const Sink& add) {
    const Aig& aig = *aig_;
    Nodes gates = aig.cone(wanted, [&](Node node) { return variable(node) != 0; }), needed;
    readers.reset(aig.size());
    for (Node gate : gates)
        readers.set(gate, 0);
    for (Node gate : gates)
        for (Lit fanin : {aig.left[gate], aig.right[gate]})
            if (readers.has(node_of(fanin)))
                ++readers[node_of(fanin)];
    // A node that needs a variable counts as shared, so that no wider gate swallows it.
    constexpr std::uint32_t kNeeded = ~std::uint32_t{0};
    auto need = [&](Lit lit) {
        if (!variable(node_of(lit)) && readers.get(node_of(lit), 0) != kNeeded) {
            readers.set(node_of(lit), kNeeded);
            needed.push_back(node_of(lit));
        }
    };
    std::for_each(wanted.begin(), wanted.end(), need);
    std::vector<Shape> shapes;
    for (auto gate = gates.rbegin(); gate != gates.rend(); ++gate)
        if (readers[*gate] == kNeeded) {
            shapes.push_back(shape(*gate));
            std::for_each(shapes.back().fanins.begin(), shapes.back().fanins.end(), need);
        }
    std::sort(needed.begin(), needed.end());
    variables_.resize(std::max<size_t>(variables_.size(), needed.back() + 1));
    for (Node node : needed) {
        nodes_.push_back(node);
        variables_[node] = static_cast<int>(variables());
    }
    for (auto each = shapes.rbegin(); each != shapes.rend(); ++each)
        emit(*each, add);
}

Encoder::Shape Encoder::shape(Node gate) const {
    const Aig& aig = *aig_;
    auto is_private = [](Lit lit) { return readers.get(node_of(lit), 0) == 1; };
    if (is_private(aig.left[gate]) && is_private(aig.right[gate]))
        if (auto mux = aig.as_mux(lit_of(gate)))
            return {gate, true, {mux->select, mux->then, mux->otherwise}};
    Lits fanins, stack{aig.right[gate], aig.left[gate]};
    while (!stack.empty()) {
        Lit lit = stack.back();
        stack.pop_back();
        if (is_negated(lit) || !is_private(lit))
            fanins.push_back(lit);
        else
            stack.insert(stack.end(), {aig.right[node_of(lit)], aig.left[node_of(lit)]});
    }
    return {gate, false, std::move(fanins)};
}

void Encoder::emit(const Shape& shape, const Sink& add) const {
    int out = variable(shape.gate);
    Clause ins = translate(shape.fanins);
    work::spend(kClauseCost * (ins.size() + 1));
    if (shape.is_mux) {
        int select = ins[0], then = ins[1], otherwise = ins[2];
        add({-select, -then, out});
        add({-select, then, -out});
        add({select, -otherwise, out});
        add({select, otherwise, -out});
        return;
    }
    Clause all_true{out};
    for (int in : ins) {
        add({-out, in});
        all_true.push_back(-in);
    }
    add(all_true);
}

} // namespace kernel
