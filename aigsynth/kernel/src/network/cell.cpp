#include "network/cell.hpp"

namespace kernel {
namespace {

Lit conjoin(Program& program, Lit a, Lit b) {
    if (a == kFalse || b == kFalse)
        return kFalse;
    if (a == kTrue || b == kTrue)
        return a == kTrue ? b : a;
    program.steps.emplace_back(a, b);
    return lit_of(static_cast<Node>(Program::kFirstStep + program.steps.size() - 1));
}

// Shannon's expansion, first by an input that leaves only one cofactor to build.
Lit expand(Program& program, Table table, size_t pins) {
    if (table == 0 || table == ~Table{0})
        return table ? kTrue : kFalse;
    auto is_constant = [](Table each) { return each == 0 || each == ~Table{0}; };
    size_t pin = 0;
    for (size_t each = 0; each < pins; ++each) {
        Table low = cofactor(table, each, false), high = cofactor(table, each, true);
        if (low == high)
            continue;
        pin = each;
        if (is_constant(low) || is_constant(high) || low == ~high)
            break;
    }
    Table low = cofactor(table, pin, false), high = cofactor(table, pin, true);
    Lit select = lit_of(static_cast<Node>(1 + pin)), then = expand(program, high, pins);
    Lit otherwise = low == ~high ? negate(then) : expand(program, low, pins);
    // Where one cofactor implies the other, that one needs no select.
    Lit first = (high & ~low) ? conjoin(program, select, then) : then;
    Lit second = (low & ~high) ? conjoin(program, negate(select), otherwise) : otherwise;
    if (is_constant(low) && low)
        return negate(conjoin(program, select, negate(then)));
    if (is_constant(high) && high)
        return negate(conjoin(program, negate(select), negate(otherwise)));
    return negate(conjoin(program, negate(first), negate(second)));
}

} // namespace

Word rows_of(Table table, size_t pins) {
    return pins == kMostPins ? table : table & ((Word{1} << (1 << pins)) - 1);
}

Table repeated(Word rows, size_t pins) {
    Table table = rows_of(rows, pins);
    for (; pins < kMostPins; ++pins)
        table |= table << (1 << pins);
    return table;
}

Table cofactor(Table table, size_t pin, bool value) {
    size_t shift = size_t{1} << pin;
    Table half = table & (value ? kPinTables[pin] : ~kPinTables[pin]);
    return half | (value ? half >> shift : half << shift);
}

Program compile(const Cell& cell) {
    Program program;
    program.root = expand(program, cell.table, cell.pins);
    work::spend(50 + 30 * program.steps.size());
    return program;
}

} // namespace kernel
