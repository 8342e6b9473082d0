// What the shape of a formula says about its variables: polarities, dependents and supports.
#include "graph.hpp"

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
