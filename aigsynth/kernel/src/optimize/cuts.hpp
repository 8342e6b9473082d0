// Cuts of up to four leaves with their truth tables, and the smallest formulas for such tables.
#pragma once

#include "graph/graph.hpp"

#include <array>

namespace kernel {

using CutTable = std::uint16_t;
constexpr std::array<CutTable, 4> kLeafTables{0xaaaa, 0xcccc, 0xf0f0, 0xff00};

struct Cut {
    std::array<Node, 4> leaves;
    CutTable table;
    std::uint8_t size;
};

// Some cuts for each node of a graph that grows. The last of a node's is the node itself.
class Cuts {
public:
    explicit Cuts(const Aig& aig) : aig_(aig) {}
    // They last until the next call.
    std::pair<const Cut*, const Cut*> of(Node node);

private:
    void add_node();

    const Aig& aig_;
    std::vector<Cut> cuts_, merged_;
    std::vector<size_t> starts_{0};
};

// One way to write a function: the AND of two others, or its negation.
struct Split {
    CutTable a, b;
    bool is_negated;
};

// The ways in which a function can be written with the fewest ANDs as a tree, if that is seven at most.
// Each table in them has a smaller tree. Those of a constant or a leaf are none.
const std::vector<Split>& splits(CutTable table);

} // namespace kernel
