// Resubstitution: find a small formula over existing signals that is 1 under some patterns and 0 under
// others.
//
// It follows Lee and De Micheli, "Heuristic logic resynthesis algorithms at the core of peephole
// optimization" (2023), in working on signatures and peeling off unate divisors. The searches are greedy
// and have noise in them, so that asking again gives another answer. They see only signatures: they guess.
#pragma once

#include "base.hpp"

#include <functional>

namespace kernel {

// A decision list. The first rule whose cube holds gives its value, and where none does, the value is the
// opposite of the last rule's. That takes one gate less than the list has literals.
struct Rule {
    Lits cube;
    bool value;
};
using Formula = std::vector<Rule>;

Lit build(const Formula& formula, const std::function<Lit(Lit, Lit)>& and_);

struct Divisor {
    const Word* signature;
    // Some gates stay alive only if the formula uses them. Each bit stands for `unit` of those.
    Word keeps;
    Node node;
    // How many more gates may lie between it and the formula's output.
    std::uint32_t slack;
};

class Resubstitution {
public:
    explicit Resubstitution(Random& random) : random_(random) {}

    // The nearest come first.
    std::vector<Divisor> divisors;
    size_t unit = 1;

    void ban(Node node);
    // The formula must equal `target` wherever `care` is 1.
    void aim(const Word* target, const Word* care, size_t words);
    // Whether the target has to be 0 under some patterns and 1 under others.
    bool has_both_values() const { return !sets_[0].empty() && !sets_[1].empty(); }

    // The gates that a formula adds or keeps, or a little more.
    size_t cost(const Formula& formula) const;

    // Each search gives an empty list unless it finds one that adds and keeps at most `limit` gates.
    // Rules of one literal each, other than the AND of `a` and `b`, or than `a` if `b` is true.
    Formula chain(size_t limit, Lit a, Lit b);
    // Two cubes of two literals, as in an XOR or a multiplexer.
    Formula two_cubes(size_t limit);
    // Any number of cubes, by Quinlan's information gain. Only the added gates count towards `limit`.
    Formula cubes(size_t limit);

private:
    // Twice a divisor's position, plus one if it is negated.
    using Choice = std::uint32_t;
    using Choices = std::vector<Choice>;
    // A set of patterns, as its words that are not 0.
    struct Chunk {
        Word bits;
        size_t at;
    };
    using Patterns = std::vector<Chunk>;
    struct Option {
        double penalty;
        bool value;
        Choice choice;
    };

    Word word(Choice choice, size_t at) const {
        return divisors[choice >> 1].signature[at] ^ sign_mask(choice);
    }
    Word keeps(Choice choice) const { return divisors[choice >> 1].keeps; }
    size_t slack(Choice choice) const { return divisors[choice >> 1].slack; }
    Lit literal(Choice choice) const { return lit_of(divisors[choice >> 1].node, choice & 1); }
    size_t kept_gates(Word kept) const { return unit * count_ones(kept); }

    void find_unate(const Patterns& patterns, Choices& found) const;
    bool meets(Choice a, Choice b, const Patterns& patterns) const;
    size_t count(Choice choice, const Patterns& patterns, size_t chunks) const;
    void remove(const Choices& cube, Patterns& patterns) const;
    Chunk pick(const Patterns& patterns);
    void list_options(const Choices* unate, const Patterns* sets, Word kept, size_t depth);
    void follow(Option option, Lit a, Lit b, Formula& best, size_t& bound);
    Choices best_cube(const Choices& usable, bool value, Patterns& wanted) const;

    Random& random_;
    // The patterns under which the value must be 0 and 1, and those that no rule has settled yet.
    Patterns sets_[2], rest_[2];
    // The literals that hold only under patterns of one of those sets.
    Choices unate_[2], usable_[2];
    std::vector<Option> options_, openings_, path_;
};

} // namespace kernel
