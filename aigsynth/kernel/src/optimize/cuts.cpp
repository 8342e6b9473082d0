#include "optimize/cuts.hpp"

namespace kernel {
namespace {

// Time and memory grow with the cuts of each node, so only the narrowest are kept.
constexpr size_t kMostCuts = 10;
// A cut seldom frees more gates than this, and one more would triple the milliseconds that the table takes.
constexpr size_t kLargestTree = 7;
// A wide AND has more ways than this, but they differ little.
constexpr size_t kMostSplits = 8;

// The table of `cut` over the leaves of `wider`, which include its own.
CutTable stretch(const Cut& cut, const Cut& wider) {
    unsigned table = cut.table;
    for (size_t from = cut.size, to = wider.size; from-- > 0;) {
        while (wider.leaves[--to] != cut.leaves[from]) {
        }
        if (from != to) {
            unsigned up = kLeafTables[from] & ~kLeafTables[to], shift = (1u << to) - (1u << from);
            table = (table & ~(up | up << shift)) | (table & up) << shift | (table >> shift & up);
        }
    }
    return static_cast<CutTable>(table);
}

bool unite(const Cut& a, const Cut& b, Cut& both) {
    std::array<Node, 8> all;
    auto end = std::set_union(a.leaves.begin(), a.leaves.begin() + a.size, b.leaves.begin(),
                              b.leaves.begin() + b.size, all.begin());
    both.size = static_cast<std::uint8_t>(end - all.begin());
    if (both.size > both.leaves.size())
        return false;
    std::copy(all.begin(), end, both.leaves.begin());
    return true;
}

bool includes(const Cut& a, const Cut& b) {
    return a.size >= b.size && std::includes(a.leaves.begin(), a.leaves.begin() + a.size, b.leaves.begin(),
                                             b.leaves.begin() + b.size);
}

std::vector<std::vector<Split>> enumerate_trees() {
    constexpr std::uint8_t kUnknown = 0xff;
    std::vector<std::vector<Split>> found(1 << 16);
    std::vector<std::uint8_t> sizes(found.size(), kUnknown);
    std::vector<std::vector<CutTable>> by_size(kLargestTree + 1);
    sizes.front() = sizes.back() = 0;
    for (CutTable leaf : kLeafTables)
        for (auto table : {leaf, static_cast<CutTable>(~leaf)}) {
            sizes[table] = 0;
            by_size[0].push_back(table);
        }
    auto note = [&](CutTable table, std::uint8_t size, Split split) {
        if (sizes[table] == kUnknown) {
            sizes[table] = size;
            by_size[size].push_back(table);
        }
        if (found[table].size() < kMostSplits)
            found[table].push_back(split);
    };
    for (std::uint8_t size = 1; size <= kLargestTree; ++size)
        for (size_t small = 0, large = size - 1; small <= large && large < size; ++small, --large)
            for (CutTable a : by_size[small])
                for (CutTable b : by_size[large])
                    if (auto both = static_cast<CutTable>(a & b);
                        sizes[both] >= size && (small < large || a < b)) {
                        note(both, size, {a, b, false});
                        note(static_cast<CutTable>(~both), size, {a, b, true});
                    }
    return found;
}

} // namespace

std::pair<const Cut*, const Cut*> Cuts::of(Node node) {
    while (starts_.size() <= size_t{node} + 1)
        add_node();
    return {cuts_.data() + starts_[node], cuts_.data() + starts_[node + 1]};
}

void Cuts::add_node() {
    auto node = static_cast<Node>(starts_.size() - 1);
    merged_.clear();
    if (aig_.is_gate(node)) {
        Lit left = aig_.left[node], right = aig_.right[node];
        for (size_t p = starts_[node_of(left)]; p < starts_[node_of(left) + 1]; ++p)
            for (size_t q = starts_[node_of(right)]; q < starts_[node_of(right) + 1]; ++q) {
                Cut cut{};
                auto is_within = [&](const Cut& other) { return includes(cut, other); };
                auto is_around = [&](const Cut& other) { return includes(other, cut); };
                work::spend(20);
                if (!unite(cuts_[p], cuts_[q], cut) || std::any_of(merged_.begin(), merged_.end(), is_within))
                    continue;
                merged_.erase(std::remove_if(merged_.begin(), merged_.end(), is_around), merged_.end());
                cut.table = static_cast<CutTable>((stretch(cuts_[p], cut) ^ sign_mask(left)) &
                                                  (stretch(cuts_[q], cut) ^ sign_mask(right)));
                merged_.push_back(cut);
                work::spend(60);
            }
        std::stable_sort(merged_.begin(), merged_.end(),
                         [](const Cut& a, const Cut& b) { return a.size < b.size; });
        merged_.resize(std::min(merged_.size(), kMostCuts));
    }
    merged_.push_back({{node}, kLeafTables[0], 1});
    cuts_.insert(cuts_.end(), merged_.begin(), merged_.end());
    starts_.push_back(cuts_.size());
}

const std::vector<Split>& splits(CutTable table) {
    static const std::vector<std::vector<Split>> all = enumerate_trees();
    return all[table];
}

} // namespace kernel
