// A circuit that is edited in place, and that keeps its signatures and levels up to date.
//
// Its gates are either all ANDs, or all cells. Each output passes through a port, a buffer node, so that
// one output can be changed apart from the gate that drives it. What the outputs must do is part of the
// network too, in fixed ANDs that are never edited: a relation's conjuncts above the ports, or a design's
// care conditions beside them. Node 0 is the constant false, and the inputs follow.
#pragma once

#include "graph/graph.hpp"
#include "network/cell.hpp"
#include "network/sample.hpp"

namespace kernel {

// What a circuit must do. For a relation, the one root reads the inputs and then the outputs, and must hold
// wherever it can. For a design, each output has a root that says where it must keep its value.
struct Goal {
    Logic logic;
    bool is_relation;
};

// A mapped circuit. Nets 0 and 1 are the constants, and the inputs and then the gates follow.
struct Cover {
    static constexpr Node kFirstInput = 2;
    // In topological order, each with the nets at its pins.
    std::vector<std::pair<Cell, Nodes>> gates;
    Nodes outputs;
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
    struct Instance {
        Cell cell;
        Program program;
        Nodes fanins;
    };
    // In a network of cells, signatures and care sets can be read in whole blocks of this many words.
    static constexpr size_t kBlock = 4;

    // The fanins of each AND, as in `Aig`, but `level`, not the node's number, gives the order.
    Lits left, right;
    // In a network of cells, the cell of each gate and port. Cells read no negated signals.
    std::vector<Instance> instances;
    // The most gates and ports on a path from an input up to and including the node.
    Nodes level;
    std::vector<Kind> kind;
    // The readers of each node. The inputs do not list the fixed nodes, and node 0 lists none.
    std::vector<Nodes> fanouts;
    // For a conjunct, its literal: where all hold, all must go on holding. For a port of a design, the
    // literal that says where it must keep its value. Otherwise `kNoLit`.
    Lits watch;
    // The prover's literal for each node. It is `kNoLit` for a new gate.
    Lits images;
    Nodes ports;
    Lits conjuncts;

    // The circuit must meet the goal.
    Network(const Logic& circuit, const Goal& goal, std::shared_ptr<Sample> patterns);
    Network(const Cover& circuit, const Goal& goal, std::shared_ptr<Sample> patterns);
    // The circuit as it is now, of a network of ANDs and of one of cells.
    Logic logic() const;
    Cover cover() const;

    size_t size() const { return left.size(); }
    size_t inputs() const { return sample_->inputs(); }
    size_t gates() const { return gates_; }
    std::int64_t cell_area() const { return cell_area_; }
    bool is_relation() const { return is_relation_; }
    bool has_cells() const { return one_ != 0; }
    bool is_cell(Node node) const { return has_cells() && instances[node].cell.pins; }
    bool is_gate(Node node) const { return kind[node] == Kind::kGate; }
    // Whether it is an input or a gate.
    bool is_signal(Node node) const { return is_gate(node) || (node && node <= inputs()); }
    // In a network of cells, the node that has this value.
    Node constant(bool value) const { return value ? one_ : 0; }
    size_t depth() const;
    // The most gates between a node and an output.
    size_t height(Node node) const { return is_gate(node) ? heights_[node] : 0; }
    // The gates in topological order.
    Nodes ordered() const;

    template <class Visit> void each_fanin(Node node, Visit visit) const {
        if (is_cell(node)) {
            std::for_each(instances[node].fanins.begin(), instances[node].fanins.end(), visit);
        } else {
            visit(node_of(left[node]));
            visit(node_of(right[node]));
        }
    }
    bool has_fanin_in(Node node, const NodeMap& nodes) const {
        bool found = false;
        each_fanin(node, [&](Node fanin) { found |= nodes.has(fanin); });
        return found;
    }
    // Calls `visit` for each input and gate.
    template <class Visit> void each_signal(Visit visit) const {
        for (Node node = 1; node < size(); node = node + 1 == first_fixed_ ? last_fixed_ : node + 1)
            if (is_signal(node))
                visit(node);
    }

