// A gate of a mapped circuit, which is a look-up table or a cell of a library, and its truth table.
#pragma once

#include "base.hpp"

namespace kernel {

// A function of up to six inputs, which repeats itself in those that it does not have.
using Table = Word;
constexpr size_t kMostPins = 6;
constexpr Table kPinTables[kMostPins] = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
                                         0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000};

// The first 2^pins bits, and the table that has them over and over.
Word rows_of(Table table, size_t pins);
Table repeated(Word rows, size_t pins);
// The function with one pin held at a value.
Table cofactor(Table table, size_t pin, bool value);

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

} // namespace kernel
