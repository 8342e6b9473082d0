// The signatures of a netlist, and the observability care sets that flipping a node in them shows.
#include "mapping/netlist.hpp"
#include "simulate/simd.hpp"

namespace kernel {

// Computes some words of a node's signature, from the `changes_` of its fanins if asked. Says whether they
// differ from the present ones.
bool Netlist::evaluate(Node node, Word* out, size_t first_word, size_t words, bool with_changes) {
    const Entry& entry = entries_[node];
    const Program& program = entry.program;
    steps_.resize(std::max(steps_.size(), program.steps.size() * words));
    auto operand = [&](Lit lit) -> const Word* {
        if (node_of(lit) >= Program::kFirstStep)
            return &steps_[(node_of(lit) - Program::kFirstStep) * words];
        Node fanin = node_of(lit) ? entry.fanins[node_of(lit) - 1] : 0;
        return with_changes && rows_.has(fanin) ? &changes_[rows_[fanin] * words_]
                                                : value(fanin) + first_word;
    };
    auto conjoin = [&](Word* result, Lit a, Lit b, const Word* old) {
        return simd::path->conjoin(result, operand(a), sign_mask(a), operand(b), sign_mask(b), old, words);
    };
    // The last step gives the root, unless that is negated or no step at all.
    size_t count = program.steps.size();
    bool ends_in_root = count && program.root == lit_of(static_cast<Node>(Program::kFirstStep + count - 1));
    for (size_t step = 0; step + ends_in_root < count; ++step)
        conjoin(&steps_[step * words], program.steps[step].first, program.steps[step].second, nullptr);
    work::spend(10 + (count + !ends_in_root) * (10 + words / 3));
    auto [a, b] = ends_in_root ? program.steps.back() : std::pair{program.root, program.root};
    return conjoin(out, a, b, value(node) + first_word);
}

void Netlist::simulate(size_t first_word, size_t last_word) {
    if (sample_words_ != sample_->words()) {
        sample_words_ = sample_->words();
        words_ = (sample_words_ + kBlock - 1) / kBlock * kBlock;
        values_.assign(size() * words_, 0);
        std::fill_n(&values_[words_], words_, ~Word{0});
        relevant_.assign(words_, 0);
        first_word = 0;
        last_word = sample_words_;
    }
    size_t words = last_word - first_word;
    for (Node input = 0; input < sample_->inputs(); ++input)
        std::copy_n(sample_->column(input) + first_word, words,
                    &values_[(kFirstInput + input) * words_ + first_word]);
    // The padding is simulated too, as inputs that are all 0, but it is never relevant.
    size_t padded = last_word == sample_words_ ? words_ - first_word : words;
    for (const Nodes& nodes : {ordered(), ports_, fixed_})
        for (Node node : nodes)
            evaluate(node, &values_[node * words_ + first_word], first_word, padded, false);
    std::fill_n(&relevant_[first_word], words, 0);
    for (Lit lit : relevance_)
        for (size_t k = first_word; k < last_word; ++k)
            relevant_[k] |= value(node_of(lit))[k] ^ sign_mask(lit);
    work::spend((sample_->inputs() + relevance_.size()) * (5 + words / 2));
}

void Netlist::observe_change(Node node, const Word* changed, bool is_edge) {
    Lit watch = is_edge ? kTrue : entries_[node].watch;
    if (watch == kNoLit)
        return;
    const Word* where = relevant_.data();
    if (watch != kTrue) {
        steps_.resize(std::max(steps_.size(), words_));
        simd::path->conjoin(steps_.data(), value(node_of(watch)), sign_mask(watch), where, 0, nullptr,
                            words_);
        where = steps_.data();
    }
    simd::path->add_difference(care_.data(), changed, value(node), where, words_);
    work::spend(10 + words_ / 2);
}

// Simulates what is above `node` as it would be if that had the signature in the first row of `changes_`.
// Once `reach` nodes have changed, any further change counts as harm and is not followed.
void Netlist::propagate(Node node, size_t reach, bool observe) {
    rows_.reset(size());
    scheduled_.reset(size());
    changed_.clear();
    agenda_.clear();
    auto note = [&](Node changed) {
        // A node with no reader, such as a design's port, is left to its own watch.
        bool is_edge = changed_.size() >= reach && !entries_[changed].fanouts.empty();
        if (observe)
            observe_change(changed, &changes_[changed_.size() * words_], is_edge);
        if (is_edge)
            return;
        rows_.set(changed, static_cast<std::uint32_t>(changed_.size()));
        changed_.push_back(changed);
        for (Node reader : entries_[changed].fanouts) {
            if (scheduled_.add(reader)) {
                agenda_.push_back(~order(reader));
                std::push_heap(agenda_.begin(), agenda_.end());
            }
        }
    };
    note(node);
    while (!agenda_.empty()) {
        std::pop_heap(agenda_.begin(), agenda_.end());
        auto reader = static_cast<Node>(~agenda_.back());
        agenda_.pop_back();
        changes_.resize(std::max(changes_.size(), (changed_.size() + 1) * words_));
        if (evaluate(reader, &changes_[changed_.size() * words_], 0, words_, true))
            note(reader);
        work::spend(30);
    }
}

const Word* Netlist::care(Node node, size_t reach) {
    changes_.resize(std::max(changes_.size(), words_));
    care_.assign(words_, 0);
    for (size_t k = 0; k < words_; ++k)
        changes_[k] = value(node)[k] ^ relevant_[k];
    work::spend(50 + words_);
    propagate(node, std::max<size_t>(reach, 1), true);
    return care_.data();
}

const Nodes& Netlist::effects(Node node, Node other) {
    changes_.resize(std::max(changes_.size(), words_));
    Word differs = 0;
    for (size_t k = 0; k < words_; ++k) {
        Word flips = (value(node)[k] ^ value(other)[k]) & relevant_[k];
        changes_[k] = value(node)[k] ^ flips;
        differs |= flips;
    }
    work::spend(20 + words_);
    changed_.clear();
    if (differs)
        propagate(node, size(), false);
    return changed_;
}

} // namespace kernel
