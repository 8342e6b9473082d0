// Finds a few signals of which a node is a function, wherever its value matters.
//
// They must tell apart each pair of patterns under which the node differs, so this is set covering. The
// pairs are far too many to list. So each set that fails gives one pair, and a word for each divisor says
// which of the latest 64 pairs it tells apart.
#pragma once

#include "mapping/catalog.hpp"
#include "network/network.hpp"

namespace kernel {

class Separation {
public:
    // Takes a support and the node's function of it. Returns whether to stop searching.
    using Taker = std::function<bool(const Nodes&, PartialTable)>;

    Separation(const Network& network, Random& random) : network_(network), random_(random) {}

    // The signals to choose from, which `aim` must follow.
    Nodes divisors;
    void aim(Node node, const Word* care);
    // Adds up to `slots` divisors other than `banned` to `support`, which has only divisors, in some of the
    // ways that are enough. It gives up after a bounded effort.
    void complete(Nodes& support, size_t slots, Node banned, const Taker& take);
    // The node as a function of `support`, among the patterns under which `fixed` has the value `row`.
    std::optional<PartialTable> tabulate(const Nodes& support, const Nodes& fixed = {}, size_t row = 0);

private:
    bool extend(Nodes& support, size_t slots, Node banned, const Taker& take);
    Word open_pairs(const Nodes& support) const;
    void add_pair(const Nodes& support);
    size_t witness(const Nodes& support, bool value) const;

    const Network& network_;
    Random& random_;
    const Word *target_ = nullptr, *care_ = nullptr;
    // The first words of the blocks in which anything matters.
    Nodes blocks_;
    // By node.
    std::vector<Word> separated_;
    Word pairs_ = 0;
    size_t next_pair_ = 0, effort_ = 0;
    // Where the last call of `tabulate` began, and the row that it found under both values of the node.
    size_t first_block_ = 0, clash_ = 0;
};

} // namespace kernel
