// Bit-parallel simulation. Bit k of a node's signature is its value under pattern k.
#pragma once

#include "graph/graph.hpp"

#include <memory>

namespace kernel {

// The signatures of some nodes of a graph. A node that has been given none is 0.
class Simulation {
public:
    Simulation(std::shared_ptr<const Aig> graph, size_t patterns);

    const Aig& aig() const { return *aig_; }
    size_t patterns() const { return patterns_; }
    size_t words() const { return words_; }
    // The pointers last until a further node gets a signature.
    const Word* get(Node node) const { return &table_[row(node) * words_]; }
    Word* set(Node node);
    std::vector<Word*> columns(const Lits& inputs);
    // Evaluate gates, which are in topological order.
    void run(const Nodes& gates);

private:
    std::uint32_t row(Node node) const { return node < rows_.size() ? rows_[node] : 0; }
    std::uint32_t own_row(Node node);

    std::shared_ptr<const Aig> aig_;
    size_t patterns_, words_;
    std::uint32_t used_ = 1;
    std::vector<std::uint32_t> rows_;
    std::vector<Word> table_;
};

// Word `word` of the truth table of input `position`: pattern k spells k in binary.
Word table_word(size_t position, size_t word);

// Fills signatures with random patterns. Half of the patterns are uniform. The rest lean to 0 or to 1,
// which wakes up wide gates.
void fill_randomly(const std::vector<Word*>& columns, size_t words, Random& random);

// Writes `row` into `copies` patterns from `first` on, all but the first with one input flipped. A
// pattern that was hard to find is often next to others that are.
void put_with_neighbours(const std::vector<Word*>& columns, const Row& row, size_t first, size_t copies,
                         Random& random);

// The least value of `inputs`, read as a binary number from the first up, under which `root` holds.
std::optional<Row> satisfy(const Aig& aig, Lit root, const Lits& inputs);

} // namespace kernel
