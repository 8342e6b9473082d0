// A structurally hashed and-inverter graph that only grows.
//
// Node 0 is the constant false. A gate's fanins have smaller numbers than the gate, so counting up is a
// topological order and nothing needs recursion.
#pragma once

#include "base.hpp"

#include <functional>
#include <memory>
#include <optional>
#include <utility>

namespace kernel {

// Positive literals, each with the literal that takes its place.
using Mapping = std::vector<std::pair<Lit, Lit>>;

struct Mux {
    Lit select, then, otherwise;
};

class Aig {
public:
    // left[n] < right[n] are the fanins of gate n. Both are 0 for an input.
    Lits left{0}, right{0};

    Aig() = default;
    // Throws unless the fanins are those of a graph.
    Aig(Lits lefts, Lits rights);

    size_t size() const { return left.size(); }
    bool is_gate(Node node) const { return left[node] != 0; }

    Lit add_input();
    Lit and_(Lit a, Lit b);
    Lit or_(Lit a, Lit b) { return negate(and_(negate(a), negate(b))); }
    Lit xor_(Lit a, Lit b);
    Lit mux(Lit select, Lit then, Lit otherwise);
    // Balanced trees.
    Lit all(Lits lits);
    Lit any(Lits lits);
    std::optional<Lit> find(Lit a, Lit b);

    // The gates below `roots` in topological order, short of those at which `stop` holds.
    Nodes cone(const Lits& roots, const std::function<bool(Node)>& stop = nullptr) const;
    Lits support(const Lits& roots) const;
    size_t depth(const Lits& roots) const;
    Lits conjuncts(Lit root) const;
    std::optional<Mux> as_mux(Lit lit) const;

    Lits copy_from(const Aig& source, const Lits& roots, const Mapping& leaves);
    Lits substitute(const Lits& roots, const Mapping& values);
    // Like `substitute`, but the definitions may use one another. Nothing if they form a cycle.
    std::optional<Lits> resolve(const Lits& roots, const Mapping& definitions);

private:
    Node& bucket(Lit a, Lit b);
    void reserve_bucket();
    Node append(Lit a, Lit b);
    bool is_renaming(const Mapping& leaves) const;
    Lits rebuild(const Aig& source, const Lits& roots, const Mapping& leaves, bool keep_inputs);

    // It is filled on first use, since many graphs are only read.
    IndexTable table_;
    mutable NodeMap seen_, images_;
};

// A circuit: the literals of its outputs, in a graph whose first nodes are its inputs.
struct Logic {
    std::shared_ptr<Aig> aig;
    Lits roots;
};

// The inputs below `roots`, each in the polarity in which it helps them hold.
Lits reached(const Aig& aig, const Lits& roots, const Mapping& definitions);
// The nodes of `variables`, and the gates below `roots` that depend on one of them.
Nodes dependents(const Aig& aig, const Lits& roots, const Lits& variables);

// For each of `outputs`, up to `count` of the other inputs that lie next to it in `formula`, nearest first.
std::vector<Lits> partners(const Aig& aig, Lit formula, const Lits& outputs, size_t count);
// The variables in an order that completes the parts with the fewest of them first.
Lits narrowest_first(const Aig& aig, const Lits& parts, const Lits& variables);

// For each node below some roots, the set of the given variables that it depends on.
class Supports {
public:
    Supports(const Aig& aig, const Lits& roots, const Lits& variables);
    size_t size() const { return spans_.size(); }
    std::vector<Word> mask(Node node) const;
    // How many variables the node depends on.
    size_t count(Node node) const;
    // For each variable, how many gates depend on it.
    std::vector<size_t> gate_counts() const;

private:
    // Only the words from `first` up to `last` are stored, since most nodes read neighbouring variables.
    struct Span {
        size_t offset = 0;
        std::uint32_t first = 0, last = 0;
    };
    Span join(Span a, Span b);

    size_t variables_;
    Nodes gates_;
    std::vector<Span> spans_;
    std::vector<Word> words_;
};

} // namespace kernel
