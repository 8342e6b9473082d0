#include "graph/graph.hpp"

#include <new>
#include <stdexcept>

namespace kernel {

// A literal has 32 bits, and `kNoLit` is none.
constexpr size_t kMostNodes = (size_t{1} << 31) - 1;

Aig::Aig(Lits lefts, Lits rights) : left(std::move(lefts)), right(std::move(rights)) {
    if (left.empty() || left.size() != right.size() || left.size() > kMostNodes)
        throw std::invalid_argument("the fanins are not those of a graph");
    for (Node node = 0; node < size(); ++node) {
        Node a = node_of(left[node]), b = node_of(right[node]);
        if ((left[node] || right[node]) && !(0 < a && a < b && b < node))
            throw std::invalid_argument("the fanins are not those of a graph");
    }
}

Node Aig::append(Lit a, Lit b) {
    if (size() == kMostNodes)
        throw std::bad_alloc();
    if (left.size() == left.capacity() || right.size() == right.capacity()) {
        // Neither grows unless both can.
        left.reserve(2 * size());
        right.reserve(2 * size());
    }
    left.push_back(a);
    right.push_back(b);
    return static_cast<Node>(size() - 1);
}

Lit Aig::add_input() { return lit_of(append(0, 0)); }

static Word hash(Lit a, Lit b) { return mix(Word{a} << 32 | b); }

Node& Aig::bucket(Lit a, Lit b) {
    return table_.find(hash(a, b), [&](Node node) { return left[node] == a && right[node] == b; });
}

void Aig::reserve_bucket() {
    // So many gates ahead, a slot has arrived from memory by the time it is needed.
    constexpr size_t kAhead = 16;
    if (table_.has_room_for(size() + 1))
        return;
    table_.reset(size() + size() / 2 + 1);
    for (Node node = 1; node < size(); ++node) {
        if (node + kAhead < size())
            table_.prefetch(hash(left[node + kAhead], right[node + kAhead]));
        if (is_gate(node))
            bucket(left[node], right[node]) = node;
    }
}

Lit Aig::and_(Lit a, Lit b) {
    if (Lit folded = fold_and(a, b); folded != kNoLit)
        return folded;
    work::spend(30);
    reserve_bucket();
    Node& node = bucket(a, b);
    if (!node)
        node = append(a, b);
    return lit_of(node);
}

std::optional<Lit> Aig::find(Lit a, Lit b) {
    reserve_bucket();
    Node node = bucket(std::min(a, b), std::max(a, b));
    return node ? std::optional(lit_of(node)) : std::nullopt;
}

Lit Aig::xor_(Lit a, Lit b) {
    Lit p = lit_of(node_of(a)), q = lit_of(node_of(b));
    Lit both = and_(p, q), neither = and_(negate(p), negate(q));
    return with_sign_of(a ^ b, and_(negate(both), negate(neither)));
}

Lit Aig::mux(Lit select, Lit then, Lit otherwise) {
    if (then == otherwise)
        return then;
    if (then == negate(otherwise))
        return xor_(select, otherwise);
    if (then == kTrue || then == select)
        return or_(select, otherwise);
    if (otherwise == kTrue || otherwise == negate(select))
        return or_(negate(select), then);
    Lit high = and_(select, then), low = and_(negate(select), otherwise);
    return or_(high, low);
}

Lit Aig::all(Lits lits) {
    for (size_t count = lits.size(); count > 1; count = (count + 1) / 2)
        for (size_t k = 0; k < count; k += 2)
            lits[k / 2] = k + 1 < count ? and_(lits[k], lits[k + 1]) : lits[k];
    return lits.empty() ? kTrue : lits[0];
}

Lit Aig::any(Lits lits) {
    for (Lit& lit : lits)
        lit = negate(lit);
    return negate(all(std::move(lits)));
}

Nodes Aig::cone(const Lits& roots, const std::function<bool(Node)>& stop) const {
    Nodes gates;
    Node top = 0;
    seen_.reset(size());
    auto enter = [&](Node node) {
        if (is_gate(node) && seen_.add(node) && !(stop && stop(node))) {
            seen_[node] = 1;
            gates.push_back(node);
            top = std::max(top, node);
        }
    };
    for (Lit root : roots)
        enter(node_of(root));
    for (size_t k = 0; k < gates.size(); ++k) {
        enter(node_of(left[gates[k]]));
        enter(node_of(right[gates[k]]));
    }
    work::spend(100 + 25 * gates.size());
    // A comparison costs as much as looking at a few marks, and sorting takes a dozen for each gate.
    if (32 * gates.size() <= top) {
        std::sort(gates.begin(), gates.end());
        return gates;
    }
    gates.clear();
    for (Node node = 1; node <= top; ++node)
        if (seen_.get(node, 0))
            gates.push_back(node);
    return gates;
}

Lits Aig::support(const Lits& roots) const {
    Lits inputs;
    Nodes gates = cone(roots);
    auto look = [&](Lit lit) {
        if (lit > kTrue && seen_.add(node_of(lit)))
            inputs.push_back(lit_of(node_of(lit)));
    };
    std::for_each(roots.begin(), roots.end(), look);
    for (Node gate : gates) {
        look(left[gate]);
        look(right[gate]);
    }
    std::sort(inputs.begin(), inputs.end());
    return inputs;
}

size_t Aig::depth(const Lits& roots) const {
    images_.reset(size());
    std::uint32_t deepest = 0;
    for (Node gate : cone(roots)) {
        auto level = 1 + std::max(images_.get(node_of(left[gate]), 0), images_.get(node_of(right[gate]), 0));
        images_.set(gate, level);
        deepest = std::max(deepest, level);
    }
    return deepest;
}

Lits Aig::conjuncts(Lit root) const {
    Lits leaves, stack;
    leaves.reserve(8);
    stack.reserve(8);
    stack.push_back(root);
    seen_.reset(size());
    while (!stack.empty()) {
        Lit lit = stack.back();
        stack.pop_back();
        Node node = node_of(lit);
        std::uint32_t polarities = seen_.get(node, 0), polarity = is_negated(lit) ? 2 : 1;
        if (lit == kTrue || (polarities & polarity))
            continue;
        seen_.set(node, polarities | polarity);
        if (is_negated(lit) || !is_gate(node))
            leaves.push_back(lit);
        else
            stack.insert(stack.end(), {right[node], left[node]});
    }
    work::spend(60 + 30 * leaves.size());
    return leaves;
}

std::optional<Mux> Aig::as_mux(Lit lit) const {
    Lit a = left[node_of(lit)], b = right[node_of(lit)];
    if (!is_negated(a) || !is_negated(b) || !is_gate(node_of(a)) || !is_gate(node_of(b)))
        return std::nullopt;
    Lit p = left[node_of(a)], q = right[node_of(a)], r = left[node_of(b)], s = right[node_of(b)];
    for (auto [select, then] : {std::pair{p, q}, std::pair{q, p}})
        if (negate(select) == r || negate(select) == s) {
            Lit otherwise = negate(select) == s ? r : s;
            return Mux{select, with_sign_of(lit, negate(then)), with_sign_of(lit, negate(otherwise))};
        }
    return std::nullopt;
}

// Whether the graph has no gate yet, and the leaves go to distinct inputs.
bool Aig::is_renaming(const Mapping& leaves) const {
    if (size() != leaves.size() + 1)
        return false;
    Row is_taken(size());
    for (auto [leaf, value] : leaves) {
        if (value <= kTrue || is_gate(node_of(value)) || is_taken[node_of(value)])
            return false;
        is_taken[node_of(value)] = true;
    }
    return true;
}

Lits Aig::rebuild(const Aig& source, const Lits& roots, const Mapping& leaves, bool keep_inputs) {
    NodeMap& images = source.images_;
    images.reset(source.size());
    for (auto [leaf, value] : leaves)
        images.set(node_of(leaf), value);
    images.set(0, kFalse);
    auto image = [&](Lit lit) {
        if (images.has(node_of(lit)))
            return with_sign_of(lit, images[node_of(lit)]);
        if (!keep_inputs)
            throw std::invalid_argument("the logic to copy reads an input that is not among its leaves");
        return lit;
    };
    // Under new names for its inputs, no two gates of a graph become one.
    bool needs_no_hashing = !keep_inputs && is_renaming(leaves);
    if (needs_no_hashing)
        table_ = {};
    for (Node gate : source.cone(roots, [&](Node node) { return images.has(node); })) {
        Lit a = source.left[gate], b = source.right[gate];
        if (needs_no_hashing)
            images.set(gate, lit_of(append(std::min(image(a), image(b)), std::max(image(a), image(b)))));
        else if (!keep_inputs || images.has(node_of(a)) || images.has(node_of(b)))
            images.set(gate, and_(image(a), image(b)));
    }
    Lits result(roots.size());
    std::transform(roots.begin(), roots.end(), result.begin(), image);
    work::spend(40 * (leaves.size() + roots.size()));
    return result;
}

Lits Aig::copy_from(const Aig& source, const Lits& roots, const Mapping& leaves) {
    return rebuild(source, roots, leaves, false);
}

Lits Aig::substitute(const Lits& roots, const Mapping& values) { return rebuild(*this, roots, values, true); }

std::optional<Lits> Aig::resolve(const Lits& roots, const Mapping& definitions) {
    constexpr Lit kEntered = kNoLit;
    NodeMap& defined = seen_;
    defined.reset(size());
    images_.reset(size());
    for (auto [input, value] : definitions)
        defined.set(node_of(input), value);
    auto is_done = [&](Lit lit) { return images_.get(node_of(lit), kEntered) != kEntered; };
    auto image = [&](Lit lit) { return with_sign_of(lit, images_[node_of(lit)]); };
    Lits stack(roots.rbegin(), roots.rend());
    while (!stack.empty()) {
        Node node = node_of(stack.back());
        work::spend(10);
        if (is_done(stack.back())) {
            stack.pop_back();
        } else if (!is_gate(node) && !defined.has(node)) {
            images_.set(node, lit_of(node));
        } else {
            Lit a = is_gate(node) ? left[node] : defined[node], b = is_gate(node) ? right[node] : a;
            if (is_done(a) && is_done(b))
                images_.set(node, and_(image(a), image(b)));
            else if (images_.add(node, kEntered))
                stack.insert(stack.end(), {b, a});
            else
                return std::nullopt;
        }
    }
    Lits result(roots.size());
    std::transform(roots.begin(), roots.end(), result.begin(), image);
    return result;
}

} // namespace kernel
