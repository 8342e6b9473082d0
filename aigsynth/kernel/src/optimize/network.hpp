// A circuit that is edited in place, and that keeps its signatures and levels up to date.
//
// Each output passes through a port, a buffer node, so that one output can be changed apart from the gate
// that drives it. What the outputs must do is part of the network too, in fixed gates that are never
// edited: a relation's conjuncts above the ports, or a design's care conditions beside them.
#pragma once

#include "graph/graph.hpp"
#include "simulate/sample.hpp"

#include <memory>

namespace kernel {

// Logic over the first nodes of a graph.
struct Logic {
    std::shared_ptr<Aig> aig;
    Lits roots;
};

// The transitive fanout of a node in topological order, or as much of it as a limit allows.
struct Region {
    Nodes nodes;
    // The nodes from here on are the edge: what reads them may lie outside, so they must not change.
    size_t inner = 0;
};

class Network {
public:
    enum class Kind : std::uint8_t { kInput, kGate, kPort, kFixed, kDead };

    // As in `Aig`, but `level`, not the node's number, gives the order.
    Lits left, right;
    Nodes level;
    std::vector<Kind> kind;
    // The nodes whose values an edit of the node can change.
    std::vector<Nodes> fanouts;
    // For a conjunct, its literal: where all hold, all must go on holding. For a port of a design, the
    // literal that says where it must keep its value. Otherwise `kNoLit`.
    Lits watch;
    // The prover's literal for each node. It is `kNoLit` for a new gate.
    Lits images;
    Nodes ports;
    Lits conjuncts;

    // With `is_relation`, the goal's one root is a relation over the inputs and then the outputs.
    // Otherwise its roots say where each output matters. `circuit` must meet the goal.
    Network(const Logic& circuit, const Logic& goal, bool is_relation, std::shared_ptr<Sample> patterns);

    size_t size() const { return left.size(); }
    size_t inputs() const { return sample_->inputs(); }
    size_t gates() const { return gates_; }
    bool is_gate(Node node) const { return kind[node] == Kind::kGate; }
    Sample& sample() { return *sample_; }
    size_t words() const { return words_; }
    // It lasts until the next gate is added or simulation is run.
    const Word* value(Node node) const { return &values_[node * stride_]; }
    // The patterns under which anything matters. Under the others, signatures may be out of date.
    const Word* relevant() const { return relevant_.data(); }
    bool is_all_relevant() const;
    size_t depth() const;
    // The most gates between a node and an output.
    size_t height(Node node) const { return is_gate(node) ? heights_[node] : 0; }

    // Brings these words of every signature up to date with the sample, or all if it has grown.
    void simulate(size_t first_word, size_t last_word);
    // The gates in topological order.
    Nodes ordered() const;
    Logic extract() const;
    // Calls `visit` for each input and gate.
    template <class Visit> void each_signal(Visit visit) const {
        for (Node node = 1; node < first_fixed_ - ports.size(); ++node)
            if (kind[node] != Kind::kDead)
                visit(node);
        for (Node node = last_fixed_; node < size(); ++node)
            if (kind[node] != Kind::kDead)
                visit(node);
    }

    const Region& above(Node node, size_t limit);
    // Whether the node is sure not to depend on that of the last call of `above`.
    bool is_independent(Node node) const { return !in_region_.has(node) && level[node] <= safe_level_; }
    // The observability care set of that node: the patterns under which flipping it does harm.
    const Word* care(Node node);
    // The nodes of the region whose signatures would change if `lit` took that node's place.
    const Nodes& effects(Node node, Lit lit);
    // The maximum fanout-free cone: the gates that only `node` needs, each before its fanins. It has
    // `node` too if that is a gate, and never `kept`.
    const Nodes& private_cone(Node node, Node kept = 0);

    // A gate that is there already, or a new one that nothing reads yet.
    Lit and_(Lit a, Lit b);
    // Drops the gates that were built for `lit`, if nothing reads it.
    void discard(Lit lit);
    // Lets `lit` take the place of a gate, or drive a port. Unless the two are `equal` under the relevant
    // patterns, the last call of `above` must have been for this node.
    void replace(Node node, Lit lit, bool equal = false);
    // Lets the roots of `logic`, built over `leaves`, take the places of `outputs`, which they equal.
    void splice(const Logic& logic, const Nodes& leaves, const Nodes& outputs);

private:
    // A bucket queue by level, for walks from a node up.
    class Agenda {
    public:
        void push(Node node, size_t bucket);
        Node pop();
        bool empty() const { return count_ == 0; }

    private:
        Nodes heads_, next_;
        size_t count_ = 0, lowest_ = 0;
    };

    Node add_node(Kind new_kind, Lit a, Lit b);
    Lits attach(const Aig& aig, const Lits& roots, const Nodes& leaves);
    void link(Node fanin, Node reader);
    void unlink(Node fanin, Node reader);
    void redirect(Node node, Lit lit);
    void schedule_fanouts(Node node, NodeMap& scheduled, bool with_fixed);
    bool evaluate(Node node, size_t first_word, size_t words);
    void propagate(Node node, bool observe);
    void refresh(Node node);
    void update_levels(Nodes& unused);
    void drop(Nodes& unused);
    void update_heights();

    std::shared_ptr<Sample> sample_;
    bool is_relation_;
    size_t gates_ = 0, words_ = 0, stride_ = 0, top_level_ = 0, safe_level_ = 0;
    Node first_fixed_ = 0, last_fixed_ = 0;
    std::vector<Word> values_, relevant_, care_, scratch_;
    Nodes heights_, free_, changed_, private_, unsettled_heights_;
    Region region_;
    Agenda agenda_;
    NodeMap in_region_, marks_;
};

} // namespace kernel
