// Simulated annealing of a mapped circuit, under the full don't-cares of a relation or a design.
//
// A move gives one gate other fanins and whatever function of them fits where the gate matters: one LUT or
// two, or a small tree of cells. Most moves gain nothing, but they hand the other gates new signals and new
// don't-cares. The energy is the area, and a little for each pin, so that gates which few others read tend
// to lose those readers too.
#pragma once

#include "mapping/separation.hpp"
#include "network/prover.hpp"

namespace kernel {

class Annealer {
public:
    // No move makes a path longer than this many gates, and longer ones are shortened where they can be.
    std::uint32_t depth = ~std::uint32_t{0};
    // A gate's don't-cares are drawn from this many of the nodes above it.
    size_t reach = 1000;

    Annealer(std::shared_ptr<Catalog> catalog, const Cover& cover, const Goal& goal,
             std::shared_ptr<Sample> sample, SatFactory factory, Word seed);
    Annealer(const Annealer&) = delete;

    // Visits the gates until the work clock reaches `end`, while the temperature, in units of area, falls
    // from `hot` to `cold`. Returns the best circuit on the way: the least too deep, and then the smallest.
    Cover run(std::uint64_t end, double hot, double cold);

private:
    static constexpr Node kNoNode = ~Node{0};
    // The energy that a move may add if it takes a level off a path that is too long.
    static constexpr int kLevelEnergy = 3 * kUnitArea / 2;

    struct Move {
        Recipe recipe;
        // With no recipe, the one leaf is to take the node's place.
        Nodes leaves;
    };

    const Nodes& fanins(Node node) const { return network_.instances[node].fanins; }
    void visit(Node node, int allowance);
    void mark_private_cone();
    void gather_divisors();
    Nodes random_cut(size_t expansions);
    void try_supports();
    void try_two_luts();
    bool try_function(const Nodes& support, PartialTable wanted);
    Cell lut(PartialTable wanted, size_t pins);
    bool consider(const Recipe& recipe, const Nodes& leaves);
    int upkeep(Node signal);
    Node existing(const Cell& cell, const Nodes& pins) const;
    bool is_divisor(Node node) const;
    void make(const Move& move);

    std::shared_ptr<Catalog> catalog_;
    Network network_;
    Prover prover_;
    Random random_;
    Separation separation_;
    std::uint64_t born_;

    // The present visit: its node, the level of that (or of a port's driver), the highest level that it may
    // end on, and the energy of the node and its private cone.
    Node node_ = 0;
    std::uint32_t level_ = 0, latest_ = 0;
    bool is_too_deep_ = false;
    int energy_ = 0;
    // The best move so far, and the change of energy that another has to beat.
    std::optional<Move> move_;
    int to_beat_ = 0;
    NodeMap lost_readers_, cone_, kept_, near_;
    Nodes stack_, fanins_;
};

} // namespace kernel
