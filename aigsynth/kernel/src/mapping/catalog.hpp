// The ways to make a small function from the gates of a mapped circuit.
//
// Any function of few enough inputs is one look-up table. A library gets a list of supergates: the smallest
// trees of up to three cells over up to four leaves, and each of the wider cells alone.
#pragma once

#include "network/cell.hpp"

#include <array>

namespace kernel {

// A function with don't-cares.
struct PartialTable {
    Table on = 0, off = 0;
    bool fits(Table table) const { return !(on & ~table) && !(off & table); }
};
// A function that fits, and has an irredundant cover of few cubes.
Table simple_completion(PartialTable wanted, size_t pins);

// A tree of cells, whose root comes last. A fanin is a leaf, or from `kFirstPart` on an earlier part.
struct Recipe {
    static constexpr std::uint8_t kFirstPart = 2 * kMostPins;
    static constexpr size_t kMostParts = 3;
    struct Part {
        Cell cell;
        std::array<std::uint8_t, kMostPins> fanins = {0, 1, 2, 3, 4, 5};
    };
    std::vector<Part> parts;
};

class Catalog {
public:
    static constexpr size_t kTreeLeaves = 4;

    // With `lut_pins` of 0, the gates are `cells`.
    Catalog(size_t lut_pins, std::vector<Cell> cells);

    size_t lut_pins() const { return lut_pins_; }
    const std::vector<Cell>& cells() const { return cells_; }
    // The most leaves that a recipe may have.
    size_t most_leaves() const { return most_leaves_; }
    // The library's recipes with exactly so many leaves that fit, within an area: the few smallest.
    const std::vector<const Recipe*>& find(PartialTable wanted, size_t leaves, int most_area);

private:
    // In order of area. The tables stand apart, so that a search reads few cache lines.
    struct Shelf {
        std::vector<Table> tables;
        std::vector<int> areas;
        std::vector<Recipe> recipes;
    };

    size_t lut_pins_, most_leaves_;
    std::vector<Cell> cells_;
    std::array<Shelf, kMostPins + 1> shelves_;
    std::vector<const Recipe*> found_;
};

} // namespace kernel
