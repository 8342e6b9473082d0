#include "optimize/prover.hpp"

namespace kernel {

// An edit saves a gate or two, so one that takes more than this is not worth its proof.
constexpr size_t kConflicts = 300;
// A solver starts afresh once the gates of earlier questions exceed twice the network's by this many.
constexpr size_t kSpareClutter = 300;
// What it costs, for each node, to simulate a few more patterns.
constexpr std::uint64_t kLearningCost = 20;

template <class Question> bool Prover::is_refuted(Question ask) {
    std::uint64_t start = work::clock;
    if (!sat_ || clutter_ > kSpareClutter + 2 * translated_)
        restart();
    std::optional<bool> possible = ask();
    if (possible.value_or(false)) {
        pending_.push_back(sat_->values(inputs_));
        wasted_ += work::clock - start;
    }
    sat_work_ += work::clock - start;
    return possible == false;
}

bool Prover::equals(Node node, Lit lit) {
    return network_.sample().is_complete() || window_.proves(lit_of(node), lit) ||
           is_refuted([&] { return differs(node, lit); });
}

bool Prover::allows(Node node, Lit lit, const Region& region, bool may_use_sat) {
    if (network_.sample().is_complete())
        return true;
    const Nodes& moved = network_.effects(node, lit);
    if (moved.empty() ? window_.proves(lit_of(node), lit) : is_unseen_locally(node, lit, moved))
        return true;
    return may_use_sat && is_refuted([&] {
               std::optional<bool> answer = true;
               if (moved.empty())
                   answer = differs(node, lit);
               else if (moved.size() < region.inner)
                   answer = harms(node, lit, region, moved);
               if (answer != false)
                   answer = harms(node, lit, region,
                                  Nodes(region.nodes.begin(), region.nodes.begin() + region.inner));
               return answer;
           });
}

// Whether a window shows that nothing changes but the nodes `moved`, of which none is watched.
bool Prover::is_unseen_locally(Node node, Lit lit, const Nodes& moved) {
    Nodes inside, watched;
    edited_.reset(network_.size());
    for (Node each : moved) {
        if (network_.watch[each] != kNoLit)
            return false;
        edited_.add(each);
        if (each != node)
            inside.push_back(each);
    }
    for (Node each : moved)
        for (Node reader : network_.fanouts[each])
            if (edited_.add(reader))
                watched.push_back(reader);
    inside.insert(inside.end(), watched.begin(), watched.end());
    work::spend(100 + 10 * inside.size());
    if (!window_.proves_unseen(node, lit, inside, watched))
        return false;
    for (Node each : moved)
        network_.images[each] = kNoLit;
    return true;
}

bool Prover::learn(bool at_once, std::uint64_t further) {
    if (pending_.empty() || (!at_once && wasted_ < kLearningCost * network_.size() + further))
        return false;
    size_t first = network_.words(), last = 0;
    for (const Row& row : pending_) {
        size_t word = network_.sample().add(row);
        first = std::min(first, word);
        last = std::max(last, word + 1);
    }
    network_.simulate(first, last);
    pending_.clear();
    wasted_ = 0;
    return true;
}

void Prover::restart() {
    sat_.reset();
    miter_ = std::make_shared<Aig>();
    std::fill(network_.images.begin(), network_.images.end(), kNoLit);
    network_.images[0] = kFalse;
    inputs_.clear();
    for (Node node = 1; node <= network_.inputs(); ++node)
        inputs_.push_back(network_.images[node] = miter_->add_input());
    translated_ = inputs_.size();
    clutter_ = 0;
    work::spend(network_.size());
    std::unique_ptr<Sat> sat = factory_(miter_);
    Lits holds, matters;
    for (Lit conjunct : network_.conjuncts)
        holds.push_back(translate(conjunct));
    sat->require(miter_->all(holds));
    if (holds.empty() && !network_.is_all_relevant()) {
        for (Node port : network_.ports)
            matters.push_back(translate(network_.watch[port]));
        sort_unique(matters);
        sat->add(matters);
    }
    sat_ = std::move(sat);
}

// A literal of the miter that equals `lit` wherever anything matters.
Lit Prover::translate(Lit lit) {
    Lits& images = network_.images;
    Nodes stack;
    if (images[node_of(lit)] == kNoLit)
        stack.push_back(node_of(lit));
    while (!stack.empty()) {
        Lit a = network_.left[stack.back()], b = network_.right[stack.back()];
        if (images[node_of(a)] == kNoLit) {
            stack.push_back(node_of(a));
        } else if (images[node_of(b)] == kNoLit) {
            stack.push_back(node_of(b));
        } else {
            images[stack.back()] =
                miter_->and_(with_sign_of(a, images[node_of(a)]), with_sign_of(b, images[node_of(b)]));
            stack.pop_back();
            // Past the size of the network, each translation is a further version of some node.
            ++(translated_ < network_.size() ? translated_ : clutter_);
        }
    }
    return with_sign_of(lit, images[node_of(lit)]);
}

std::optional<bool> Prover::differs(Node node, Lit lit) {
    Lit before = translate(lit_of(node)), after = translate(lit);
    clutter_ += 2;
    if (before == after)
        return false;
    std::optional<bool> answer = sat_->solve({before, negate(after)}, kConflicts);
    return answer == false ? sat_->solve({negate(before), after}, kConflicts) : answer;
}

// Whether putting `lit` for `node` can do harm, or change a node of the region outside `may_change`. If
// it cannot, the images follow the edit.
std::optional<bool> Prover::harms(Node node, Lit lit, const Region& region, const Nodes& may_change) {
    Aig& aig = *miter_;
    edited_.reset(network_.size());
    may_change_.reset(network_.size());
    for (Node each : may_change)
        may_change_.add(each);
    auto after = [&](Lit fanin) {
        return edited_.has(node_of(fanin)) ? with_sign_of(fanin, edited_[node_of(fanin)]) : translate(fanin);
    };
    Nodes changed{node};
    Lits harms, conjuncts;
    edited_.set(node, translate(lit));
    for (size_t k = 0; k < region.nodes.size(); ++k) {
        Node reader = region.nodes[k];
        if (!edited_.has(node_of(network_.left[reader])) && !edited_.has(node_of(network_.right[reader])))
            continue;
        Lit a = after(network_.left[reader]), b = after(network_.right[reader]), copy = aig.and_(a, b);
        if (k < region.inner && may_change_.has(reader)) {
            edited_.set(reader, copy);
            changed.push_back(reader);
        } else {
            harms.push_back(aig.xor_(translate(lit_of(reader)), copy));
        }
    }
    for (Node each : changed) {
        Lit watch = network_.watch[each];
        if (watch == kNoLit)
            continue;
        if (network_.conjuncts.empty()) {
            Lit difference = aig.xor_(translate(lit_of(each)), edited_[each]);
            harms.push_back(aig.and_(translate(watch), difference));
        } else {
            conjuncts.push_back(after(watch));
            harms.push_back(negate(conjuncts.back()));
        }
    }
    work::spend(3 * region.nodes.size());
    clutter_ += changed.size() + harms.size();
    Lits question{aig.xor_(translate(lit_of(node)), edited_[node]), aig.any(harms)}, wanted = conjuncts;
    wanted.insert(wanted.end(), {edited_[node], question[0], question[1]});
    sat_->encode(wanted);
    std::optional<bool> answer = sat_->solve(question, kConflicts);
    if (answer == false) {
        for (Node each : changed)
            network_.images[each] = edited_[each];
        for (Lit conjunct : conjuncts)
            sat_->add({conjunct});
    }
    return answer;
}

} // namespace kernel
