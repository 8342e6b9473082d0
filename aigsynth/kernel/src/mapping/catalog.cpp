#include "mapping/catalog.hpp"

#include <map>

namespace kernel {
namespace {

// Trees have at most this many leaves and cells. Only so many of the smallest of each size go into larger
// ones, which keeps a library of hundreds of cells to a fraction of a second.
constexpr size_t kTreeLeaves = Catalog::kTreeLeaves, kTreeCells = Recipe::kMostParts;
constexpr size_t kMostSubtrees[kTreeCells] = {kTreeLeaves, 120, 1200};
// A larger recipe than the smallest is of use only where it shares an inverter or is shallower.
constexpr size_t kMostFound = 3;

Table compose(Table table, size_t pins, const Table* operands) {
    if (table == 0 || table == ~Table{0})
        return table;
    size_t pin = pins - 1;
    return (operands[pin] & compose(cofactor(table, pin, true), pin, operands)) |
           (~operands[pin] & compose(cofactor(table, pin, false), pin, operands));
}

struct Tree {
    Table table;
    int area;
    // Bit k says that leaf k is read.
    unsigned leaves;
    Recipe recipe;
    // The fanin that stands for a tree with no cell.
    std::uint8_t leaf;
};

Tree joined(const Cell& cell, Table table, const std::vector<const Tree*>& operands) {
    Tree tree{table, cell.area, 0, {}, 0};
    Recipe::Part root{cell};
    std::vector<Recipe::Part>& parts = tree.recipe.parts;
    for (size_t pin = 0; pin < cell.pins; ++pin) {
        size_t offset = parts.size();
        for (Recipe::Part part : operands[pin]->recipe.parts) {
            for (std::uint8_t& fanin : part.fanins)
                fanin = static_cast<std::uint8_t>(fanin < Recipe::kFirstPart ? fanin : fanin + offset);
            parts.push_back(part);
        }
        bool is_leaf = parts.size() == offset;
        root.fanins[pin] =
            is_leaf ? operands[pin]->leaf : static_cast<std::uint8_t>(Recipe::kFirstPart + parts.size() - 1);
        tree.area += operands[pin]->area;
        tree.leaves |= operands[pin]->leaves;
    }
    parts.push_back(root);
    return tree;
}

// Finds, for each number of cells in turn, the trees that are smaller than any other of their function.
class Enumeration {
public:
    explicit Enumeration(const std::vector<Cell>& cells) : least_(size_t{1} << 16, kNone) {
        for (std::uint8_t leaf = 0; leaf < kTreeLeaves; ++leaf) {
            subtrees_[0].push_back({kPinTables[leaf], 0, 1u << leaf, {}, leaf});
            least(kPinTables[leaf]) = 0;
        }
        least(0) = least(~Table{0}) = 0;
        for (size_t size = 1; size <= kTreeCells; ++size) {
            for (const Cell& cell : cells)
                if (cell.pins < kTreeLeaves || (cell.pins == kTreeLeaves && size < kTreeCells))
                    choose(cell, size - 1, cell.area);
            std::vector<Tree> layer;
            for (auto& [table, tree] : found_)
                layer.push_back(std::move(tree));
            found_.clear();
            std::stable_sort(layer.begin(), layer.end(), [](auto& a, auto& b) { return a.area < b.area; });
            if (size < kTreeCells)
                subtrees_[size].assign(layer.begin(),
                                       layer.begin() + std::min(layer.size(), kMostSubtrees[size]));
            trees.insert(trees.end(), layer.begin(), layer.end());
        }
    }

    std::vector<Tree> trees;

private:
    static constexpr int kNone = 1 << 30;
    int& least(Table table) { return least_[rows_of(table, kTreeLeaves)]; }

