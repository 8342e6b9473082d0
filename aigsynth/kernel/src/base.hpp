// What every part of the kernel uses: literals, the work clock, random numbers and marks on nodes.
//
// A seed must give the same bytes everywhere. So the kernel uses no random numbers or logarithms of the
// C++ library, no sort that leaves ties open, and never the order of an unordered container.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <sys/mman.h>

namespace kernel {

using Node = std::uint32_t;
// Twice a node's number, plus one if it is negated, as in AIGER.
using Lit = std::uint32_t;
// One bit for each of 64 patterns.
using Word = std::uint64_t;
using Nodes = std::vector<Node>;
using Lits = std::vector<Lit>;
using Row = std::vector<bool>;
using std::size_t;

constexpr Lit kFalse = 0, kTrue = 1, kNoLit = ~Lit{0};

inline Node node_of(Lit lit) { return lit >> 1; }
inline bool is_negated(Lit lit) { return lit & 1; }
inline Lit lit_of(Node node, bool negated = false) { return 2 * node + negated; }
inline Lit negate(Lit lit) { return lit ^ 1; }
// `image` stands for the node of `lit`. The result stands for `lit` itself.
inline Lit with_sign_of(Lit lit, Lit image) { return image ^ (lit & 1); }
// The AND of two literals if that needs no gate, and otherwise `kNoLit`. It puts the two in order.
inline Lit fold_and(Lit& a, Lit& b) {
    if (a > b)
        std::swap(a, b);
    if (a == kFalse || a == negate(b))
        return kFalse;
    return a == kTrue || a == b ? b : kNoLit;
}
// What a node's signature is XORed with to give that of `lit`.
inline Word sign_mask(Lit lit) { return Word{0} - (lit & 1); }
inline size_t count_ones(Word word) { return static_cast<size_t>(__builtin_popcountll(word)); }

// The binary logarithm, by a series, so that it has the same bits on every system.
inline double lg(double x) {
    int exponent;
    double mantissa = std::frexp(x, &exponent), z = (mantissa - 1) / (mantissa + 1), zz = z * z;
    return exponent + 2.8853900817779268 * z * (1 + zz * (1. / 3 + zz * (1. / 5 + zz * (1. / 7 + zz / 9))));
}

template <class Items, class T> bool contains(const Items& items, const T& item) {
    return std::find(items.begin(), items.end(), item) != items.end();
}

template <class Items> void sort_unique(Items& items) {
    std::sort(items.begin(), items.end());
    items.erase(std::unique(items.begin(), items.end()), items.end());
}

// Like `resize`, but asks for huge pages, with which a large table costs far fewer faults and misses.
template <class T> void resize_large(std::vector<T>& items, size_t size) {
#ifdef MADV_HUGEPAGE
    constexpr std::uintptr_t kPage = 2 << 20;
    if (size > items.capacity() && size * sizeof(T) > 2 * kPage) {
        items.reserve(std::max(size, items.size() + items.size() / 2));
        auto start = (reinterpret_cast<std::uintptr_t>(items.data()) + kPage - 1) & ~(kPage - 1);
        madvise(reinterpret_cast<void*>(start), size * sizeof(T) - kPage, MADV_HUGEPAGE);
    }
#endif
    items.resize(size);
}

// The work clock. Each loop charges about the nanoseconds that it takes on a 3 GHz core.
namespace work {
constexpr std::uint64_t kPerTick = 1000;
inline std::uint64_t clock = 0;
inline void spend(std::uint64_t nanoseconds) { clock += nanoseconds; }
} // namespace work

// The finalizer of Steele, Lea and Flood's SplitMix64.
inline Word mix(Word word) {
    word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9;
    word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
    return word ^ (word >> 31);
}

class Random {
public:
    explicit Random(Word seed) : state_(seed) {}
    Word word() { return mix(state_ += 0x9e3779b97f4a7c15); }
    // `bound` is below 2^32.
    size_t below(size_t bound) { return ((word() >> 32) * bound) >> 32; }
    double fraction() { return static_cast<double>(word() >> 11) * 0x1p-53; }
    bool chance(double probability) { return fraction() < probability; }

    template <class T> void shuffle(std::vector<T>& items) {
        for (size_t k = items.size(); k > 1; --k)
            std::swap(items[k - 1], items[below(k)]);
    }

private:
    Word state_;
};

// A hash table of numbers above 0, whose keys are stored elsewhere. It uses linear probing and keeps part
// of each hash, since in a large table every look at a key is a miss in the cache.
class IndexTable {
public:
    // Empties it, and makes room for at least so many.
    void reset(size_t count) {
        size_t slots = 64;
        while (slots < 2 * count)
            slots *= 2;
        std::vector<Slot> fresh;
        resize_large(fresh, slots);
        slots_ = std::move(fresh);
    }
    bool has_room_for(size_t count) const { return 3 * count < 2 * slots_.size(); }
    // The number for which `has_key` holds, or else 0 and then a place to put one.
    template <class HasKey> std::uint32_t& find(Word hash, HasKey has_key) {
        auto tag = static_cast<std::uint32_t>(hash >> 32);
        for (size_t k = hash;; ++k) {
            Slot& slot = slots_[k & (slots_.size() - 1)];
            if (!slot.number)
                slot.tag = tag;
            if (slot.tag == tag && (!slot.number || has_key(slot.number)))
                return slot.number;
        }
    }
    void prefetch(Word hash) const { __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]); }

private:
    struct Slot {
        std::uint32_t tag = 0, number = 0;
    };
    std::vector<Slot> slots_;
};

// A map from nodes to numbers that is emptied in constant time, so that a walk over a few nodes of a
// large graph costs only as much as those nodes.
class NodeMap {
public:
    void reset(size_t nodes) {
        if (++stamp_ == 0) {
            entries_.clear();
            stamp_ = 1;
        }
        reserve(nodes);
    }
    // Makes room for more nodes, and keeps what it holds.
    void reserve(size_t nodes) {
        if (entries_.size() < nodes)
            resize_large(entries_, nodes);
    }
    bool has(Node node) const { return entries_[node].stamp == stamp_; }
    std::uint32_t& operator[](Node node) { return entries_[node].value; }
    std::uint32_t get(Node node, std::uint32_t otherwise) const {
        return has(node) ? entries_[node].value : otherwise;
    }
    void set(Node node, std::uint32_t value) { entries_[node] = {stamp_, value}; }
    // Whether the node is new. If so, it gets `value`.
    bool add(Node node, std::uint32_t value = 0) {
        if (has(node))
            return false;
        set(node, value);
        return true;
    }

private:
    struct Entry {
        std::uint32_t stamp = 0, value = 0;
    };
    std::vector<Entry> entries_;
    std::uint32_t stamp_ = 0;
};

} // namespace kernel
