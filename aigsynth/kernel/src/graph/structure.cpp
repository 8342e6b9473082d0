// What the shape of a formula says about its variables: polarities, dependents, neighbours and supports.
#include "graph/graph.hpp"

namespace kernel {

Lits reached(const Aig& aig, const Lits& roots, const Mapping& definitions) {
    Lits through(definitions.empty() ? 0 : aig.size(), kNoLit), inputs, stack = roots;
    for (auto [input, value] : definitions)
        through[node_of(input)] = value;
    Row seen(2 * aig.size());
    while (!stack.empty()) {
        Lit lit = stack.back();
        stack.pop_back();
        if (seen[lit])
            continue;
        seen[lit] = true;
        work::spend(20);
        Node node = node_of(lit);
        if (aig.is_gate(node)) {
            stack.insert(stack.end(),
                         {with_sign_of(lit, aig.left[node]), with_sign_of(lit, aig.right[node])});
            continue;
        }
        inputs.push_back(lit);
        if (!through.empty() && through[node] != kNoLit)
            stack.push_back(with_sign_of(lit, through[node]));
    }
    return inputs;
}

Nodes dependents(const Aig& aig, const Lits& roots, const Lits& variables) {
    Nodes found;
    Row depends(aig.size());
    for (Lit variable : variables) {
        found.push_back(node_of(variable));
        depends[node_of(variable)] = true;
    }
    for (Node gate : aig.cone(roots))
        if (depends[node_of(aig.left[gate])] || depends[node_of(aig.right[gate])]) {
            found.push_back(gate);
            depends[gate] = true;
        }
    work::spend(50 * found.size());
    return found;
}

std::vector<Lits> partners(const Aig& aig, Lit formula, const Lits& outputs, size_t count) {
    // A breadth-first search stops after so many nodes, and leaves a node by as many edges at most.
    constexpr size_t kReach = 60;
    std::vector<Nodes> edges(aig.size());
    for (Node gate : aig.cone(aig.conjuncts(formula)))
        for (Node fanin : {node_of(aig.left[gate]), node_of(aig.right[gate])}) {
            edges[gate].push_back(fanin);
            if (edges[fanin].size() < kReach)
                edges[fanin].push_back(gate);
            work::spend(50);
        }
    Row is_output(aig.size());
    for (Lit y : outputs)
        is_output[node_of(y)] = true;
    std::vector<Lits> result;
    NodeMap seen;
    for (Lit y : outputs) {
        Lits& found = result.emplace_back();
        Nodes layer{node_of(y)}, fresh;
        size_t visited = 1;
        seen.reset(aig.size());
        seen.add(node_of(y));
        while (!layer.empty() && found.size() < count && visited < kReach) {
            fresh.clear();
            for (Node node : layer)
                std::copy_if(edges[node].begin(), edges[node].end(), std::back_inserter(fresh),
                             [&](Node other) { return seen.add(other); });
            std::sort(fresh.begin(), fresh.end());
            visited += fresh.size();
            layer.clear();
            for (Node node : fresh)
                if (aig.is_gate(node) || is_output[node])
                    layer.push_back(node);
                else if (found.size() < count)
                    found.push_back(lit_of(node));
        }
        work::spend(200 + 30 * visited);
    }
    return result;
}

Lits narrowest_first(const Aig& aig, const Lits& parts, const Lits& variables) {
    Supports supports(aig, parts, variables);
    std::vector<std::pair<size_t, Node>> by_width;
    for (Lit part : parts)
        by_width.emplace_back(supports.count(node_of(part)), node_of(part));
    sort_unique(by_width);
    Lits order;
    std::vector<Word> placed((variables.size() + 63) / 64);
    for (auto [width, node] : by_width) {
        std::vector<Word> mask = supports.mask(node);
        for (size_t k = 0; k < mask.size(); ++k) {
            for (Word fresh = mask[k] & ~placed[k]; fresh; fresh &= fresh - 1)
                order.push_back(variables[64 * k + __builtin_ctzll(fresh)]);
            placed[k] |= mask[k];
        }
        work::spend(100 + 2 * mask.size());
    }
    for (size_t k = 0; k < variables.size(); ++k)
        if (!((placed[k / 64] >> (k % 64)) & 1))
            order.push_back(variables[k]);
    return order;
}

Supports::Supports(const Aig& aig, const Lits& roots, const Lits& variables)
    : variables_(variables.size()), gates_(aig.cone(roots)), spans_(aig.size()) {
    for (size_t k = 0; k < variables.size(); ++k) {
        auto first = static_cast<std::uint32_t>(k / 64);
        spans_[node_of(variables[k])] = {words_.size(), first, first + 1};
        words_.push_back(Word{1} << (k % 64));
    }
    for (Node gate : gates_)
        spans_[gate] = join(spans_[node_of(aig.left[gate])], spans_[node_of(aig.right[gate])]);
    work::spend(4 * spans_.size() + 15 * gates_.size() + 4 * words_.size());
}

Supports::Span Supports::join(Span a, Span b) {
    if (a.first == a.last)
        return b;
    if (b.first == b.last || a.offset == b.offset)
        return a;
    Span both{words_.size(), std::min(a.first, b.first), std::max(a.last, b.last)};
    words_.resize(both.offset + both.last - both.first);
    for (Span part : {a, b})
        for (size_t k = part.first; k < part.last; ++k)
            words_[both.offset + k - both.first] |= words_[part.offset + k - part.first];
    // Near the top of a formula most gates add nothing to one of their fanins, and can share its words.
    for (Span part : {a, b})
        if (part.first == both.first && part.last == both.last &&
            std::equal(words_.data() + both.offset, words_.data() + words_.size(), &words_[part.offset])) {
            words_.resize(both.offset);
            return part;
        }
    return both;
}

std::vector<Word> Supports::mask(Node node) const {
    Span span = spans_[node];
    std::vector<Word> words(span.last);
    std::copy_n(words_.data() + span.offset, span.last - span.first, words.data() + span.first);
    return words;
}

size_t Supports::count(Node node) const {
    size_t ones = 0;
    for (size_t k = 0; k < spans_[node].last - spans_[node].first; ++k)
        ones += count_ones(words_[spans_[node].offset + k]);
    return ones;
}

// All 64 variables of a word are counted at once, in binary: planes[p] holds bit p of each count.
std::vector<size_t> Supports::gate_counts() const {
    constexpr size_t kPlanes = 32;
    std::vector<Word> planes(kPlanes * (variables_ / 64 + 1));
    for (Node gate : gates_) {
        Span span = spans_[gate];
        for (size_t k = span.first; k < span.last; ++k) {
            Word carry = words_[span.offset + k - span.first];
            for (Word* plane = &planes[kPlanes * k]; carry; ++plane) {
                *plane ^= carry;
                carry &= ~*plane;
            }
        }
        work::spend(5 + 10 * (span.last - span.first));
    }
    std::vector<size_t> counts(variables_);
    for (size_t k = 0; k < variables_; ++k)
        for (size_t plane = 0; plane < kPlanes; ++plane)
            counts[k] |= ((planes[kPlanes * (k / 64) + plane] >> (k % 64)) & 1) << plane;
    return counts;
}

} // namespace kernel
