#include "graph/diagram.hpp"

#include <stdexcept>

namespace kernel {

// A conjunction recurses once for each level.
constexpr size_t kMostLevels = 4096;
constexpr size_t kFirstBuckets = 1 << 12;

Diagram::Diagram(const Aig& aig, Lit root, const Lits& order)
    : levels_(order.size()), table_(kFirstBuckets), cache_(kFirstBuckets) {
    if (levels_ > kMostLevels)
        throw std::invalid_argument("too many inputs for a decision diagram");
    vertices_.push_back({static_cast<std::uint32_t>(levels_), kFalse, kFalse});
    Nodes place(aig.size());
    for (Lit input : order) {
        place[node_of(input)] = edges_.size();
        edges_.push_back(vertex(edges_.size() - 1, kFalse, kTrue));
    }
    auto renamed = [&](Lit lit) {
        if (lit > kTrue && !place[node_of(lit)])
            throw std::invalid_argument("the root depends on an input that is not listed");
        return lit_of(place[node_of(lit)], is_negated(lit));
    };
    for (Node gate : aig.cone({root})) {
        gates_.emplace_back(renamed(aig.left[gate]), renamed(aig.right[gate]));
        place[gate] = levels_ + gates_.size();
    }
    root_ = renamed(root);
}

bool Diagram::advance(size_t steps) {
    steps_ = steps;
    auto edge = [&](Lit lit) { return with_sign_of(lit, edges_[node_of(lit)]); };
    while (edges_.size() <= levels_ + gates_.size()) {
        auto [a, b] = gates_[edges_.size() - levels_ - 1];
        Lit result = conjoin(edge(a), edge(b));
        if (result == kNoLit)
            return false;
        edges_.push_back(result);
    }
    return true;
}

std::optional<Row> Diagram::satisfy() const {
    if (node_of(root_) >= edges_.size())
        throw std::invalid_argument("the diagram is not built yet");
    Lit edge = with_sign_of(root_, edges_[node_of(root_)]);
    Row row(levels_);
    while (edge > kTrue) {
        const Vertex& top = vertices_[node_of(edge)];
        row[top.level] = with_sign_of(edge, top.low) == kFalse;
        edge = with_sign_of(edge, row[top.level] ? top.high : top.low);
    }
    return edge == kTrue ? std::optional(row) : std::nullopt;
}

Node& Diagram::bucket(const Vertex& wanted) {
    for (size_t k = mix((Word{wanted.low} << 32 | wanted.high) + mix(wanted.level));; ++k) {
        Node& entry = table_[k & (table_.size() - 1)];
        const Vertex& found = vertices_[entry];
        if (!entry || (found.level == wanted.level && found.low == wanted.low && found.high == wanted.high))
            return entry;
    }
}

Lit Diagram::vertex(std::uint32_t level, Lit low, Lit high) {
    if (low == high)
        return low;
    if (2 * vertices_.size() >= table_.size()) {
        table_.assign(2 * table_.size(), 0);
        for (Node node = 1; node < vertices_.size(); ++node)
            bucket(vertices_[node]) = node;
        std::vector<Conjunction> old(table_.size() / 2);
        old.swap(cache_);
        for (const Conjunction& each : old)
            remembered(each.a, each.b) = each;
        work::spend(20 * table_.size());
    }
    Vertex wanted{level, with_sign_of(low, low), with_sign_of(low, high)};
    Node& entry = bucket(wanted);
    if (!entry) {
        entry = vertices_.size();
        vertices_.push_back(wanted);
    }
    return lit_of(entry, is_negated(low));
}

Diagram::Conjunction& Diagram::remembered(Lit a, Lit b) {
    return cache_[mix(Word{a} << 32 | b) & (cache_.size() - 1)];
}

Lit Diagram::conjoin(Lit a, Lit b) {
    if (Lit folded = fold_and(a, b); folded != kNoLit)
        return folded;
    if (const Conjunction& known = remembered(a, b); known.a == a && known.b == b)
        return known.result;
    if (!steps_)
        return kNoLit;
    --steps_;
    work::spend(120);
    std::uint32_t level = std::min(vertices_[node_of(a)].level, vertices_[node_of(b)].level);
    auto cofactor = [&](Lit edge, bool value) {
        const Vertex& top = vertices_[node_of(edge)];
        return top.level == level ? with_sign_of(edge, value ? top.high : top.low) : edge;
    };
    Lit low = conjoin(cofactor(a, false), cofactor(b, false));
    Lit high = low == kNoLit ? kNoLit : conjoin(cofactor(a, true), cofactor(b, true));
    if (high == kNoLit)
        return kNoLit;
    Lit result = vertex(level, low, high);
    remembered(a, b) = {a, b, result};
    return result;
}

} // namespace kernel
