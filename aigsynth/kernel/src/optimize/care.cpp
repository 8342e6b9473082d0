// The signatures of a network, and the observability care sets that flipping a node in them shows.
#include "optimize/network.hpp"
#include "simulate/simd.hpp"

namespace kernel {

// Recomputes some words of a signature, and says whether they changed.
bool Network::evaluate(Node node, size_t first_word, size_t words) {
    Word* out = &values_[node * stride_ + first_word];
    Lit a = left[node], b = right[node];
    work::spend(10 + words / 3);
    return simd::path->conjoin(out, value(node_of(a)) + first_word, sign_mask(a),
                               value(node_of(b)) + first_word, sign_mask(b), out, words);
}

void Network::simulate(size_t first_word, size_t last_word) {
    if (words_ != sample_->words()) {
        // With an odd number of cache lines between them, signatures do not compete for the same sets.
        stride_ = sample_->words() + (sample_->words() % 16 ? 0 : 8);
        values_.assign(size() * stride_, 0);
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
        Lit a = left[reader], b = right[reader];
        if (!marks_.has(node_of(a)) && !marks_.has(node_of(b)))
            continue;
        work::spend(12 + words_ / 3);
        if (simd::path->conjoin(&scratch_[rows * words_], signature(node_of(a)), sign_mask(a),
                                signature(node_of(b)), sign_mask(b), value(reader), words_)) {
            changed_.push_back(reader);
            note(reader, rows++, k >= region_.inner);
        }
    }
    work::spend(50 + 3 * region_.nodes.size() + words_);
}

const Word* Network::care(Node node) {
    scratch_.resize(std::max(scratch_.size(), (region_.nodes.size() + 2) * words_));
    care_.assign(words_, 0);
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
        bool is_affected = marks_.has(reader) || in_region_.has(node_of(left[reader])) ||
                           in_region_.has(node_of(right[reader]));
        if (is_affected && evaluate(reader, 0, words_))
            in_region_.add(reader);
    }
    work::spend(3 * region_.inner);
}

} // namespace kernel
