// Building a network from a circuit and its goal, and reading the circuit back.
#include "network/network.hpp"

#include <stdexcept>

namespace kernel {

Network::Network(const Logic& circuit, const Goal& goal, std::shared_ptr<Sample> patterns)
    : sample_(std::move(patterns)) {
    Nodes leaves = add_inputs();
    for (Lit root : attach(*circuit.aig, circuit.roots, leaves))
        ports.push_back(add_node(Kind::kPort, root, kTrue));
    attach_goal(goal, leaves);
}

Network::Network(const Cover& circuit, const Goal& goal, std::shared_ptr<Sample> patterns)
    : sample_(std::move(patterns)) {
    Nodes leaves = add_inputs(), nets = leaves;
    one_ = add_node(Kind::kInput, kTrue, kTrue);
    instances.resize(size());
    nets.insert(nets.begin() + 1, one_);
    for (auto [cell, fanins] : circuit.gates) {
        for (Node& fanin : fanins)
            fanin = nets[fanin];
        nets.push_back(add_node(Kind::kGate, 0, 0, &cell, fanins));
    }
    const Cell buffer{kPinTables[0], 1, 0};
    for (Node net : circuit.outputs)
        ports.push_back(add_node(Kind::kPort, 0, 0, &buffer, {nets[net]}));
    attach_goal(goal, leaves);
}

// Returns the constant false and the inputs.
Nodes Network::add_inputs() {
    Nodes leaves;
    while (leaves.size() <= inputs())
        leaves.push_back(add_node(Kind::kInput, 0, 0));
    return leaves;
}

// The last step of construction. It also drops the gates that no output needs.
void Network::attach_goal(const Goal& goal, Nodes leaves) {
    const auto& [aig, roots] = goal.logic;
    is_relation_ = goal.is_relation;
    if (roots.size() != (is_relation_ ? 1 : ports.size()))
        throw std::invalid_argument("the goal does not fit the circuit");
    first_fixed_ = static_cast<Node>(size());
    if (is_relation_) {
        leaves.insert(leaves.end(), ports.begin(), ports.end());
        conjuncts = attach(*aig, aig->conjuncts(roots[0]), leaves);
        for (Lit conjunct : conjuncts)
            watch[node_of(conjunct)] = conjunct;
    } else {
        Lits cares = attach(*aig, roots, leaves);
        for (size_t k = 0; k < ports.size(); ++k)
            watch[ports[k]] = cares[k];
    }
    last_fixed_ = static_cast<Node>(size());
    for (Node node = first_fixed_; node-- > 0;) {
        if (is_gate(node) && fanouts[node].empty())
            discard(lit_of(node));
        heights_[node] = 0;
        for (Node reader : fanouts[node])
            heights_[node] = std::max(heights_[node], is_gate(reader) ? heights_[reader] + 1 : 0);
    }
    work::spend(150 * size());
    simulate(0, sample_->words());
}

// Copies logic whose first nodes are `leaves`: the circuit's before there are fixed gates, or the goal's.
Lits Network::attach(const Aig& aig, const Lits& roots, const Nodes& leaves) {
    Lits copies(aig.size(), kNoLit), result;
    for (Node node = 0; node < std::min(leaves.size(), aig.size()) && !aig.is_gate(node); ++node)
        copies[node] = lit_of(leaves[node]);
    auto copy = [&](Lit lit) {
        if (copies[node_of(lit)] == kNoLit)
            throw std::invalid_argument("the logic reads more inputs than the network has");
        return with_sign_of(lit, copies[node_of(lit)]);
    };
    for (Node gate : aig.cone(roots))
        copies[gate] = lit_of(
            add_node(first_fixed_ ? Kind::kFixed : Kind::kGate, copy(aig.left[gate]), copy(aig.right[gate])));
    std::transform(roots.begin(), roots.end(), std::back_inserter(result), copy);
    return result;
}

// Adds the AND of `a` and `b`, or else a cell with these fanins.
Node Network::add_node(Kind new_kind, Lit a, Lit b, const Cell* cell, const Nodes& fanins) {
    if (free_.empty()) {
        size_t count = size() + 1;
        values_.resize(count * stride_);
        fanouts.resize(count);
        instances.resize(has_cells() ? count : 0);
        kind.resize(count, Kind::kDead);
        for (Nodes* each : {&right, &level, &watch, &images, &heights_, &left})
            each->resize(count);
        in_region_.reserve(count);
        free_.push_back(static_cast<Node>(count - 1));
    }
    Node node = free_.back();
    free_.pop_back();
    kind[node] = new_kind;
    left[node] = a;
    right[node] = b;
    watch[node] = images[node] = kNoLit;
    heights_[node] = kNoHeight;
    gates_ += new_kind == Kind::kGate;
    if (new_kind == Kind::kInput)
        return node;
    if (cell) {
        instances[node] = {*cell, compile(*cell), fanins};
        cell_area_ += cell->area;
    }
    level[node] = std::max(level_from_fanins(node), new_kind == Kind::kFixed ? kFixedLevel + 1 : 0);
    if (new_kind != Kind::kFixed)
        top_level_ = std::max<size_t>(top_level_, level[node]);
    each_fanin(node, [&](Node fanin) {
        if (new_kind != Kind::kFixed || kind[fanin] != Kind::kInput)
            link(fanin, node);
    });
    return node;
}

Node Network::level_from_fanins(Node node) const {
    Node highest = 0;
    each_fanin(node, [&](Node fanin) { highest = std::max(highest, level[fanin]); });
    return highest + 1;
}

size_t Network::depth() const {
    Node deepest = 1;
    for (Node port : ports)
        deepest = std::max(deepest, level[port]);
    work::spend(ports.size());
    return deepest - 1;
}

Nodes Network::ordered() const {
    std::vector<size_t> starts(top_level_ + 2);
    for (Node node = 0; node < size(); ++node)
        if (is_gate(node))
            ++starts[level[node] + 1];
    for (size_t k = 1; k < starts.size(); ++k)
        starts[k] += starts[k - 1];
    Nodes order(gates_);
    for (Node node = 0; node < size(); ++node)
        if (is_gate(node))
            order[starts[level[node]]++] = node;
    work::spend(3 * size() + 5 * gates_);
    return order;
}

Logic Network::logic() const {
    Logic circuit{std::make_shared<Aig>(), {}};
    Lits copies(size());
    auto copy = [&](Lit lit) { return with_sign_of(lit, copies[node_of(lit)]); };
    for (Node node = 1; node <= inputs(); ++node)
        copies[node] = circuit.aig->add_input();
    for (Node gate : ordered())
        copies[gate] = circuit.aig->and_(copy(left[gate]), copy(right[gate]));
    for (Node port : ports)
        circuit.roots.push_back(copy(left[port]));
    return circuit;
}

Cover Network::cover() const {
    Cover circuit;
    Nodes nets(size());
    Node next = Cover::kFirstInput;
    nets[one_] = 1;
    for (Node input = 1; input <= inputs(); ++input)
        nets[input] = next++;
    for (Node gate : ordered()) {
        Nodes fanins;
        each_fanin(gate, [&](Node fanin) { fanins.push_back(nets[fanin]); });
        circuit.gates.emplace_back(instances[gate].cell, std::move(fanins));
        nets[gate] = next++;
    }
    for (Node port : ports)
        circuit.outputs.push_back(nets[instances[port].fanins[0]]);
    work::spend(60 * gates_);
    return circuit;
}

} // namespace kernel
