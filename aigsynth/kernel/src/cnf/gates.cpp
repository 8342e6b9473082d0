// Gate extraction: recover the circuit that a CNF encodes, from the top down.
//
// An output whose clauses are exactly one gate can be peeled off, which frees the gate's inputs of those
// clauses, so that they are next. Any variable of an XOR could be its output, so XORs wait until no other
// gate is next, and then go oldest first. When no output is that clean, one goes whose spare clauses are
// no part of another gate, or are fewest, and those stay behind as constraints. The order of clauses and
// the numbering of variables only break ties. These are proposals, which a derivation checks.
#include "cnf/clauses.hpp"

#include <queue>
#include <tuple>

namespace kernel {
namespace {

// Among more clauses than this, only an AND is looked for: a table is tried once for each clause.
constexpr size_t kMostTableClauses = 64;
// An output that was no gate is looked at again as it loses clauses, once it has fewer than this.
constexpr size_t kRetryBelow = 24;

// The gate of clauses that determine `y`, built from the polarity with fewer literals.
Gate cheaper_side(Lit y, Clauses clauses) {
    std::int64_t excess = 0;
    for (const Clause& clause : clauses)
        excess += (contains(clause, y) ? 1 : -1) * (static_cast<std::int64_t>(clause.size()) - 1);
    return {excess >= 0 ? y : negate(y), std::move(clauses)};
}

Clause binary(Lit a, Lit b) { return {std::min(a, b), std::max(a, b)}; }

std::optional<Gate> and_gate(Lit y, const Clauses& clauses) {
    std::optional<Gate> best;
    for (Lit lit : {y, negate(y)}) {
        // The negations of what `lit` implies: the long clause of an AND has only those, and `lit`.
        Lits refuted;
        for (const Clause& clause : clauses)
            if (clause.size() == 2 && contains(clause, negate(lit)))
                refuted.push_back(negate(clause[0] == negate(lit) ? clause[1] : clause[0]));
        sort_unique(refuted);
        for (size_t k = 1; k < refuted.size(); ++k)
            if (refuted[k - 1] == negate(refuted[k]))
                return Gate{negate(lit),
                            {binary(negate(lit), refuted[k - 1]), binary(negate(lit), refuted[k])}};
        auto fits = [&](Lit other) {
            return other == lit || std::binary_search(refuted.begin(), refuted.end(), other);
        };
        for (const Clause& clause : clauses) {
            bool is_wider = !best || clause.size() > best->clauses.size();
            if (refuted.empty() || !is_wider || !std::all_of(clause.begin(), clause.end(), fits) ||
                !contains(clause, lit))
                continue;
            best = Gate{lit, {clause}};
            for (Lit other : clause)
                if (other != lit)
                    best->clauses.push_back(binary(negate(lit), negate(other)));
        }
    }
    return best;
}

// The clauses without `y`, less those that have a literal of one polarity and so are no part of a
// contradiction. The same ones are dropped from `clauses`.
Clauses without_pure_literals(Lit y, Clauses& clauses) {
    for (size_t before = 0; before != clauses.size();) {
        before = clauses.size();
        Lits present{y, negate(y)};
        for (const Clause& clause : clauses)
            present.insert(present.end(), clause.begin(), clause.end());
        sort_unique(present);
        auto is_pure = [&](Lit lit) {
            return !std::binary_search(present.begin(), present.end(), negate(lit));
        };
        auto has_pure = [&](const Clause& clause) {
            return std::any_of(clause.begin(), clause.end(), is_pure);
        };
        clauses.erase(std::remove_if(clauses.begin(), clauses.end(), has_pure), clauses.end());
        work::spend(100 * before);
    }
    Clauses rests = clauses;
    for (Clause& rest : rests)
        rest.erase(
            std::remove_if(rest.begin(), rest.end(), [&](Lit lit) { return node_of(lit) == node_of(y); }),
            rest.end());
    return rests;
}

std::optional<Gate> table_gate(Lit y, const Clauses& clauses) {
    Clauses own;
    for (const Clause& clause : clauses)
        if (clause.size() <= kMostTableVariables + 1)
            own.push_back(clause);
    std::optional<std::vector<Table>> tables = truth_tables(without_pure_literals(y, own));
    if (!tables)
        return std::nullopt;
    // before[k] is where the first k clauses hold whatever `y` is. If that is nowhere for all, they force it.
    std::vector<Table> before(own.size() + 1, ~Table{});
    for (size_t k = 0; k < own.size(); ++k)
        before[k + 1] = before[k] & (*tables)[k];
    work::spend(100 * own.size());
    if (before.back().any())
        return std::nullopt;
    // Clauses that constrain other variables too are left out, as far as the rest still forces `y`.
    if (!Cofactors(y, own).are_exhaustive()) {
        Table after = ~Table{};
        for (size_t k = own.size(); k-- > 0;)
            if ((before[k] & after).none())
                own.erase(own.begin() + k);
            else
                after &= (*tables)[k];
    }
    return cheaper_side(y, std::move(own));
}

// A gate whose clauses constrain nothing but `y`, with any that only restate it.
std::optional<Gate> find_total_gate(Lit y, const Clauses& clauses) {
    std::optional<Gate> gate = find_gate(y, clauses);
    if (!gate || !Cofactors(y, gate->clauses).are_exhaustive())
        return std::nullopt;
    if (gate->clauses.size() == clauses.size() || clauses.size() > kMostTableClauses)
        return gate;
    Nodes own;
    for (const Clause& clause : gate->clauses)
        std::transform(clause.begin(), clause.end(), std::back_inserter(own), node_of);
    Clauses within;
    for (const Clause& clause : clauses)
        if (std::all_of(clause.begin(), clause.end(), [&](Lit lit) { return contains(own, node_of(lit)); }))
            within.push_back(clause);
    if (within.size() > gate->clauses.size() && Cofactors(y, within).are_exhaustive())
        return cheaper_side(y, std::move(within));
    return gate;
}

class Peeler {
public:
    Peeler(const ClauseSet& formula, const Lits& outputs)
        : formula_(formula), clauses_(formula.clauses()), is_live_(clauses_.size(), true),
          is_claimed_(clauses_.size()), count_(outputs.size()) {
        // Every clause is over inputs, which as a rule are the first nodes.
        Node last = 0;
        for (Node node = 0; node < formula.aig().size(); ++node)
            last = formula.aig().is_gate(node) ? last : node;
        resize_large(outputs_, last + 1);
        for (Lit y : outputs)
            outputs_[node_of(y)].is_open = true;
        for (Index index = 0; index < clauses_.size(); ++index)
            for (Lit lit : clauses_[index])
                if (Output& output = outputs_[node_of(lit)]; output.is_open && clauses_[index].size() > 1) {
                    output.clauses.push_back(index);
                    ++output.live;
                }
        for (Lit y : outputs) {
            look_for_gate(node_of(y));
            for (Index index : outputs_[node_of(y)].gate)
                is_claimed_[index] = true;
        }
        for (Lit y : outputs) {
            outputs_[node_of(y)].claimed = count_claimed(outputs_[node_of(y)].clauses);
            enqueue(node_of(y));
        }
    }

