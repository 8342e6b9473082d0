// The inputs under which the optimizer simulates.
//
// A complete sample has all there are, and simulation is then proof. Any other starts at random and takes
// in each counterexample, so that the same wrong guess is not made twice.
#pragma once

#include "base.hpp"

namespace kernel {

class Sample {
public:
    // An incomplete sample grows to `most_words` words, and then replaces its oldest patterns.
    Sample(size_t inputs, bool complete, size_t most_words, Word seed);

    bool is_complete() const { return is_complete_; }
    size_t inputs() const { return columns_.size(); }
    size_t words() const { return words_; }
    const Word* column(size_t input) const { return columns_[input].data(); }
    // Takes in a value of the inputs and some neighbours of it. Returns the word that holds them.
    size_t add(const Row& row);
    // Drops from a complete sample the patterns that are not in `wanted`, under which nothing may matter.
    void keep(const Word* wanted);

private:
    void grow(size_t words);
    std::vector<Word*> columns_from(size_t word);

    bool is_complete_;
    size_t most_words_, words_ = 0, next_ = 0;
    std::vector<std::vector<Word>> columns_;
    Random random_;
};

} // namespace kernel
