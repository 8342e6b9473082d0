#include "optimize/rewrite.hpp"

#include "optimize/cuts.hpp"

namespace kernel {
namespace {

constexpr Node kUnaffordable = 1000;

// Gates are copied in order, and each copy may be replaced at once, before anything reads it. So no node
// ever changes. `uses_` counts a node's readers that are in use, and the readers that are still to be copied.
class Rewriter {
public:
    explicit Rewriter(const Logic& circuit)
        : circuit_(circuit), copy_(circuit), aig_(copy_.aig()), cuts_(aig_) {}

    Logic run() {
        const Aig& old = *circuit_.aig;
        Nodes gates = old.cone(circuit_.roots), readers = count_readers(old, gates, circuit_.roots);
        Nodes latest(old.size(), static_cast<Node>(old.depth(circuit_.roots)));
        for (auto gate = gates.rbegin(); gate != gates.rend(); ++gate)
            for (Lit fanin : {old.left[*gate], old.right[*gate]})
                latest[node_of(fanin)] = std::min(latest[node_of(fanin)], latest[*gate] - 1);
        for (Node gate : gates) {
            Lit a = copy_.image(old.left[gate]), b = copy_.image(old.right[gate]), lit = copy_.and_(a, b);
            use(lit, readers[gate]);
            release(a, 1);
            release(b, 1);
            if (aig_.is_gate(node_of(lit)) && uses_[node_of(lit)] == readers[gate])
                lit = with_sign_of(lit, improve(node_of(lit), latest[gate]));
            copy_.set_image(gate, lit);
        }
        return copy_.result(circuit_.roots);
    }

private:
    // The cheapest way to get a function of the leaves. `lit` is its gate, if that exists.
    struct Plan {
        Node cost = kUnaffordable, level = 0;
        Lit lit = kNoLit;
        const Split* split = nullptr;
    };

    // These return how many gates have come into use, or gone out of it.
    Node use(Lit lit, Node times) {
        uses_.resize(aig_.size());
        return spread(lit, times, [&](Node node, Node by) { return (uses_[node] += by) == by; });
    }
    Node release(Lit lit, Node times) {
        return spread(lit, times, [&](Node node, Node by) { return (uses_[node] -= by) == 0; });
    }
    template <class Crosses> Node spread(Lit lit, Node times, Crosses crosses) {
        Node gates = 0;
        for (stack_.assign(1, node_of(lit)); !stack_.empty(); times = 1) {
            Node node = stack_.back();
            stack_.pop_back();
            if (aig_.is_gate(node) && crosses(node, times)) {
                stack_.push_back(node_of(aig_.left[node]));
                stack_.push_back(node_of(aig_.right[node]));
                ++gates;
            }
        }
        work::spend(10 + 10 * gates);
        return gates;
    }

    // The literal that takes over the uses of `root`.
    Lit improve(Node root, Node latest) {
        root_ = root;
        Node readers = uses_[root];
        std::optional<Cut> best;
        int most_gain = -1;
        auto [first, last] = cuts_.of(root);
        for (const Cut* cut = first; cut + 1 != last; ++cut) {
            int freed = static_cast<int>(take_out(*cut, readers));
            Plan found = plan(cut->table);
            int gain = freed - static_cast<int>(found.cost);
            if (found.cost < kUnaffordable && gain > most_gain && found.level <= latest) {
                best = *cut;
                most_gain = gain;
            }
            put_in(*cut, lit_of(root), readers);
        }
        if (!best)
            return lit_of(root);
        take_out(*best, readers);
        Lit replacement = build(best->table);
        put_in(*best, replacement, readers);
        return replacement;
    }

    // Releases the gates above the cut that only the root needs, and starts the plans for that cut.
    Node take_out(const Cut& cut, Node readers) {
        plans_.clear();
        planned_.reset(size_t{1} << 16);
        remember(0, {0, 0, kFalse});
        for (size_t k = 0; k < cut.size; ++k) {
            use(lit_of(cut.leaves[k]), 1);
            remember(kLeafTables[k], {0, copy_.level(lit_of(cut.leaves[k])), lit_of(cut.leaves[k])});
        }
        return release(lit_of(root_), readers);
    }

    void put_in(const Cut& cut, Lit lit, Node readers) {
        use(lit, readers);
        for (size_t k = 0; k < cut.size; ++k)
            release(lit_of(cut.leaves[k]), 1);
    }

    void remember(CutTable table, Plan found) {
        planned_.set(table, static_cast<Node>(plans_.size()));
        plans_.push_back(found);
        if (!found.split && found.lit != kNoLit) {
            planned_.set(static_cast<CutTable>(~table), static_cast<Node>(plans_.size()));
            plans_.push_back({0, found.level, negate(found.lit)});
        }
    }

    Plan plan(CutTable table) {
        if (planned_.has(table))
            return plans_[planned_[table]];
        Plan best;
        for (const Split& split : splits(table)) {
            Plan a = plan(split.a), b = plan(split.b);
            Plan both{a.cost + b.cost + 1, 1 + std::max(a.level, b.level), kNoLit, &split};
            std::optional<Lit> gate =
                a.lit == kNoLit || b.lit == kNoLit ? std::nullopt : aig_.find(a.lit, b.lit);
            if (gate) {
                both.lit = *gate ^ split.is_negated;
                both.cost = node_of(*gate) == root_ ? kUnaffordable : uses_[node_of(*gate)] ? 0 : both.cost;
            }
            if (std::pair(both.cost, both.level) < std::pair(best.cost, best.level))
                best = both;
            work::spend(40);
        }
        remember(table, best);
        return best;
    }

    Lit build(CutTable table) {
        Plan chosen = plan(table);
        if (chosen.lit != kNoLit)
            return chosen.lit;
        Lit a = build(chosen.split->a), b = build(chosen.split->b), both = copy_.and_(a, b);
        uses_.resize(aig_.size());
        return both ^ chosen.split->is_negated;
    }

    const Logic& circuit_;
    Copy copy_;
    Aig& aig_;
    Cuts cuts_;
    Nodes uses_, stack_;
    Node root_ = 0;
    NodeMap planned_;
    std::vector<Plan> plans_;
};

} // namespace

Logic rewrite(const Logic& circuit) { return Rewriter(circuit).run(); }

} // namespace kernel
