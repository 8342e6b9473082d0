// A circuit of LUTs or cells that is edited in place, and that keeps its signatures and levels up to date.
//
// It is laid out like `Network`: each output passes through a port, and what the outputs must do is part
// of the netlist, as fixed ANDs. Nodes 0 and 1 are the constants, and the inputs follow.
#pragma once

#include "mapping/cells.hpp"
#include "optimize/network.hpp"

namespace kernel {

// Gates in topological order. Their nets follow the constants and the inputs.
struct Cover {
    std::vector<std::pair<Cell, Nodes>> gates;
    Nodes outputs;
};

class Netlist {
public:
    enum class Kind : std::uint8_t { kInput, kGate, kPort, kFixed, kDead };
    struct Entry {
        Kind kind = Kind::kInput;
        Cell cell;
        Program program;
        // Of the fixed nodes, only those that an edit can change are listed as fanouts.
        Nodes fanins, fanouts;
        // The most gates from an input up to and with this one, and after it up to a port.
        std::uint32_t level = 0, height = 0;
        // If it is set, the node must keep its value wherever this literal and `relevance` hold.
        Lit watch = kNoLit;
        // The prover's literal for the node.
        Lit image = kNoLit;
    };
    // Signatures are padded to whole blocks of this many words.
    static constexpr size_t kBlock = 4;
    static constexpr Node kFirstInput = 2;

    // The goal is as for `Network`, and `cover` must meet it.
    Netlist(const Cover& cover, const Logic& goal, bool is_relation, std::shared_ptr<Sample> sample);

    Entry& operator[](Node node) { return entries_[node]; }
    const Entry& operator[](Node node) const { return entries_[node]; }
    size_t size() const { return entries_.size(); }
    bool is_gate(Node node) const { return entries_[node].kind == Kind::kGate; }
    bool is_signal(Node node) const { return node >= kFirstInput && entries_[node].kind <= Kind::kGate; }
    const Nodes& ports() const { return ports_; }
    // Anything matters only where one of these literals holds.
    const Lits& relevance() const { return relevance_; }
    std::int64_t area() const { return area_; }
    size_t depth() const;
    // The gates, by level.
    Nodes ordered() const;
    Cover extract() const;
    // Calls `visit` for each input and gate, and for some dead nodes.
    template <class Visit> void each_signal(Visit visit) const {
        Node first_port = ports_.empty() ? 0 : ports_[0];
        for (Node node = kFirstInput; node < first_port; ++node)
            visit(node);
        for (size_t node = first_port + ports_.size() + fixed_.size(); node < size(); ++node)
            visit(static_cast<Node>(node));
    }

    Sample& sample() { return *sample_; }
    size_t words() const { return words_; }
    // It lasts until the next gate is added or simulation is run.
    const Word* value(Node node) const { return &values_[node * words_]; }
    // Brings these words of every signature up to date with the sample, or all if it has grown.
    void simulate(size_t first_word, size_t last_word);
    // The patterns under which flipping a node does harm, or reaches past `reach` of the nodes above it.
    const Word* care(Node node, size_t reach);
    // The nodes, in topological order, whose signatures would change if `other` took the place of `node`.
    const Nodes& effects(Node node, Node other);

    // A gate that nothing reads yet.
    Node add(const Cell& cell, const Nodes& fanins);
    // Drops a gate if nothing reads it, and then likewise its fanins.
    void discard(Node node);
    // Lets `other` take the place of a gate, or drive a port. The last call must have been to `effects`.
    void replace(Node node, Node other);
    // A key by which the nodes are in topological order.
    Word order(Node node) const;

private:
    Node append(Kind kind, const Cell& cell, const Nodes& fanins);
    void attach_goal(const Logic& goal, bool is_relation);
    bool evaluate(Node node, Word* out, size_t first_word, size_t words, bool with_changes);
    void propagate(Node node, size_t reach, bool observe);
    void observe_change(Node node, const Word* changed, bool is_edge);
    void unlink(Node fanin, Node reader);
    void update_levels(Nodes queue);
    void update_heights(Nodes nodes);

    std::shared_ptr<Sample> sample_;
    std::vector<Entry> entries_;
    Nodes ports_, fixed_, free_, changed_;
    Lits relevance_;
    std::int64_t area_ = 0;
    size_t words_ = 0, sample_words_ = 0;
    // `changes_` has a row for each of `changed_`, and `steps_` one for each step of a program.
    std::vector<Word> values_, relevant_, care_, changes_, steps_, agenda_;
    NodeMap rows_, scheduled_;
};

} // namespace kernel
