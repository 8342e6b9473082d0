#include "cnf/clauses.hpp"

#include <map>
#include <numeric>

namespace kernel {
namespace {

bool has(const Clause& clause, Lit lit) { return std::binary_search(clause.begin(), clause.end(), lit); }

Word hash(const Clause& clause) {
    Word sum = 0;
    for (Lit lit : clause)
        sum = mix(sum + lit + 1);
    return sum;
}

// Adds the clause that rules out `cube`. A conjunction that variables imply is spread over its parts, if
// either side is short.
void rule_out(const Aig& aig, const Lits& cube, Clauses& clauses) {
    Clause clause(cube.begin(), cube.end());
    for (Lit& lit : clause)
        lit = negate(lit);
    sort_unique(clause);
    auto are_opposite = [](Lit a, Lit b) { return a == negate(b); };
    if (std::adjacent_find(clause.begin(), clause.end(), are_opposite) != clause.end())
        return;
    auto is_gate = [&](Lit lit) { return aig.is_gate(node_of(lit)); };
    if (!clause.empty() && !is_negated(clause.back()) &&
        std::find_if(clause.begin(), clause.end(), is_gate) == clause.end() - 1) {
        Lits implied = aig.conjuncts(clause.back());
        if (clause.size() == 2 || implied.size() == 2) {
            for (Lit lit : implied)
                if (!has(clause, negate(lit))) {
                    clauses.push_back(clause);
                    clauses.back().back() = lit;
                    sort_unique(clauses.back());
                }
            return;
        }
    }
    clauses.push_back(std::move(clause));
}

// Adds clauses that together equal `conjunct`. There is one as a rule, and a multiplexer gives two.
void split_conjunct(const Aig& aig, Lit conjunct, Clauses& clauses) {
    std::optional<Mux> mux = aig.as_mux(conjunct);
    if (!mux)
        return rule_out(aig, aig.conjuncts(negate(conjunct)), clauses);
    for (auto [select, value] : {std::pair{mux->select, mux->then}, {negate(mux->select), mux->otherwise}}) {
        Lits cube = aig.conjuncts(select), rest = aig.conjuncts(negate(value));
        cube.insert(cube.end(), rest.begin(), rest.end());
        rule_out(aig, cube, clauses);
    }
}

} // namespace

ClauseSet::ClauseSet(std::shared_ptr<Aig> graph, Lit formula)
    : aig_(std::move(graph)), conjuncts_(aig_->conjuncts(formula)) {
    Clauses all;
    all.reserve(conjuncts_.size());
    for (Lit conjunct : conjuncts_) {
        split_conjunct(*aig_, conjunct, all);
        ends_.push_back(static_cast<Index>(all.size()));
    }
    table_.reset(all.size());
    clauses_.reserve(all.size());
    for (size_t k = 0; k < all.size(); ++k) {
        table_.prefetch(hash(all[std::min(k + 8, all.size() - 1)]));
        Index& number = entry(all[k]);
        if (!number) {
            clauses_.push_back(std::move(all[k]));
            number = static_cast<Index>(clauses_.size());
        }
        members_.push_back(number - 1);
    }
    work::spend(200 * all.size());
}

ClauseSet::Index& ClauseSet::entry(const Clause& clause) const {
    return table_.find(hash(clause), [&](Index number) { return clauses_[number - 1] == clause; });
}

std::optional<ClauseSet::Index> ClauseSet::find(const Clause& clause) const {
    work::spend(150);
    Index number = entry(clause);
    return number ? std::optional(number - 1) : std::nullopt;
}

Lit ClauseSet::without(const Row& dropped, bool as_clauses) const {
    Lits kept;
    for (size_t k = 0; k < conjuncts_.size(); ++k) {
        auto first = members_.begin() + ends_[k], last = members_.begin() + ends_[k + 1];
        if (!as_clauses && std::none_of(first, last, [&](Index index) { return dropped[index]; })) {
            kept.push_back(conjuncts_[k]);
            continue;
        }
        for (; first != last; ++first)
            if (!dropped[*first])
                kept.push_back(aig_->any(clauses_[*first].lits()));
    }
    return aig_->all(std::move(kept));
}

Cofactors::Cofactors(Lit lit, const Clauses& clauses) {
    when_true.reserve(clauses.size());
    when_false.reserve(clauses.size());
    for (const Clause& clause : clauses) {
        Clause rest;
        for (Lit other : clause)
            if (node_of(other) != node_of(lit))
                rest.push_back(other);
        if (!contains(clause, lit))
            when_true.push_back(rest);
        if (!contains(clause, negate(lit)))
            when_false.push_back(std::move(rest));
        work::spend(100 + 3 * clause.size());
    }
}

void Cofactors::propagate(Aig& aig, Lit lit, const Nodes& inside) {
    for (auto [half, value] : {std::pair{&when_true, kTrue}, {&when_false, kFalse}}) {
        std::map<Node, Lit> images{{node_of(lit), with_sign_of(lit, value)}};
        auto image = [&](Lit other) {
            auto found = images.find(node_of(other));
            return found == images.end() ? other : with_sign_of(other, found->second);
        };
        for (Node gate : inside) {
            Lit copy = aig.and_(image(aig.left[gate]), image(aig.right[gate]));
            images[gate] = copy;
        }
        Clauses mapped;
        for (Clause& clause : *half) {
            std::transform(clause.begin(), clause.end(), clause.begin(), image);
            clause.erase(std::remove(clause.begin(), clause.end(), kFalse), clause.end());
            sort_unique(clause);
            if (!has(clause, kTrue))
                mapped.push_back(std::move(clause));
        }
        *half = std::move(mapped);
        work::spend(100 * (inside.size() + half->size()));
    }
}

bool Cofactors::are_exclusive() const {
    Clauses both = when_true;
    both.insert(both.end(), when_false.begin(), when_false.end());
    return contradictory(both);
}

bool Cofactors::are_exhaustive() const {
    for (const Clause& first : when_true)
        for (const Clause& second : when_false) {
            const Clause& shorter = first.size() < second.size() ? first : second;
            const Clause& longer = first.size() < second.size() ? second : first;
            work::spend(20);
            if (std::none_of(shorter.begin(), shorter.end(),
                             [&](Lit lit) { return has(longer, negate(lit)); }))
                return false;
        }
    return true;
}

bool contradictory(const Clauses& clauses) {
    work::spend(100 + 60 * clauses.size());
    Clause refuted;
    for (const Clause& clause : clauses)
        if (clause.size() == 1)
            refuted.push_back(negate(clause[0]));
    sort_unique(refuted);
    for (const Clause& clause : clauses)
        if (std::all_of(clause.begin(), clause.end(), [&](Lit lit) { return has(refuted, lit); }))
            return true;
    std::optional<std::vector<Table>> tables = truth_tables(clauses);
    return tables && std::accumulate(tables->begin(), tables->end(), ~Table{}, std::bit_and<>()).none();
}

std::optional<std::vector<Table>> truth_tables(const Clauses& clauses) {
    static const std::vector<Table> columns = [] {
        std::vector<Table> made(kMostTableVariables);
        for (size_t position = 0; position < made.size(); ++position)
            for (size_t pattern = 0; pattern < made[position].size(); ++pattern)
                made[position][pattern] = (pattern >> position) & 1;
        return made;
    }();
    Nodes variables;
    std::vector<Table> tables(clauses.size());
    for (size_t k = 0; k < clauses.size(); ++k)
        for (Lit lit : clauses[k]) {
            size_t position = std::find(variables.begin(), variables.end(), node_of(lit)) - variables.begin();
            if (position == kMostTableVariables)
                return std::nullopt;
            if (position == variables.size())
                variables.push_back(node_of(lit));
            tables[k] |= is_negated(lit) ? ~columns[position] : columns[position];
        }
    return tables;
}

Lit conjunction(Aig& aig, const Clauses& clauses) {
    Lits parts;
    for (const Clause& clause : clauses)
        parts.push_back(aig.any(clause.lits()));
    return aig.all(std::move(parts));
}

} // namespace kernel
