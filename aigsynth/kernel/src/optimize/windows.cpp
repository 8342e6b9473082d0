// Resubstitution in windows: subcircuits with so few inputs that all of their values are simulated.
//
// A window forgoes the don't-cares that come from outside it. In return every guess in it is right, which
// on large arithmetic, where samples mislead and SAT is slow, is worth far more.
#include "optimize/walk.hpp"

namespace kernel {

// Tables of 1 to 16 words. Narrow windows are quick, and wide ones see more.
constexpr size_t kLeastLeaves = 5, kMostLeaves = 10;
// A smaller window has nothing to rearrange, and a larger one is better done in parts.
constexpr size_t kLeastGates = 6, kMostGates = 150;
// The search for what the leaves depend on may cost about as much as a few visits.
constexpr size_t kMostStepsBelow = 1000;
// A window is left once this many passes over it have gained nothing.
constexpr size_t kWindowPatience = 4;

namespace {

struct Part {
    Nodes leaves, gates, outputs;
};

// A reconvergence-driven cut below `seed`.
Nodes cut_below(const Network& network, Node seed, size_t width, NodeMap& seen, Random& random) {
    Nodes leaves{seed};
    seen.reset(network.size());
    seen.add(seed);
    for (size_t expanded = 0; expanded < kMostGates; ++expanded) {
        auto growth = [&](Node leaf) {
            return network.is_gate(leaf)
                       ? 1 - seen.has(node_of(network.left[leaf])) - seen.has(node_of(network.right[leaf]))
                       : 2;
        };
        random.shuffle(leaves);
        auto best = std::min_element(leaves.begin(), leaves.end(),
                                     [&](Node a, Node b) { return growth(a) < growth(b); });
        Node gate = *best;
        if (!network.is_gate(gate) || (growth(gate) > 0 && leaves.size() == width))
            break;
        leaves.erase(best);
        for (Node fanin : {node_of(network.left[gate]), node_of(network.right[gate])})
            if (seen.add(fanin))
                leaves.push_back(fanin);
        work::spend(30 * leaves.size());
    }
    return leaves;
}

// The gates that the leaves alone decide, but none that a leaf depends on: new logic may read any leaf.
Part part_above(const Network& network, Nodes leaves, NodeMap& below, NodeMap& inside) {
    auto is_lower = [&](Node a, Node b) { return network.level[a] < network.level[b]; };
    Node floor = network.level[*std::min_element(leaves.begin(), leaves.end(), is_lower)];
    Nodes stack = leaves, reached = leaves;
    below.reset(network.size());
    inside.reset(network.size());
    for (size_t steps = 0; !stack.empty() && steps < kMostStepsBelow; ++steps) {
        Node node = stack.back();
        stack.pop_back();
        if (network.level[node] > floor && below.add(node))
            stack.insert(stack.end(), {node_of(network.left[node]), node_of(network.right[node])});
        work::spend(8);
    }
    // Where that search was cut short, only a gate above all that it left is sure to be clear.
    Node unexplored =
        stack.empty() ? 0 : network.level[*std::max_element(stack.begin(), stack.end(), is_lower)];
    auto is_clear = [&](Node gate) { return !below.has(gate) && network.level[gate] > unexplored; };
    for (Node leaf : leaves)
        inside.add(leaf);
    for (size_t k = 0; k < reached.size() && reached.size() < kMostGates; ++k) {
        for (Node reader : network.fanouts[reached[k]])
            if (network.is_gate(reader) && is_clear(reader) && inside.has(node_of(network.left[reader])) &&
                inside.has(node_of(network.right[reader])) && inside.add(reader))
                reached.push_back(reader);
        work::spend(20 + 6 * network.fanouts[reached[k]].size());
    }
    Part part{leaves, Nodes(reached.begin() + leaves.size(), reached.end()), {}};
    auto is_outside = [&](Node reader) { return !inside.has(reader); };
    for (Node gate : part.gates)
        if (std::any_of(network.fanouts[gate].begin(), network.fanouts[gate].end(), is_outside))
            part.outputs.push_back(gate);
    return part;
}

Logic logic_of(const Network& network, const Part& part, NodeMap& copies) {
    Logic logic{std::make_shared<Aig>(), {}};
    copies.reset(network.size());
    auto copy = [&](Lit lit) { return with_sign_of(lit, copies[node_of(lit)]); };
    for (Node leaf : part.leaves)
        copies.set(leaf, logic.aig->add_input());
    for (Node gate : part.gates)
        copies.set(gate, logic.aig->and_(copy(network.left[gate]), copy(network.right[gate])));
    for (Node output : part.outputs)
        logic.roots.push_back(copies[output]);
    return logic;
}

// Whether no path through the new logic of a window is longer than `depth`, or than it was.
bool fits(const Network& network, const Part& part, const Logic& logic, size_t depth) {
    Nodes levels{0};
    for (Node leaf : part.leaves)
        levels.push_back(network.level[leaf]);
    for (Node gate = static_cast<Node>(levels.size()); gate < logic.aig->size(); ++gate)
        levels.push_back(
            1 + std::max(levels[node_of(logic.aig->left[gate])], levels[node_of(logic.aig->right[gate])]));
    for (size_t k = 0; k < part.outputs.size(); ++k) {
        Node level = levels[node_of(logic.roots[k])], output = part.outputs[k];
        if (level > network.level[output] && level + network.height(output) > depth)
            return false;
    }
    return true;
}

} // namespace

void Walk::rewrite_windows(std::uint64_t end) {
    std::vector<std::shared_ptr<Sample>> samples(kMostLeaves + 1);
    Nodes seeds = network_.ordered();
    random_.shuffle(seeds);
    Row is_done(network_.size());
    for (Node seed : seeds) {
        if (work::clock >= end || is_done[seed] || !network_.is_gate(seed))
            continue;
        size_t width = kLeastLeaves + random_.below(kMostLeaves - kLeastLeaves + 1);
        Part part = part_above(network_, cut_below(network_, seed, width, seen_, random_), seen_, positions_);
        if (part.gates.size() < kLeastGates)
            continue;
        for (Node gate : part.gates)
            if (gate < is_done.size())
                is_done[gate] = true;
        std::shared_ptr<Sample>& sample = samples[part.leaves.size()];
        if (!sample)
            sample = std::make_shared<Sample>(part.leaves.size(), true, 1, random_.word());
        Logic before = logic_of(network_, part, seen_);
        Walk inner(before, {{before.aig, Lits(before.roots.size(), kTrue)}, false}, sample, nullptr,
                   random_.word());
        inner.depth = static_cast<std::uint32_t>(before.aig->depth(before.roots)) + (random_.word() & 1);
        inner.heat = heat;
        inner.resubstitute(end, kWindowPatience);
        inner.heat = 0;
        inner.resubstitute(end, 1);
        visits += inner.visits;
        Logic after = inner.network_.logic();
        if (inner.record_ && inner.record_gates_ < inner.network_.gates())
            after = *inner.record_;
        if (after.aig->cone(after.roots).size() <= part.gates.size() && fits(network_, part, after, depth))
            network_.splice(after, part.leaves, part.outputs);
    }
}

} // namespace kernel
