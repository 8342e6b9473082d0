// The moves that the annealer proposes for a gate: other fanins, and a function of them that fits.
#include "mapping/anneal.hpp"

namespace kernel {

// How many new divisors a search may take. More are slower to find, and lead further away.
constexpr size_t kSlots[] = {1, 1, 1, 1, 1, 2, 2, 2, 2, 3};
// A cut goes one gate further down with this chance, so many times at most.
constexpr double kExpansionChance = 0.5;
constexpr size_t kMostExpansions = 3;
// Now and then a support gets fewer leaves than it may, so that gates also lose pins.
constexpr double kShrinkChance = 0.2;
// Cells that are wider than the trees are rarely a fit, and slow to tabulate.
constexpr double kWideCellChance = 0.2;
// A leaf is swapped for its complement this often, where that is there. Cells come in few polarities.
constexpr double kOtherPhaseChance = 0.3;
// How often a LUT's don't-cares are filled at random, and a pin of the outer LUT is the inner one's too.
constexpr double kRandomFillChance = 0.2, kSharedPinChance = 0.5;

// The node's fanins in random order, after some of them have given way to their own. It keeps only the
// divisors that are low enough for a further gate above them.
Nodes Annealer::random_cut(size_t expansions) {
    Nodes cut = fanins(node_);
    auto expand = [&](size_t place) {
        Node leaf = cut[place];
        if (!network_.is_gate(leaf))
            return;
        cut.erase(cut.begin() + place);
        cut.insert(cut.end(), fanins(leaf).begin(), fanins(leaf).end());
    };
    if (!network_.is_gate(node_))
        expand(0);
    for (size_t place = cut.size(); place-- > 0;)
        if (network_.level[cut[place]] >= latest_)
            expand(place);
    for (; expansions > 0 && !cut.empty(); --expansions) {
        // The second draw favours the gates that would be freed.
        size_t place = random_.below(cut.size());
        expand(cone_.has(cut[place]) ? place : random_.below(cut.size()));
    }
    sort_unique(cut);
    auto is_unfit = [&](Node leaf) {
        return !near_.has(leaf) || !is_divisor(leaf) || network_.level[leaf] >= latest_;
    };
    cut.erase(std::remove_if(cut.begin(), cut.end(), is_unfit), cut.end());
    random_.shuffle(cut);
    work::spend(200);
    return cut;
}

// Keeps a part of a cut, and looks for the divisors that make up for the rest.
void Annealer::try_supports() {
    size_t expansions = 0;
    while (expansions < kMostExpansions && random_.chance(kExpansionChance))
        ++expansions;
    Nodes support = random_cut(expansions);
    size_t slots = kSlots[random_.below(std::size(kSlots))], most = catalog_->most_leaves();
    if (!catalog_->lut_pins() && !random_.chance(kWideCellChance))
        most = Catalog::kTreeLeaves;
    size_t kept = std::min(most - slots, support.size() - (!expansions && !support.empty()));
    Node banned = kept < support.size() ? support.back() : kNoNode;
    support.resize(kept - (kept && random_.chance(kShrinkChance)));
    for (Node& leaf : support) {
        if (catalog_->lut_pins() || !random_.chance(kOtherPhaseChance))
            continue;
        const Network::Instance& entry = network_.instances[leaf];
        Node other = entry.fanins.size() == 1 ? entry.fanins[0] : existing(catalog_->cells()[0], {leaf});
        if (other != kNoNode && near_.has(other) && is_divisor(other) && !contains(support, other))
            leaf = other;
    }
    separation_.complete(support, slots, banned, [&](const Nodes& found, PartialTable wanted) {
        return try_function(found, wanted);
    });
}

// Returns whether the node can be made from this support at a price that is worth a move.
bool Annealer::try_function(const Nodes& support, PartialTable wanted) {
    if (!wanted.on || !wanted.off)
        return consider({}, {network_.constant(wanted.on != 0)});
    for (size_t pin = 0; pin < support.size(); ++pin)
        if (wanted.fits(kPinTables[pin]))
            return consider({}, {support[pin]});
    if (catalog_->lut_pins())
        return consider({{{lut(wanted, support.size())}}}, support);
    kept_.reset(network_.size());
    int most_area = energy_ + to_beat_ + (is_too_deep_ ? kLevelEnergy : 0) + catalog_->cells()[0].area;
    for (Node leaf : support)
        most_area -= upkeep(leaf);
    bool is_better = false;
    for (const Recipe* recipe : catalog_->find(wanted, support.size(), most_area))
        is_better |= consider(*recipe, support);
    return is_better;
}

// A simple function leaves more don't-cares to the fanins. Now and then any other is tried.
Cell Annealer::lut(PartialTable wanted, size_t pins) {
    if (random_.chance(kRandomFillChance))
        return {wanted.on | (repeated(random_.word(), pins) & ~wanted.off), pins};
    bool is_negated = random_.word() & 1;
    return {is_negated ? ~simple_completion({wanted.off, wanted.on}, pins) : simple_completion(wanted, pins),
            pins};
}

// Ashenhurst's decomposition with don't-cares: an inner LUT over some of a cut, and an outer over the rest.
void Annealer::try_two_luts() {
    size_t pins = catalog_->lut_pins();
    Nodes outer = random_cut(1 + random_.chance(kExpansionChance));
    outer.resize(std::min(outer.size(), 2 * pins - 1));
    if (outer.size() < 3)
        return;
    size_t least = outer.size() > pins + 1 ? outer.size() - pins + 1 : 2,
           most = std::min(pins, outer.size() - 1);
    size_t own = least + random_.below(most - least + 1);
    Nodes inner(outer.end() - own, outer.end());
    outer.resize(outer.size() - own);
    for (size_t k = 0; k < outer.size() && inner.size() < pins && random_.chance(kSharedPinChance); ++k)
        inner.push_back(outer[k]);
    // Under each value of the outer pins, the node is a constant, the inner LUT or its negation.
    std::vector<std::pair<size_t, PartialTable>> mixed;
    size_t rows = size_t{1} << outer.size();
    PartialTable top, bottom;
    for (size_t row = 0; row < rows; ++row) {
        std::optional<PartialTable> part = separation_.tabulate(inner, outer, row);
        if (!part)
            return;
        if (part->on && part->off)
            mixed.emplace_back(row, *part);
        else if (part->on || part->off)
            (part->on ? top.on : top.off) |= Word{1} << row | Word{1} << (row + rows);
    }
    if (mixed.empty())
        return;
    while (!mixed.empty()) {
        auto overlaps = [&](auto& each) {
            return (each.second.on | each.second.off) & (bottom.on | bottom.off);
        };
        auto next = std::find_if(mixed.begin(), mixed.end(), overlaps);
        bool is_free = next == mixed.end();
        auto [row, part] = *(next -= is_free);
        mixed.erase(next);
        bool is_negated = is_free ? random_.word() & 1 : (part.on & bottom.off) || (part.off & bottom.on);
        bottom.on |= is_negated ? part.off : part.on;
        bottom.off |= is_negated ? part.on : part.off;
        if (bottom.on & bottom.off)
            return;
        top.on |= Word{1} << (is_negated ? row : row + rows);
        top.off |= Word{1} << (is_negated ? row + rows : row);
    }
    top = {repeated(top.on, outer.size() + 1), repeated(top.off, outer.size() + 1)};
    Recipe recipe{{{lut(bottom, inner.size())}, {lut(top, outer.size() + 1)}}};
    for (size_t pin = 0; pin < outer.size(); ++pin)
        recipe.parts[1].fanins[pin] = static_cast<std::uint8_t>(inner.size() + pin);
    recipe.parts[1].fanins[outer.size()] = Recipe::kFirstPart;
    inner.insert(inner.end(), outer.begin(), outer.end());
    consider(recipe, inner);
}

} // namespace kernel
