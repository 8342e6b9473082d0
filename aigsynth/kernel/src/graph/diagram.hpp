// A reduced ordered binary decision diagram (Bryant), with complemented edges and a fixed order.
//
// It is built for one root, gate by gate, only to decide whether that can be true. Nodes are never freed.
#pragma once

#include "graph/graph.hpp"

namespace kernel {

class Diagram {
public:
    // `order` lists the inputs from the top level down. Throws if the root depends on another.
    Diagram(const Aig& aig, Lit root, const Lits& order);

    // Build on for about this many conjunctions of nodes. True once the root is built.
    bool advance(size_t steps);
    size_t size() const { return vertices_.size(); }
    // Values for the order that make the root true. Throws unless it is built.
    std::optional<Row> satisfy() const;

private:
    // An edge is a literal, as in a graph. No low edge is complemented.
    struct Vertex {
        std::uint32_t level;
        Lit low, high;
    };
    struct Conjunction {
        Lit a = kFalse, b = kFalse, result = kFalse;
    };

    Lit vertex(std::uint32_t level, Lit low, Lit high);
    Node& bucket(const Vertex& wanted);
    Conjunction& remembered(Lit a, Lit b);
    // kNoLit if the steps run out. What was found on the way is remembered for the next try.
    Lit conjoin(Lit a, Lit b);

    // The root's cone as pairs of literals, each naming a place in `edges_`.
    std::vector<std::pair<Lit, Lit>> gates_;
    Lit root_;
    // For the constant, the inputs, and the gates that are built so far.
    Lits edges_{kFalse};
    size_t levels_, steps_ = 0;
    std::vector<Vertex> vertices_;
    Nodes table_;
    std::vector<Conjunction> cache_;
};

} // namespace kernel
