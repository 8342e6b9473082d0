// The loops over signatures, compiled once for each width of vector and chosen at run time.
//
// They use only AND, OR and XOR, so every path gives the same bits.
#pragma once

#include "base.hpp"

#include <string>

namespace kernel::simd {

// Row `out` of a table is the AND of two others. `a` and `b` are literals whose nodes are rows.
struct Gate {
    std::uint32_t out;
    Lit a, b;
};

struct Path {
    const char* name;
    // Evaluate the gates in order, on a table with `words` words a row.
    void (*run)(Word* table, size_t words, const Gate* gates, size_t count);
    // out = (a ^ flip_a) & (b ^ flip_b). Says whether that differs from `old`, which may be `out`.
    bool (*conjoin)(Word* out, const Word* a, Word flip_a, const Word* b, Word flip_b, const Word* old,
                    size_t words);
    // out |= (a ^ b) & mask
    void (*add_difference)(Word* out, const Word* a, const Word* b, const Word* mask, size_t words);
};

// The path in use, which at first is the widest.
extern const Path* path;
// The names of those that this processor can run, narrowest first.
std::vector<std::string> available();
void choose(const std::string& name);

} // namespace kernel::simd