    std::vector<Gate> run() {
        std::vector<Gate> gates;
        gates.reserve(count_);
        while (gates.size() < count_ && !(clean_.empty() && contested_.empty())) {
            Queue& queue = clean_.empty() ? contested_ : clean_;
            auto [contested, is_parity, spare, ticket, node] = queue.top();
            queue.pop();
            Output& output = outputs_[node];
            if (!output.is_open || output.gate.empty() || output.ticket != ticket)
                continue;
            gates.push_back({output.lit, select(output.gate)});
            peel(output);
        }
        return gates;
    }

private:
    using Index = ClauseSet::Index;
    using Indices = std::vector<Index>;
    using Rank = std::tuple<Index, bool, Index, size_t, Node>;
    using Queue = std::priority_queue<Rank, std::vector<Rank>, std::greater<>>;

    struct Output {
        Indices clauses, gate;
        // How many of its clauses are left, and how many of those some gate claimed at the start.
        Index live = 0, claimed = 0;
        size_t ticket = 0;
        Lit lit = kNoLit;
        bool is_open = false;
    };

    Index count_claimed(const Indices& indices) const {
        return static_cast<Index>(
            std::count_if(indices.begin(), indices.end(), [&](Index k) { return is_claimed_[k]; }));
    }

    Clauses select(const Indices& indices) const {
        Clauses chosen;
        chosen.reserve(indices.size());
        for (Index index : indices)
            chosen.push_back(clauses_[index]);
        work::spend(40 * indices.size());
        return chosen;
    }