    // Signatures and care sets, in care.cpp.

    Sample& sample() { return *sample_; }
    size_t words() const { return words_; }
    // It lasts until the next gate is added or simulation is run.
    const Word* value(Node node) const { return &values_[node * stride_]; }
    // The patterns under which anything matters. Under the others, signatures may be out of date.
    const Word* relevant() const { return relevant_.data(); }
    bool is_all_relevant() const;
    // Brings these words of every signature up to date with the sample, or all if it has grown.
    void simulate(size_t first_word, size_t last_word);
    // Takes up to `limit` of the nodes above `node` as the region. The next four members are about that node.
    void focus(Node node, size_t limit);
    const Region& region() const { return region_; }
    // Whether `other` is sure not to depend on the node.
    bool is_independent(Node other) const { return !in_region_.has(other) && level[other] <= safe_level_; }
    // The observability care set: the patterns under which flipping the node does harm or leaves the region.
    const Word* care(Node node);
    // The nodes whose signatures would change if `lit` took the node's place, in topological order.
    const Nodes& effects(Node node, Lit lit);

    // Edits, in edit.cpp.

    // The maximum fanout-free cone: the gates that only `node` needs, each before its fanins. It has
    // `node` too if that is a gate, and never `kept`.
    const Nodes& private_cone(Node node, Node kept = 0);
    // A gate that is there already, or a new one that nothing reads yet.
    Lit and_(Lit a, Lit b);
    // A new gate that nothing reads yet.
    Node add_cell(const Cell& cell, const Nodes& fanins);
    // Drops the gates that were built for `lit`, if nothing reads it.
    void discard(Lit lit);
    // Lets `lit` take the place of a gate, or drive a port. Unless the two are `equal` under the relevant
    // patterns, the last call of `focus` must have been for this node.
    void replace(Node node, Lit lit, bool equal = false);
    // Lets the roots of `logic`, built over `leaves`, take the places of `outputs`, which they equal.
    void splice(const Logic& logic, const Nodes& leaves, const Nodes& outputs);

private:
    // Fixed nodes count their levels from here, so that no edit of the circuit has to change those.
    static constexpr Node kFixedLevel = Node{1} << 31;
    static constexpr Node kNoHeight = ~Node{0};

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

    Nodes add_inputs();
    Node add_node(Kind new_kind, Lit a, Lit b, const Cell* cell = nullptr, const Nodes& fanins = {});
    Lits attach(const Aig& aig, const Lits& roots, const Nodes& leaves);
    void attach_goal(const Goal& goal, Nodes leaves);

    template <class Signature>
    bool compute(Node node, Word* out, size_t first_word, size_t words, Signature of);
    bool evaluate(Node node, size_t first_word, size_t words);
    void propagate(Node node, bool observe);
    void refresh(Node node);

    Node level_from_fanins(Node node) const;
    bool has_exact_levels() const;
    void schedule_fanouts(Node node, NodeMap& scheduled, bool with_fixed);
    void link(Node fanin, Node reader);
    void unlink(Node fanin, Node reader);
    void rewire(Node reader, Node fanin, Lit lit);
    void redirect(Node node, Lit lit);
    void update_levels(Nodes& unused);
    void drop(Nodes& unused);
    void update_heights();

    std::shared_ptr<Sample> sample_;
    bool is_relation_ = false;
    size_t gates_ = 0, words_ = 0, stride_ = 0, top_level_ = 0, safe_level_ = 0;
    std::int64_t cell_area_ = 0;
    // `one_` is the constant true, which only a network of cells needs as a node.
    Node one_ = 0, first_fixed_ = 0, last_fixed_ = 0;
    // `scratch_` has the signatures that an edit would give, and `steps_` those within one cell.
    std::vector<Word> values_, relevant_, care_, scratch_, steps_;
    Nodes heights_, free_, changed_, private_, unsettled_heights_;
    Region region_;
    Agenda agenda_;
    NodeMap in_region_, marks_;
};

} // namespace kernel
