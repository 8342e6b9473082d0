// Local proofs: the truth tables of a few gates over a reconvergence-driven cut.
//
// The leaves of the cut count as independent, so what holds in the window holds in the graph, while a
// failure proves nothing. The cut follows Mishchenko and Brayton, "Scalable logic synthesis using a
// simple circuit structure" (2006), but first descends to where the two cones in question meet.
#pragma once

#include "graph/graph.hpp"
#include "simulate/simd.hpp"

namespace kernel {

class Window {
public:
    // Sets the graph that the next questions are about. `levels` orders the nodes where their numbers do not.
    // A node with no left fanin is an input.
    Window& on(const Lits& left, const Lits& right, const Nodes* levels = nullptr) {
        lefts_ = &left;
        rights_ = &right;
        levels_ = levels;
        return *this;
    }

    // Whether `a` equals `b`, or for `exclusive`, whether they are never both 1.
    bool proves(Lit a, Lit b, bool exclusive = false);
    // Whether putting `lit` in the place of `node` leaves the nodes `watched` as they are. `inside` are
    // the gates between the two, and `watched` too.
    bool proves_unseen(Node node, Lit lit, const Nodes& inside, const Nodes& watched);

private:
    Lit left(Node node) const { return (*lefts_)[node]; }
    Lit right(Node node) const { return (*rights_)[node]; }
    void open(Node a, Node b);
    void add_leaf(Node node, std::uint32_t sides);
    void expand(Node node);
    template <class Claim> bool search(Claim holds);
    std::optional<Node> next_leaf() const;
    void simulate(size_t gates);
    Lit operand(Lit lit) { return lit_of(rows_[node_of(lit)], is_negated(lit)); }
    Word table(Lit lit, size_t word) { return table_[rows_[node_of(lit)] * words_ + word] ^ sign_mask(lit); }
    Word rank(Node node) const { return levels_ ? Word{(*levels_)[node]} << 32 | node : node; }

    const Lits *lefts_ = nullptr, *rights_ = nullptr;
    const Nodes* levels_ = nullptr;
    // For each node of the window, bit 0 says that it lies below one root, and bit 1 below the other.
    NodeMap sides_, rows_;
    Nodes leaves_, gates_, ordered_;
    Node roots_[2] = {};
    std::vector<simd::Gate> program_;
    std::vector<Word> table_, before_;
    size_t words_ = 1;
};

} // namespace kernel
