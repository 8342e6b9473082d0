// The gates that a mapped circuit is made of, and the ways to make a small function from them.
//
// Any function of few enough inputs is one look-up table. A library gets a list of supergates:
// the smallest trees of up to
// three cells over up to four leaves, and the wider cells alone.
#pragma once

#include "base.hpp"

#include <array>

namespace kernel {

// A function of up to six inputs, which repeats itself in those that it does not have.
using Table = Word;
constexpr size_t kMostPins = 6;
constexpr Table kPinTables[kMostPins] = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
                                         0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000};

// The first 2^pins bits, and the table that has them over and over.
Word rows_of(Table table, size_t pins);
Table repeated(Word rows, size_t pins);

// A function with don't-cares.
struct PartialTable {
    Table on = 0, off = 0;
    bool fits(Table table) const { return !(on & ~table) && !(off & table); }
};
// A function that fits, and has an irredundant cover of few cubes.
Table simple_completion(PartialTable wanted, size_t pins);

// The area of a LUT, and about that of the smallest cell with two inputs.
constexpr int kUnitArea = 1000;
constexpr int kLut = -1;

struct Cell {
    Table table = 0;
    size_t pins = 0;
    int area = kUnitArea;
    // Its place in the library.
    int number = kLut;
};

// The ANDs that compute a cell. Node 0 is the constant, the pins follow, and then the steps.
struct Program {
    std::vector<std::pair<Lit, Lit>> steps;
    Lit root = kFalse;
    static constexpr Node kFirstStep = 1 + kMostPins;
};
Program compile(const Cell& cell);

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
