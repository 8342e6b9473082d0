// Proves that an edit of a netlist is allowed, or learns an input that shows it is not.
//
// The claim is the one that simulation suggests: only the nodes that changed under the sample can change,
// and no watched node does where that matters. A truth table over a window is tried first, and then SAT.
#pragma once

#include "mapping/netlist.hpp"
#include "optimize/prover.hpp"

namespace kernel {

class NetlistProver {
public:
    NetlistProver(Netlist& netlist, SatFactory factory) : netlist_(netlist), factory_(std::move(factory)) {}

    // Whether `other` is proved fit to replace `node`, which has the effects `moved` under the sample and
    // does no harm there. If so, the caller must make that edit. With a complete sample that was the proof.
    bool allows(Node node, Node other, const Nodes& moved, bool may_use_sat);
    // Simulates the counterexamples so far, if they have cost about as much as that does.
    void learn();
    // The work that has gone into SAT.
    std::uint64_t sat_work() const { return sat_work_; }

private:
    void restart();
    Lit build(Node node, bool edited);
    Lit image(Node node);
    bool is_impossible(const Lits& assumptions);

    Netlist& netlist_;
    SatFactory factory_;
    Window window_;
    // The netlist and its edited versions in one graph. The solver knows what is relevant.
    std::shared_ptr<Aig> miter_;
    std::unique_ptr<Sat> sat_;
    Lit relevant_ = kTrue;
    Lits inputs_, steps_;
    NodeMap edited_, seen_;
    std::vector<Row> pending_;
    size_t clutter_ = 0, translated_ = 0;
    std::uint64_t wasted_ = 0, sat_work_ = 0;
};

} // namespace kernel