    // Gives the remaining pins of `cell` subtrees with `spare` cells in all.
    void choose(const Cell& cell, size_t spare, int area) {
        size_t pin = operands_.size();
        if (pin == cell.pins) {
            Table table = compose(cell.table, cell.pins, tables_);
            work::spend(30);
            if (area < least(table)) {
                least(table) = area;
                found_.insert_or_assign(table, joined(cell, table, operands_));
            }
            return;
        }
        for (size_t size = pin + 1 == cell.pins ? spare : 0; size <= spare; ++size) {
            for (const Tree& subtree : subtrees_[size]) {
                if (contains(operands_, &subtree))
                    continue;
                operands_.push_back(&subtree);
                tables_[pin] = subtree.table;
                choose(cell, spare - size, area + subtree.area);
                operands_.pop_back();
            }
        }
    }

    std::vector<int> least_;
    std::vector<Tree> subtrees_[kTreeCells];
    std::map<Table, Tree> found_;
    std::vector<const Tree*> operands_;
    Table tables_[kMostPins] = {};
};

// A cell that is too wide for the trees, in each order of its pins that gives another function.
void add_permutations(const Cell& cell, std::vector<Tree>& trees) {
    Recipe::Part part{cell};
    std::vector<Table> seen;
    do {
        Table operands[kMostPins];
        for (size_t pin = 0; pin < cell.pins; ++pin)
            operands[pin] = kPinTables[part.fanins[pin]];
        if (Table table = compose(cell.table, cell.pins, operands); !contains(seen, table)) {
            seen.push_back(table);
            trees.push_back({table, cell.area, (1u << cell.pins) - 1, {{part}}, 0});
        }
        work::spend(200);
    } while (std::next_permutation(part.fanins.begin(), part.fanins.begin() + cell.pins));
}

} // namespace

// Minato and Morreale's recursion, of which only the function is kept.
Table simple_completion(PartialTable wanted, size_t pins) {
    if (!wanted.on || !wanted.off)
        return wanted.on ? ~Table{0} : 0;
    size_t pin = pins - 1;
    Table on0 = cofactor(wanted.on, pin, false), on1 = cofactor(wanted.on, pin, true);
    Table off0 = cofactor(wanted.off, pin, false), off1 = cofactor(wanted.off, pin, true);
    Table low = simple_completion({on0 & off1, off0}, pin), high = simple_completion({on1 & off0, off1}, pin);
    Table both = simple_completion({(on0 & ~low) | (on1 & ~high), off0 | off1}, pin);
    work::spend(10);
    return (low & ~kPinTables[pin]) | (high & kPinTables[pin]) | both;
}

Catalog::Catalog(size_t lut_pins, std::vector<Cell> cells)
    : lut_pins_(lut_pins), most_leaves_(lut_pins ? lut_pins : kTreeLeaves), cells_(std::move(cells)) {
    if (lut_pins)
        return;
    std::vector<Tree> trees = Enumeration(cells_).trees;
    for (const Cell& cell : cells_)
        if (cell.pins > kTreeLeaves)
            add_permutations(cell, trees);
    std::stable_sort(trees.begin(), trees.end(), [](auto& a, auto& b) { return a.area < b.area; });
    for (Tree& tree : trees) {
        // Of the trees that differ only in which leaves they read, the one with the first leaves is enough.
        size_t leaves = count_ones(tree.leaves);
        if (tree.leaves + 1 != 1u << leaves)
            continue;
        most_leaves_ = std::max(most_leaves_, leaves);
        shelves_[leaves].tables.push_back(tree.table);
        shelves_[leaves].areas.push_back(tree.area);
        shelves_[leaves].recipes.push_back(std::move(tree.recipe));
    }
}

const std::vector<const Recipe*>& Catalog::find(PartialTable wanted, size_t leaves, int most_area) {
    const Shelf& shelf = shelves_[leaves];
    size_t end = std::upper_bound(shelf.areas.begin(), shelf.areas.end(), most_area) - shelf.areas.begin();
    size_t place = 0;
    found_.clear();
    for (; place < end && found_.size() < kMostFound; ++place)
        if (wanted.fits(shelf.tables[place]))
            found_.push_back(&shelf.recipes[place]);
    work::spend(30 + place);
    return found_;
}

} // namespace kernel
