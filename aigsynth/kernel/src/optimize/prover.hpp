// Proves that an edit of a network is allowed, or learns an input that shows it is not.
//
// The network is right before the edit, so the relation holds exactly on the inputs that have an allowed
// output. The edit is right if the relation still holds on those: one SAT call over the gates above the
// edit, with no second copy of the outputs. A design's edit is right if no output changes where it
// matters. Most edits die out after a gate or two, so that smaller claim is tried first, on a window.
#pragma once

#include "optimize/network.hpp"
#include "simulate/window.hpp"

namespace kernel {

// An incremental SAT solver over the literals of a graph. Python provides it.
struct Sat {
    virtual ~Sat() = default;
    virtual void require(Lit root) = 0;
    virtual void add(const Lits& clause) = 0;
    virtual void encode(const Lits& roots) = 0;
    // Nothing if the conflicts did not suffice.
    virtual std::optional<bool> solve(const Lits& assumptions, size_t conflicts) = 0;
    virtual Row values(const Lits& lits) = 0;
};
using SatFactory = std::function<std::unique_ptr<Sat>(std::shared_ptr<Aig>)>;

// Callers ask only about edits that simulation allows. With a complete sample that was the proof.
class Prover {
public:
    Prover(Network& network, SatFactory factory) : network_(network), factory_(std::move(factory)) {
        window_.on(network.left, network.right, &network.level);
    }

    // Whether `lit` is proved equal to `node` wherever anything matters.
    bool equals(Node node, Lit lit);
    // Whether `lit` is proved fit to replace `node`. If so, the caller must make that edit.
    bool allows(Node node, Lit lit, const Region& region, bool may_use_sat);
    // Simulates the counterexamples so far, `at_once` or if they have cost about as much as that does,
    // with the `further` work that it gives the caller.
    bool learn(bool at_once, std::uint64_t further = 0);
    // The work that has gone into SAT.
    std::uint64_t sat_work() const { return sat_work_; }

private:
    bool is_unseen_locally(Node node, Lit lit, const Nodes& moved);
    template <class Question> bool is_refuted(Question ask);
    void restart();
    Lit translate(Lit lit);
    std::optional<bool> differs(Node node, Lit lit);
    std::optional<bool> harms(Node node, Lit lit, const Region& region, const Nodes& may_change);

    Network& network_;
    SatFactory factory_;
    Window window_;
    // The network and its edited versions in one graph, with a solver that knows what is relevant.
    std::shared_ptr<Aig> miter_;
    std::unique_ptr<Sat> sat_;
    Lits inputs_;
    size_t translated_ = 0, clutter_ = 0;
    NodeMap edited_, may_change_;
    std::vector<Row> pending_;
    std::uint64_t wasted_ = 0, sat_work_ = 0;
};

} // namespace kernel
