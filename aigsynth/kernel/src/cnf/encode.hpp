// Tseitin's encoding of a graph, gate by gate as a solver needs it.
//
// Within the part that one call adds, a tree of ANDs becomes one wide AND and a multiplexer one gate,
// which leaves far fewer variables. Variable 1 is the constant false.
#pragma once

#include "graph/graph.hpp"

#include <memory>

namespace kernel {

class Encoder {
public:
    // The signed variables of DIMACS.
    using Clause = std::vector<int>;
    using Sink = std::function<void(const Clause&)>;

    explicit Encoder(std::shared_ptr<const Aig> graph) : aig_(std::move(graph)) {}

    const Aig& aig() const { return *aig_; }
    size_t variables() const { return nodes_.size() - 1; }
    // 0 if the node has none.
    int variable(Node node) const { return node < variables_.size() ? variables_[node] : 0; }
    Lit literal(int signed_variable) const;

    // Gives each of `roots` a variable, and returns them.
    Clause encode(const Lits& roots, const Sink& add);
    // Demands that `root` holds. A conjunction of ORs goes in as plain clauses.
    void require(Lit root, const Sink& add);

private:
    struct Shape {
        Node gate;
        bool is_mux;
        Lits fanins;
    };
    void define(const Lits& wanted, const Sink& add);
    Shape shape(Node gate) const;
    void emit(const Shape& shape, const Sink& add) const;
    Clause translate(const Lits& lits) const;

    std::shared_ptr<const Aig> aig_;
    std::vector<int> variables_{1};
    Nodes nodes_{0, 0};
};

} // namespace kernel
