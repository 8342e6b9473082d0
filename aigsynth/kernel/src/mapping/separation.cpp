#include "mapping/separation.hpp"

#include <cstring>

namespace kernel {

using Block = Word __attribute__((vector_size(8 * Network::kBlock)));

// One search scans the divisors at most this often. Tabulating a support counts as two scans.
constexpr size_t kEffort = 20;

void Separation::aim(Node node, const Word* care) {
    target_ = network_.value(node);
    care_ = care;
    blocks_.clear();
    for (Node word = 0; word < network_.words(); word += Network::kBlock)
        if (std::any_of(care + word, care + word + Network::kBlock, [](Word each) { return each; }))
            blocks_.push_back(word);
    separated_.resize(network_.size());
    pairs_ = next_pair_ = 0;
    work::spend(20 + network_.words() / 2);
}

std::optional<PartialTable> Separation::tabulate(const Nodes& support, const Nodes& fixed, size_t row) {
    auto load = [](Block& block, const Word* words) { std::memcpy(&block, words, sizeof block); };
    auto is_empty = [](const Block& block) { return !(block[0] | block[1] | block[2] | block[3]); };
    size_t rows = size_t{1} << support.size();
    Block masks[64], on[64], off[64], signal;
    std::fill_n(on, rows, Block{});
    std::fill_n(off, rows, Block{});
    Word on_rows = 0, off_rows = 0;
    first_block_ = random_.below(blocks_.size());
    for (size_t done = 1; done <= blocks_.size(); ++done) {
        size_t place = first_block_ + done - 1;
        Node word = blocks_[place < blocks_.size() ? place : place - blocks_.size()];
        load(masks[0], care_ + word);
        for (size_t k = 0; k < fixed.size(); ++k) {
            load(signal, network_.value(fixed[k]) + word);
            masks[0] &= (row >> k) & 1 ? signal : ~signal;
        }
        work::spend(5);
        if (!is_empty(masks[0])) {
            for (size_t k = 0, half = 1; k < support.size(); ++k, half *= 2) {
                load(signal, network_.value(support[k]) + word);
                for (size_t low = 0; low < half; ++low) {
                    masks[low + half] = masks[low] & signal;
                    masks[low] &= ~signal;
                }
            }
            load(signal, target_ + word);
            for (size_t each = 0; each < rows; ++each) {
                on[each] |= masks[each] & signal;
                off[each] |= masks[each] & ~signal;
            }
            work::spend(5 + 3 * rows);
        }
        // Most supports fail early, so the rows are looked at after 1, 4, 16, ... blocks.
        bool is_due = count_ones(done) == 1 && (done & 0x55555555);
        if (!is_due && done < blocks_.size())
            continue;
        for (size_t each = 0; each < rows; ++each) {
            on_rows |= Word{!is_empty(on[each])} << each;
            off_rows |= Word{!is_empty(off[each])} << each;
        }
        work::spend(20 + 4 * rows);
        if (on_rows & off_rows) {
            clash_ = static_cast<size_t>(__builtin_ctzll(on_rows & off_rows));
            return std::nullopt;
        }
    }
    return PartialTable{repeated(on_rows, support.size()), repeated(off_rows, support.size())};
}

// A pattern in the row `clash_` of the support under which the node matters and has this value.
size_t Separation::witness(const Nodes& support, bool value) const {
    for (size_t place = first_block_;; place = place + 1 < blocks_.size() ? place + 1 : 0) {
        for (size_t word = blocks_[place]; word < blocks_[place] + Network::kBlock; ++word) {
            Word patterns = care_[word] & (value ? target_[word] : ~target_[word]);
            for (size_t k = 0; k < support.size() && patterns; ++k)
                patterns &= network_.value(support[k])[word] ^ sign_mask(~(clash_ >> k) & 1);
            if (patterns)
                return 64 * word + static_cast<size_t>(__builtin_ctzll(patterns));
        }
        work::spend(12);
    }
}

void Separation::add_pair(const Nodes& support) {
    size_t a = witness(support, true), b = witness(support, false), bit = next_pair_++ % 64;
    for (Node divisor : divisors) {
        const Word* value = network_.value(divisor);
        Word differs = ((value[a / 64] >> (a % 64)) ^ (value[b / 64] >> (b % 64))) & 1;
        separated_[divisor] = (separated_[divisor] & ~(Word{1} << bit)) | (differs << bit);
    }
    pairs_ |= Word{1} << bit;
    work::spend(40 + 3 * divisors.size());
}

Word Separation::open_pairs(const Nodes& support) const {
    Word open = pairs_;
    for (Node each : support)
        open &= ~separated_[each];
    return open;
}

void Separation::complete(Nodes& support, size_t slots, Node banned, const Taker& take) {
    effort_ = 0;
    extend(support, slots, banned, take);
}

bool Separation::extend(Nodes& support, size_t slots, Node banned, const Taker& take) {
    if (!open_pairs(support)) {
        effort_ += 2;
        if (std::optional<PartialTable> table = tabulate(support))
            return take(support, *table);
        add_pair(support);
    }
    if (!slots || divisors.empty())
        return false;
    // Some divisor has to tell this pair apart, and the last one all that are open.
    Word open = open_pairs(support), first = open & (~open + 1), needed = slots == 1 ? open : first;
    size_t start = random_.below(divisors.size());
    ++effort_;
    work::spend(20 + divisors.size());
    for (size_t k = start; k < start + divisors.size(); ++k) {
        Node divisor = divisors[k < divisors.size() ? k : k - divisors.size()];
        if ((needed & ~separated_[divisor]) || divisor == banned || contains(support, divisor))
            continue;
        support.push_back(divisor);
        bool is_done = extend(support, slots - 1, banned, take);
        support.pop_back();
        if (is_done || effort_ > kEffort)
            return true;
        if (slots == 1)
            needed = open_pairs(support);
    }
    return false;
}

} // namespace kernel