    void look_for_gate(Node node) {
        Output& output = outputs_[node];
        output.gate.clear();
        auto is_gone = [&](Index index) { return !is_live_[index]; };
        output.clauses.erase(std::remove_if(output.clauses.begin(), output.clauses.end(), is_gone),
                             output.clauses.end());
        Clauses own = select(output.clauses);
        if (std::optional<Gate> gate = find_total_gate(lit_of(node), own)) {
            output.lit = gate->lit;
            for (const Clause& clause : gate->clauses)
                output.gate.push_back(
                    own.size() > kMostTableClauses
                        ? formula_.find(clause).value()
                        : output.clauses.at(std::find(own.begin(), own.end(), clause) - own.begin()));
        }
    }

    void enqueue(Node node) {
        Output& output = outputs_[node];
        if (output.gate.empty())
            return;
        size_t width = clauses_[output.gate[0]].size();
        bool is_parity =
            width < 32 && 2 * output.gate.size() == size_t{1} << width &&
            std::all_of(
                output.gate.begin(), output.gate.end(), [&](Index k) { return clauses_[k].size() == width; });
        Index spare = output.live - static_cast<Index>(output.gate.size());
        output.ticket = ++tickets_;
        Index contested = output.claimed - count_claimed(output.gate) + (spare > 1);
        (contested ? contested_ : clean_).emplace(contested, is_parity, spare, tickets_, node);
        work::spend(200 + 5 * output.gate.size());
    }

    void peel(Output& output) {
        output.is_open = false;
        Nodes touched;
        seen_.reset(outputs_.size());
        for (Index index : output.clauses) {
            if (!is_live_[index])
                continue;
            is_live_[index] = false;
            for (Lit lit : clauses_[index])
                if (Output& other = outputs_[node_of(lit)]; other.is_open) {
                    --other.live;
                    other.claimed -= is_claimed_[index];
                    if (seen_.add(node_of(lit)))
                        touched.push_back(node_of(lit));
                }
        }
        for (Node node : touched) {
            const Indices& gate = outputs_[node].gate;
            bool is_broken = std::any_of(gate.begin(), gate.end(), [&](Index k) { return !is_live_[k]; });
            if (gate.empty() ? outputs_[node].live < kRetryBelow : is_broken)
                look_for_gate(node);
            enqueue(node);
        }
    }

    const ClauseSet& formula_;
    const Clauses& clauses_;
    std::vector<Output> outputs_;
    Row is_live_, is_claimed_;
    NodeMap seen_;
    // Most entries are contested, and are out of date before their turn comes. They have a queue of their
    // own, so that they do not slow down the clean ones.
    Queue clean_, contested_;
    size_t count_, tickets_ = 0;
};

} // namespace

std::optional<Gate> find_gate(Lit y, const Clauses& clauses) {
    work::spend(300 + 50 * clauses.size());
    std::optional<Gate> gate = and_gate(y, clauses);
    if (!gate && clauses.size() >= 3 && clauses.size() <= kMostTableClauses)
        return table_gate(y, clauses);
    return gate;
}

std::vector<Gate> peel_gates(const ClauseSet& formula, const Lits& outputs) {
    for (const Clause& clause : formula.clauses())
        for (Lit lit : clause)
            if (formula.aig().is_gate(node_of(lit)))
                return {};
    return Peeler(formula, outputs).run();
}

} // namespace kernel
