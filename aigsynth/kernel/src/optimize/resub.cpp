#include "optimize/resub.hpp"

#include <array>
#include <optional>

namespace kernel {
namespace {

// How many first rules a chain is tried from, and how many rules it may have before the last. More of
// either finds little that the next visit would not.
constexpr size_t kOpenings = 2, kLongestChain = 5;
// A rule's penalty is the share of its patterns that it leaves, plus noise, plus this much if it keeps
// further gates alive.
constexpr double kNoise = 0.5, kKeepingPenalty = 0.3;
// That share is estimated on so many words.
constexpr size_t kEstimatingChunks = 8;
// Pairs are tried among so many literals, since they are quadratic in number.
constexpr size_t kMostPaired = 24;
// A literal that completes a cube saves the next one.
constexpr double kFinishingBonus = 1.5;

// About the bits that it takes to say which of `ones + zeros` patterns are the ones.
double information(double ones, double zeros) {
    auto term = [](double count) { return count > 0 ? count * lg(count) : 0; };
    return term(ones + zeros) - term(ones) - term(zeros);
}

} // namespace

Lit build(const Formula& formula, const std::function<Lit(Lit, Lit)>& and_) {
    Lit result = !formula.back().value;
    for (auto rule = formula.rbegin(); rule != formula.rend(); ++rule) {
        Lit holds = kTrue;
        for (Lit lit : rule->cube)
            holds = and_(holds, lit);
        result = rule->value ? negate(and_(negate(holds), negate(result))) : and_(negate(holds), result);
    }
    return result;
}

void Resubstitution::ban(Node node) {
    auto is_it = [&](const Divisor& divisor) { return divisor.node == node; };
    if (auto found = std::find_if(divisors.begin(), divisors.end(), is_it); found != divisors.end())
        divisors.erase(found);
}

void Resubstitution::aim(const Word* target, const Word* care, size_t words) {
    for (bool value : {false, true}) {
        Patterns& set = sets_[value];
        set.resize(words);
        size_t size = 0;
        for (size_t k = 0; k < words; ++k) {
            set[size] = {care[k] & (value ? target[k] : ~target[k]), k};
            size += set[size].bits != 0;
        }
        set.resize(size);
    }
    work::spend(30 + 2 * words);
}

size_t Resubstitution::cost(const Formula& formula) const {
    size_t literals = 0;
    Word kept = 0;
    for (const Rule& rule : formula)
        for (Lit lit : rule.cube) {
            auto is_it = [&](const Divisor& divisor) { return divisor.node == node_of(lit); };
            kept |= std::find_if(divisors.begin(), divisors.end(), is_it)->keeps;
            ++literals;
        }
    return std::max<size_t>(literals, 1) - 1 + kept_gates(kept);
}

// The literals that are 0 under all of `patterns`.
void Resubstitution::find_unate(const Patterns& patterns, Choices& found) const {
    // The first few words rule out most divisors, and are tried without a branch.
    constexpr size_t kFirst = 4;
    Chunk first[kFirst] = {};
    std::copy_n(patterns.begin(), std::min(kFirst, patterns.size()), first);
    found.resize(divisors.size());
    size_t count = 0, kept = 0, looked = kFirst * divisors.size();
    for (Choice position = 0; position < divisors.size(); ++position) {
        const Word* signature = divisors[position].signature;
        Word ones = 0, zeros = 0;
        for (Chunk chunk : first) {
            ones |= signature[chunk.at] & chunk.bits;
            zeros |= ~signature[chunk.at] & chunk.bits;
        }
        found[count] = 2 * position + (ones != 0);
        count += (ones == 0) | (zeros == 0);
    }
    for (size_t k = 0; k < count; ++k) {
        const Word *signature = divisors[found[k] >> 1].signature, flip = sign_mask(found[k]);
        Word ones = 0;
        size_t next = kFirst;
        for (; next < patterns.size() && !ones; next += kFirst)
            for (size_t j = next; j < std::min(next + kFirst, patterns.size()); ++j)
                ones |= (signature[patterns[j].at] ^ flip) & patterns[j].bits;
        looked += next;
        found[kept] = found[k];
        kept += ones == 0;
    }
    found.resize(kept);
    work::spend(4 * divisors.size() + 2 * looked / 3);
}

// Whether both literals hold under one of `patterns`.
bool Resubstitution::meets(Choice a, Choice b, const Patterns& patterns) const {
    size_t k = 0;
    while (k < patterns.size() && !(word(a, patterns[k].at) & word(b, patterns[k].at) & patterns[k].bits))
        ++k;
    work::spend(4 + k);
    return k < patterns.size();
}

size_t Resubstitution::count(Choice choice, const Patterns& patterns, size_t chunks) const {
    size_t ones = 0;
    for (size_t k = 0; k < chunks; ++k)
        ones += count_ones(word(choice, patterns[k].at) & patterns[k].bits);
    work::spend(4 + chunks);
    return ones;
}

void Resubstitution::remove(const Choices& cube, Patterns& patterns) const {
    size_t size = 0;
    for (Chunk chunk : patterns) {
        Word holds = chunk.bits;
        for (Choice choice : cube)
            holds &= word(choice, chunk.at);
        patterns[size] = {chunk.bits & ~holds, chunk.at};
        size += chunk.bits != holds;
    }
    work::spend(30 + 2 * patterns.size());
    patterns.resize(size);
}

Resubstitution::Chunk Resubstitution::pick(const Patterns& patterns) {
    Chunk chunk = patterns[random_.below(patterns.size())];
    Word upper = chunk.bits & (~Word{0} << random_.below(64)), bits = upper ? upper : chunk.bits;
    return {bits & (~bits + 1), chunk.at};
}

// Lists rules for place `depth` of a chain. Every pattern needs a rule, so only those that settle one
// random pattern are looked at.
void Resubstitution::list_options(const Choices* unate, const Patterns* sets, Word kept, size_t depth) {
    options_.clear();
    for (bool value : {false, true}) {
        const Patterns& set = sets[value];
        size_t chunks = std::min(set.size(), kEstimatingChunks), total = 0;
        for (size_t k = 0; k < chunks; ++k)
            total += count_ones(set[k].bits);
        Chunk one = pick(set);
        for (Choice choice : unate[value])
            if ((word(choice, one.at) & one.bits) && slack(choice) >= depth) {
                double penalty = kNoise * random_.fraction() + (keeps(choice) & ~kept ? kKeepingPenalty : 0);
                options_.push_back(
                    {penalty - double(count(choice, set, chunks)) / double(total), value, choice});
            }
        work::spend(30 + 4 * unate[value].size());
    }
}

Formula Resubstitution::chain(size_t limit, Lit a, Lit b) {
    if (!has_both_values())
        return {{{}, !sets_[1].empty()}};
    find_unate(sets_[1], unate_[0]);
    find_unate(sets_[0], unate_[1]);
    std::optional<Option> wire;
    for (Choice choice : unate_[1])
        if ((b != kTrue || literal(choice) != a) &&
            std::binary_search(unate_[0].begin(), unate_[0].end(), negate(choice))) {
            double penalty = double(kept_gates(keeps(choice))) + random_.fraction();
            if (!wire || penalty < wire->penalty)
                wire = {penalty, true, choice};
        }
    if (wire)
        return {{{literal(wire->choice)}, true}};
    list_options(unate_, sets_, 0, 1);
    openings_.swap(options_);
    Formula best;
    size_t bound = limit + 1;
    for (size_t k = 0; k < kOpenings && !openings_.empty(); ++k) {
        auto first = std::min_element(openings_.begin(), openings_.end(),
                                      [](Option p, Option q) { return p.penalty < q.penalty; });
        follow(*first, a, b, best, bound);
        openings_.erase(first);
    }
    return best;
}

// Extends a chain greedily from its first rule, and keeps in `best` any that costs less than `bound`.
void Resubstitution::follow(Option option, Lit a, Lit b, Formula& best, size_t& bound) {
    Word kept = keeps(option.choice);
    if (1 + kept_gates(kept) >= bound)
        return;
    path_.clear();
    for (bool value : {false, true}) {
        rest_[value] = sets_[value];
        usable_[value] = unate_[value];
    }
    while (path_.size() + 1 + kept_gates(kept) < bound) {
        bool value = option.value;
        path_.push_back(option);
        remove({option.choice}, rest_[value]);
        if (rest_[value].empty())
            return;
        auto is_fanin = [&](Choice choice) {
            return negate(literal(choice)) == a || negate(literal(choice)) == b;
        };
        bool may_repeat = path_.size() == 1 && !value && is_fanin(option.choice);
        std::optional<Option> last;
        for (Choice end : usable_[value]) {
            size_t cost = path_.size() + kept_gates(kept | keeps(end));
            if (cost >= bound || meets(negate(end), negate(end), rest_[value]) || slack(end) < path_.size() ||
                (may_repeat && is_fanin(end)))
                continue;
            if (double penalty = double(cost) + random_.fraction(); !last || penalty < last->penalty)
                last = {penalty, value, end};
        }
        if (last) {
            bound = path_.size() + kept_gates(kept | keeps(last->choice));
            best.clear();
            for (Option rule : path_)
                best.push_back({{literal(rule.choice)}, rule.value});
            best.push_back({{literal(last->choice)}, value});
            work::spend(200);
        }
        if (path_.size() + 1 + kept_gates(kept) >= bound || path_.size() == kLongestChain)
            return;
        find_unate(rest_[value], usable_[!value]);
        list_options(usable_, rest_, kept, path_.size() + 1);
        if (options_.empty())
            return;
        option = *std::min_element(options_.begin(), options_.end(),
                                   [](Option p, Option q) { return p.penalty < q.penalty; });
        kept |= keeps(option.choice);
    }
}

Formula Resubstitution::two_cubes(size_t limit) {
    constexpr size_t kGates = 3, kLevels = 2;
    if (!has_both_values() || limit < kGates)
        return {};
    bool value = random_.word() & 1;
    const Patterns& banned = sets_[!value];
    auto fits = [&](Word kept) { return kGates + kept_gates(kept) <= limit; };
    auto each_pair = [&](Choices& choices, Word kept, auto&& visit) {
        auto is_useless = [&](Choice choice) {
            return slack(choice) < kLevels || !fits(kept | keeps(choice));
        };
        choices.erase(std::remove_if(choices.begin(), choices.end(), is_useless), choices.end());
        choices.resize(std::min(choices.size(), kMostPaired));
        random_.shuffle(choices);
        for (size_t i = 0; i < choices.size(); ++i)
            for (size_t j = 0; j < i; ++j)
                if (!meets(choices[i], choices[j], banned) &&
                    fits(kept | keeps(choices[i]) | keeps(choices[j])) && visit(choices[i], choices[j]))
                    return;
    };
    // The first cube has to cover one random pattern. Unate literals are left out, since `chain` uses those.
    Chunk one = pick(sets_[value]);
    Choices &firsts = usable_[0], &seconds = usable_[1];
    firsts.clear();
    for (Choice choice = 0; choice < 2 * divisors.size() && firsts.size() < 2 * kMostPaired; ++choice)
        if ((word(choice, one.at) & one.bits) && meets(choice, choice, banned))
            firsts.push_back(choice);
    Formula found;
    size_t tried = 0;
    each_pair(firsts, 0, [&](Choice p, Choice q) {
        rest_[0] = sets_[value];
        remove({p, q}, rest_[0]);
        find_unate(rest_[0], seconds);
        std::transform(seconds.begin(), seconds.end(), seconds.begin(), negate);
        each_pair(seconds, keeps(p) | keeps(q), [&](Choice r, Choice s) {
            found = {{{literal(p), literal(q)}, value}, {{literal(r), literal(s)}, value}};
            return true;
        });
        return !found.empty() || ++tried == kOpenings;
    });
    return found;
}

Formula Resubstitution::cubes(size_t limit) {
    Word all_kept = 0;
    for (const Divisor& divisor : divisors)
        all_kept |= divisor.keeps;
    // Only in a large cone is it worth keeping some gates alive, and then only the lower ones.
    constexpr size_t kLargeCone = 50;
    size_t cheap = kept_gates(all_kept) > kLargeCone ? count_ones(all_kept) / 3 : 0, literals = 0;
    Choices usable;
    for (Choice choice = 0; choice < 2 * divisors.size(); choice += 2)
        if (count_ones(keeps(choice)) <= cheap)
            usable.push_back(choice);
    auto total = [](const Patterns& patterns) {
        size_t ones = 0;
        for (Chunk chunk : patterns)
            ones += count_ones(chunk.bits);
        return double(ones);
    };
    Formula formula;
    rest_[0] = sets_[0];
    rest_[1] = sets_[1];
    while (!rest_[0].empty() && !rest_[1].empty()) {
        Choices best;
        bool best_value = false;
        double best_worth = 0;
        for (bool value : {false, true}) {
            Patterns settled = rest_[value];
            Choices cube = best_cube(usable, value, settled);
            if (cube.empty())
                continue;
            double own = total(rest_[value]), others = total(rest_[!value]);
            double worth =
                (information(own, others) - information(own - total(settled), others)) / double(cube.size());
            if (best.empty() || worth > best_worth)
                best = cube, best_value = value, best_worth = worth;
        }
        literals += best.size();
        if (best.empty() || literals > limit + 1)
            return {};
        remove(best, rest_[best_value]);
        std::transform(best.begin(), best.end(), best.begin(),
                       [&](Choice choice) { return literal(choice); });
        formula.push_back({best, best_value});
    }
    return formula.empty() ? Formula{{{}, !sets_[1].empty()}} : formula;
}

// A cube that covers much of `wanted` and no pattern of the other value. `wanted` is cut down to what it
// covers.
Resubstitution::Choices Resubstitution::best_cube(const Choices& usable, bool value, Patterns& wanted) const {
    Patterns banned = rest_[!value];
    Choices cube;
    while (!banned.empty() && !usable.empty()) {
        auto counts = [&](Choice choice) {
            return std::array{double(count(choice, wanted, wanted.size())),
                              double(count(choice, banned, banned.size()))};
        };
        auto [good, bad] = counts(usable[0]);
        auto [more_good, more_bad] = counts(negate(usable[0]));
        good += more_good;
        bad += more_bad;
        double purity = lg(good / (good + bad)), best_gain = -1;
        Choice best = kNoLit;
        for (Choice choice : usable) {
            auto [ones, zeros] = counts(choice);
            if (ones * bad < zeros * good)
                ones = good - ones, zeros = bad - zeros, choice = negate(choice);
            if (ones == 0 || zeros == bad)
                continue;
            double gain = ones * (lg(ones / (ones + zeros)) - purity) * (zeros > 0 ? 1 : kFinishingBonus);
            if (gain > best_gain)
                best_gain = gain, best = choice;
        }
        work::spend(20 * usable.size());
        if (best == kNoLit)
            return {};
        cube.push_back(best);
        remove({negate(best)}, wanted);
        remove({negate(best)}, banned);
    }
    return cube;
}

} // namespace kernel
