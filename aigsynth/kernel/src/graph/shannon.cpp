#include "graph/shannon.hpp"

namespace kernel {
namespace {

using Bits = Shannon::Bits;

// The bits of a word that a table of so many variables uses.
Word used_bits(size_t count) { return count < 6 ? (Word{1} << (1 << count)) - 1 : ~Word{0}; }

bool is_empty(const Bits& bits) {
    return std::all_of(bits.begin(), bits.end(), [](Word word) { return word == 0; });
}

// The tables for the last of `count` variables at 0 and at 1.
std::pair<Bits, Bits> halves(size_t count, const Bits& bits) {
    if (count <= 6)
        return {{bits[0] & used_bits(count - 1)}, {bits[0] >> (1 << (count - 1))}};
    auto middle = bits.begin() + bits.size() / 2;
    return {Bits(bits.begin(), middle), Bits(middle, bits.end())};
}

Bits joined(size_t count, Bits low, const Bits& high) {
    if (count <= 6)
        low[0] |= high[0] << (1 << (count - 1));
    else
        low.insert(low.end(), high.begin(), high.end());
    return low;
}

} // namespace

std::optional<Lit> Shannon::separate(const Bits& on, const Bits& off) {
    std::optional<Function> found = expand(variables_.size(), on, off);
    return found ? std::optional(found->lit) : std::nullopt;
}

std::optional<Shannon::Function> Shannon::match(size_t count, const Bits& on, const Bits& off) const {
    const Level& level = levels_[count];
    size_t words = on.size();
    work::spend(2 * level.lits.size());
    for (size_t k = 0; k < level.lits.size(); ++k)
        for (Word flip : {Word{0}, used_bits(count)}) {
            const Word* table = &level.tables[k * words];
            size_t w = 0;
            while (w < words && !((table[w] ^ flip ^ on[w]) & (on[w] | off[w])))
                ++w;
            if (w < words)
                continue;
            Function found{level.lits[k] ^ (flip != 0), Bits(table, table + words)};
            for (Word& word : found.table)
                word ^= flip;
            return found;
        }
    return std::nullopt;
}

std::optional<Shannon::Function> Shannon::expand(size_t count, const Bits& on, const Bits& off) {
    work::spend(300 + 4 * on.size());
    if (is_empty(on))
        return Function{kFalse, Bits(on.size())};
    if (is_empty(off))
        return Function{kTrue, Bits(on.size(), used_bits(count))};
    if (std::optional<Function> found = match(count, on, off))
        return found;
    auto [on_low, on_high] = halves(count, on);
    auto [off_low, off_high] = halves(count, off);
    Bits on_either = on_low, off_either = off_low;
    bool is_needed = false;
    for (size_t w = 0; w < on_low.size(); ++w)
        is_needed |= ((on_either[w] |= on_high[w]) & (off_either[w] |= off_high[w])) != 0;
    std::optional<Function> low =
        is_needed ? expand(count - 1, on_low, off_low) : expand(count - 1, on_either, off_either);
    std::optional<Function> high = is_needed && low ? expand(count - 1, on_high, off_high) : low;
    if (!high)
        return std::nullopt;
    Function both{aig_.mux(variables_[count - 1], high->lit, low->lit),
                  joined(count, low->table, high->table)};
    if (aig_.size() > limit_)
        return std::nullopt;
    if (is_needed) {
        levels_[count].lits.push_back(both.lit);
        levels_[count].tables.insert(levels_[count].tables.end(), both.table.begin(), both.table.end());
    }
    return both;
}

} // namespace kernel
