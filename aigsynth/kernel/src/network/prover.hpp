// Proves that an edit of a network is allowed, or learns an input that shows it is not.
//
// The network is right before the edit, so the relation holds exactly on the inputs that have an allowed
// output. The edit is right if the relation still holds on those: one SAT call over the gates above the
// edit, with no second copy of the outputs. A design's edit is right if no output changes where it
// matters. Most edits change only the next gate or two, so that stronger but simpler claim is tried first,
// by the truth tables of a window and then by SAT.
#pragma once

#include "network/network.hpp"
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
    Prover(Network& network, SatFactory factory) : network_(network), factory_(std::move(factory)) {}

    // Whether `lit` is proved equal to `node` wherever anything matters.
    bool equals(Node node, Lit lit);
    // Whether `lit` is proved fit to replace `node`, on which the network is focused. If so, the caller must
    // make that edit.
    bool allows(Node node, Lit lit, bool may_use_sat);
    // Adds the counterexamples so far to the sample and simulates them, and says whether it did. Unless it
    // is to be `at_once`, it waits until finding them has cost as much as that, plus the caller's `further`
    // work.
    bool learn(bool at_once, std::uint64_t further = 0);
    // The work that has gone into SAT.
    std::uint64_t sat_work() const { return sat_work_; }

private:
    Window& window_on_ands() { return window_.on(network_.left, network_.right, &network_.level); }
    bool is_unseen_locally(Node node, Lit lit, const Nodes& moved);
    template <class Question> bool is_refuted(bool may_use_sat, Question ask);
    void restart();
    template <class Image> Lit build(Node node, Image image);
    Lit translate(Lit lit);
    bool is_same(Lit a, Lit b);
    // These three return nothing if they cannot tell.
    std::optional<bool> solve(const Lits& assumptions, const Lits& needed = {});
    std::optional<bool> differs(Node node, Lit lit);
    std::optional<bool> harms(Node node, Lit lit, const Nodes& may_change);

    Network& network_;
    SatFactory factory_;
    Window window_;
    // The network and its edited versions in one graph of ANDs. The solver is made when it is first needed,
    // and looks only at inputs under which `relevant_` holds.
    std::shared_ptr<Aig> miter_;
    std::unique_ptr<Sat> sat_;
    Lit relevant_ = kTrue;
    Lits inputs_, steps_;
    // How many nodes the miter has a first version of, and how many other versions earlier questions left.
    size_t translated_ = 0, clutter_ = 0;
    bool may_use_sat_ = false, has_used_sat_ = false;
    NodeMap edited_, may_change_;
    // The counterexamples that the sample does not have yet, and the work that it took to find them.
    std::vector<Row> pending_;
    std::uint64_t wasted_ = 0, sat_work_ = 0;
};

} // namespace kernel
