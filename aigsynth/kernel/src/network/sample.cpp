#include "network/sample.hpp"

#include "simulate/simulate.hpp"

#include <numeric>
#include <stdexcept>

namespace kernel {

// A signature over this many inputs takes 128 KiB, and every node has one.
constexpr size_t kMostCompleteInputs = 20;
// One cache line.
constexpr size_t kFirstWords = 8;
// A counterexample and its neighbours. It divides 64, so that they share a word.
constexpr size_t kCopies = 8;

Sample::Sample(size_t inputs, bool complete, size_t most_words, Word seed)
    : is_complete_(complete), most_words_(most_words), columns_(inputs), random_(seed) {
    if (!most_words || (complete && inputs > kMostCompleteInputs))
        throw std::invalid_argument("a sample of that size is not possible");
    if (!complete) {
        grow(std::min(kFirstWords, most_words));
        next_ = 64 * words_;
        return;
    }
    // In random order, any one word tells most pairs of signatures apart.
    Nodes patterns(std::max<size_t>(64, size_t{1} << inputs));
    std::iota(patterns.begin(), patterns.end(), 0);
    random_.shuffle(patterns);
    words_ = patterns.size() / 64;
    for (size_t input = 0; input < inputs; ++input) {
        columns_[input].resize(words_);
        for (size_t k = 0; k < patterns.size(); ++k)
            columns_[input][k / 64] |= Word{(patterns[k] >> input) & 1} << (k % 64);
    }
    work::spend(patterns.size() * inputs);
}

std::vector<Word*> Sample::columns_from(size_t word) {
    std::vector<Word*> starts;
    for (std::vector<Word>& column : columns_)
        starts.push_back(&column[word]);
    return starts;
}

void Sample::grow(size_t words) {
    for (std::vector<Word>& column : columns_)
        column.resize(words);
    fill_randomly(columns_from(words_), words - words_, random_);
    words_ = words;
}

void Sample::keep(const Word* wanted) {
    Nodes patterns;
    for (Node k = 0; k < 64 * words_ && is_complete_; ++k)
        if ((wanted[k / 64] >> (k % 64)) & 1)
            patterns.push_back(k);
    if (patterns.empty())
        return;
    words_ = (patterns.size() + 63) / 64;
    patterns.resize(64 * words_, patterns[0]);
    for (std::vector<Word>& column : columns_) {
        std::vector<Word> kept(words_);
        for (size_t k = 0; k < patterns.size(); ++k)
            kept[k / 64] |= ((column[patterns[k] / 64] >> (patterns[k] % 64)) & 1) << (k % 64);
        column = std::move(kept);
    }
    work::spend(patterns.size() * inputs());
}

size_t Sample::add(const Row& row) {
    if (row.size() != inputs() || is_complete_)
        throw std::invalid_argument(
            "a counterexample needs an incomplete sample, and a value for each input");
    if (next_ == 64 * most_words_)
        next_ = 0;
    if (next_ == 64 * words_)
        grow(std::min(most_words_, words_ + std::max(kFirstWords, words_ / 2 / kFirstWords * kFirstWords)));
    put_with_neighbours(columns_from(0), row, next_, kCopies, random_);
    next_ += kCopies;
    return (next_ - 1) / 64;
}

} // namespace kernel
