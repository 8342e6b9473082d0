// The signatures of a network, and the observability care sets that flipping a node in them shows.
#include "network/network.hpp"
#include "simulate/simd.hpp"

namespace kernel {

// Computes some words of a node's signature from those that `of` gives for its fanins. Says whether they
// differ from the present ones.
template <class Signature>
bool Network::compute(Node node, Word* out, size_t first_word, size_t words, Signature of) {
    const Word* old = value(node) + first_word;
    if (!is_cell(node)) {
        Lit a = left[node], b = right[node];
        return simd::path->conjoin(out, of(node_of(a)) + first_word, sign_mask(a),
                                   of(node_of(b)) + first_word, sign_mask(b), old, words);
    }
    const Instance& instance = instances[node];
    const auto& [steps, root] = instance.program;
    steps_.resize(std::max(steps_.size(), steps.size() * words));
    auto operand = [&](Lit lit) -> const Word* {
        if (node_of(lit) >= Program::kFirstStep)
            return &steps_[(node_of(lit) - Program::kFirstStep) * words];
        return of(node_of(lit) ? instance.fanins[node_of(lit) - 1] : 0) + first_word;
    };
    auto conjoin = [&](Word* result, std::pair<Lit, Lit> step, const Word* before) {
        auto [a, b] = step;
        return simd::path->conjoin(result, operand(a), sign_mask(a), operand(b), sign_mask(b), before, words);
    };
    // The last step gives the root, unless that is negated or no step at all.
    bool ends_in_root =
        !steps.empty() && root == lit_of(static_cast<Node>(Program::kFirstStep + steps.size() - 1));
    size_t inner_steps = steps.size() - ends_in_root;
    for (size_t k = 0; k < inner_steps; ++k)
        conjoin(&steps_[k * words], steps[k], nullptr);
    work::spend(10 + inner_steps * (10 + words / 3));
    return conjoin(out, ends_in_root ? steps.back() : std::pair{root, root}, old);
}

// Recomputes some words of a signature, and says whether they changed.
bool Network::evaluate(Node node, size_t first_word, size_t words) {
    work::spend(10 + words / 3);
    return compute(node, &values_[node * stride_ + first_word], first_word, words,
                   [&](Node fanin) { return value(fanin); });
}

void Network::simulate(size_t first_word, size_t last_word) {
    if (words_ != sample_->words()) {
        // With an odd number of cache lines between them, signatures do not compete for the same sets.
        stride_ = has_cells() ? (sample_->words() + kBlock - 1) / kBlock * kBlock : sample_->words();
        stride_ += stride_ % 16 ? 0 : 8;
        values_.assign(size() * stride_, 0);
        if (has_cells())
            std::fill_n(&values_[one_ * stride_], stride_, ~Word{0});
        first_word = 0;
        last_word = words_ = sample_->words();
        work::spend(values_.size());
    }
    size_t words = last_word - first_word;
    for (Node node = 1; node <= inputs(); ++node)
        std::copy_n(sample_->column(node - 1) + first_word, words, &values_[node * stride_ + first_word]);
    for (Node node : ordered())
        evaluate(node, first_word, words);
    for (Node port : ports)
        evaluate(port, first_word, words);
    for (Node node = first_fixed_; node < last_fixed_; ++node)
        evaluate(node, first_word, words);
    relevant_.resize(words_);
    std::fill_n(&relevant_[first_word], words, is_relation_ ? ~Word{0} : 0);
    for (Lit lit : conjuncts)
        for (size_t k = first_word; k < last_word; ++k)
            relevant_[k] &= value(node_of(lit))[k] ^ sign_mask(lit);
    for (size_t port = 0; port < ports.size() && !is_relation_; ++port)
        for (size_t k = first_word; k < last_word; ++k)
            relevant_[k] |= value(node_of(watch[ports[port]]))[k] ^ sign_mask(watch[ports[port]]);
    work::spend((inputs() + conjuncts.size() + ports.size()) * (5 + words / 2));
}

bool Network::is_all_relevant() const {
    return std::all_of(relevant_.begin(), relevant_.end(), [](Word word) { return !~word; });
}

void Network::focus(Node node, size_t limit) {
    Nodes& nodes = region_.nodes;
    nodes.clear();
    in_region_.reset(size());
    in_region_.add(node);
    schedule_fanouts(node, in_region_, true);
    while (!agenda_.empty() && nodes.size() < limit) {
        nodes.push_back(agenda_.pop());
        schedule_fanouts(nodes.back(), in_region_, true);
    }
    region_.inner = nodes.size();
    while (!agenda_.empty())
        nodes.push_back(agenda_.pop());
    // Whatever else depends on the node reads the edge, and so lies higher than the lowest of it.
    safe_level_ = region_.inner < nodes.size() ? level[nodes[region_.inner]] : kFixedLevel;
    work::spend(50 + 15 * nodes.size());
}

// Simulates the region as it would be if `node` had the signature in row 0 of the scratch table. The
// nodes that would change are listed, and for `observe`, the patterns under which that does harm.
void Network::propagate(Node node, bool observe) {
    Word* matters = &scratch_[words_];
    std::uint32_t rows = 2;
    marks_.reset(size());
    changed_.clear();
    auto note = [&](Node changed, std::uint32_t row, bool is_edge) {
        marks_.set(changed, row);
        if (!observe || (!is_edge && watch[changed] == kNoLit))
            return;
        const Word* where = relevant();
        if (Lit lit = watch[changed]; !is_relation_ && lit != kNoLit && lit != kTrue) {
            simd::path->conjoin(matters, value(node_of(lit)), sign_mask(lit), where, 0, nullptr, words_);
            where = matters;
        }
        simd::path->add_difference(care_.data(), &scratch_[row * words_], value(changed), where, words_);
        work::spend(10 + words_ / 2);
    };
    auto signature = [&](Node fanin) {
        return marks_.has(fanin) ? &scratch_[marks_[fanin] * words_] : value(fanin);
    };
    note(node, 0, false);
    for (size_t k = 0; k < region_.nodes.size(); ++k) {
        Node reader = region_.nodes[k];
        if (!has_fanin_in(reader, marks_))
            continue;
        work::spend(12 + words_ / 3);
        if (compute(reader, &scratch_[rows * words_], 0, words_, signature)) {
            changed_.push_back(reader);
            note(reader, rows++, k >= region_.inner);
        }
    }
    work::spend(50 + 3 * region_.nodes.size() + words_);
}

const Word* Network::care(Node node) {
    scratch_.resize(std::max(scratch_.size(), (region_.nodes.size() + 2) * words_));
    care_.assign(stride_, 0);
    for (size_t k = 0; k < words_; ++k)
        scratch_[k] = ~value(node)[k];
    propagate(node, true);
    return care_.data();
}

const Nodes& Network::effects(Node node, Lit lit) {
    scratch_.resize(std::max(scratch_.size(), (region_.nodes.size() + 2) * words_));
    Word differs = 0;
    for (size_t k = 0; k < words_; ++k) {
        Word flips = (value(node)[k] ^ value(node_of(lit))[k] ^ sign_mask(lit)) & relevant_[k];
        scratch_[k] = value(node)[k] ^ flips;
        differs |= flips;
    }
    changed_.clear();
    if (differs) {
        propagate(node, false);
        changed_.insert(changed_.begin(), node);
    }
    return changed_;
}

// After an edit of `node`, whose old readers are marked, recomputes what has changed in the region.
void Network::refresh(Node node) {
    in_region_.reset(size());
    if (!is_gate(node) && evaluate(node, 0, words_))
        in_region_.add(node);
    for (size_t k = 0; k < region_.inner; ++k) {
        Node reader = region_.nodes[k];
        bool is_affected = marks_.has(reader) || has_fanin_in(reader, in_region_);
        if (is_affected && evaluate(reader, 0, words_))
            in_region_.add(reader);
    }
    work::spend(3 * region_.inner);
}

} // namespace kernel
