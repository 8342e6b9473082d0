// The optimizer's passes: resubstitution under the full don't-cares of a relation or a design.
//
// Simulation shows where a node's value matters, as in Lee et al., "A simulation-guided paradigm for
// logic synthesis and verification" (2022). Any formula that agrees with the node there may take its
// place, once that is proved. Formulas of the same cost are taken too, since each such step hands the
// other nodes new signals and new don't-cares, and most gains appear only after many such steps.
#pragma once

#include "network/prover.hpp"
#include "optimize/resub.hpp"

namespace kernel {

class Walk {
public:
    // No edit makes a path longer than this many gates, and longer ones are shortened where they can be.
    std::uint32_t depth = ~std::uint32_t{0};
    // A gate's don't-cares are drawn from this many of the nodes above it.
    size_t reach = 1000;
    // The chance that a visit may add a gate.
    double heat = 0;
    // How many gates an edit may add that shortens a path that is too long.
    std::uint8_t level_price = 0;
    size_t visits = 0;

    Walk(const Logic& circuit, const Goal& goal, std::shared_ptr<Sample> sample, SatFactory factory,
         Word seed)
        : network_(circuit, goal, std::move(sample)), prover_(network_, std::move(factory)), random_(seed),
          search_(random_), record_gates_(network_.gates()), born_(work::clock) {}
    Walk(const Walk&) = delete;

    const Network& network() const { return network_; }
    // Each pass ends when the work clock reaches `end`, if not before.
    // Turns each gate into a constant or a lower signal that it equals wherever anything matters.
    void merge(std::uint64_t end);
    // Derives each output anew, given the others, the largest first, until many in a row have not changed.
    void rederive_outputs(std::uint64_t end);
    // Visits every gate in random order, again and again, until so many passes in a row gain nothing.
    void resubstitute(std::uint64_t end, size_t patience);
    // Does the same within one window after another, until most gates have been in one.
    void rewrite_windows(std::uint64_t end);
    // The smallest circuit since the last call, if heat has led away from it.
    std::optional<Logic> take_record();

private:
    enum class Outcome { kEdited, kRefuted, kUnfit };

    void visit(Node node, size_t slack);
    void gather_divisors(Node node, const Nodes& cone, size_t wanted, size_t latest);
    Outcome attempt(Node node, const Formula& formula, size_t slack, size_t latest);

    Network network_;
    Prover prover_;
    Random random_;
    Resubstitution search_;
    NodeMap seen_, positions_;
    Nodes near_;
    std::vector<Word> keeps_;
    std::optional<Logic> record_;
    size_t record_gates_, saved_by_sat_ = 0;
    std::uint64_t born_;
};

} // namespace kernel
