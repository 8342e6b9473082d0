// Passes that copy a circuit into a smaller one, in time that is linear in its size and with no SAT.
//
// They do what ABC's commands of the same names do, somewhat less well. But each step is an identity of a
// few signals, so the result needs no proof, and that proof is what fails on a large result of ABC's.
#pragma once

#include "graph/graph.hpp"

namespace kernel {

// Rebuilds each wide AND without repeated inputs, from gates that exist or else the shallowest way.
Logic balance(const Logic& circuit);

// DAG-aware rewriting (Mishchenko, Chatterjee and Brayton, 2006) over cuts of four leaves. No path gets
// longer than the longest was. Other logic of the same size is taken too, which opens gains to the next pass.
Logic rewrite(const Logic& circuit);

// A new graph with the inputs of a circuit, and the level of each node.
class Copy {
public:
    explicit Copy(const Logic& circuit);

    Aig& aig() { return *aig_; }
    Lit image(Lit old) const { return with_sign_of(old, images_[node_of(old)]); }
    void set_image(Node old, Lit lit) { images_[old] = lit; }
    Node level(Lit lit) const { return levels_[node_of(lit)]; }
    Lit and_(Lit a, Lit b);
    Logic result(const Lits& old_roots) const;

private:
    std::shared_ptr<Aig> aig_ = std::make_shared<Aig>();
    Lits images_;
    Nodes levels_;
};

// For each node, how many of `gates` and `roots` read it.
Nodes count_readers(const Aig& aig, const Nodes& gates, const Lits& roots);

} // namespace kernel
