#include "mapping/netlist_prover.hpp"

namespace kernel {

// An edit saves a gate at best, so one that takes more than this is not worth its proof.
constexpr size_t kConflicts = 300;
// The miter starts afresh once it has this many edited nodes more than the netlist has nodes in it.
constexpr size_t kSpareClutter = 100;
// What it costs, for each node, to simulate a few more patterns.
constexpr std::uint64_t kLearningCost = 100;

bool NetlistProver::allows(Node node, Node other, const Nodes& moved, bool may_use_sat) {
    if (netlist_.sample().is_complete())
        return true;
    if (!miter_ || clutter_ > kSpareClutter + translated_)
        restart();
    Aig& aig = *miter_;
    Lit before = image(node), after = image(other);
    Lits harms;
    auto must_equal = [&](Lit a, Lit b) {
        if (a != b && !window_.on(aig.left, aig.right).proves(a, b))
            harms.push_back(aig.xor_(a, b));
    };
    if (moved.empty())
        must_equal(before, after);
    edited_.reset(netlist_.size());
    for (Node each : moved) {
        edited_.set(each, each == node ? after : build(each, true));
        if (Lit watch = netlist_[each].watch; watch != kNoLit)
            harms.push_back(
                aig.and_(with_sign_of(watch, image(node_of(watch))), aig.xor_(image(each), edited_[each])));
    }
    seen_.reset(netlist_.size());
    for (Node each : moved) {
        for (Node reader : netlist_[each].fanouts) {
            if (!edited_.has(reader) && seen_.add(reader)) {
                Lit old = image(reader);
                must_equal(old, build(reader, true));
                ++clutter_;
            }
        }
    }
    clutter_ += 1 + moved.size();
    if (Lit harm = aig.any(harms); harm != kFalse)
        if (!may_use_sat || !is_impossible({aig.xor_(before, after), harm}))
            return false;
    for (Node each : moved)
        netlist_[each].image = edited_[each];
    return true;
}

bool NetlistProver::is_impossible(const Lits& assumptions) {
    std::uint64_t start = work::clock;
    if (!sat_) {
        sat_ = factory_(miter_);
        sat_->require(relevant_);
    }
    std::optional<bool> possible = sat_->solve(assumptions, kConflicts);
    if (possible.value_or(false)) {
        pending_.push_back(sat_->values(inputs_));
        wasted_ += work::clock - start;
    }
    sat_work_ += work::clock - start;
    return possible == false;
}

void NetlistProver::learn() {
    if (pending_.empty() || wasted_ < kLearningCost * netlist_.size())
        return;
    size_t first = netlist_.words(), last = 0;
    for (const Row& row : pending_) {
        size_t word = netlist_.sample().add(row);
        first = std::min(first, word);
        last = std::max(last, word + 1);
    }
    netlist_.simulate(first, last);
    pending_.clear();
    wasted_ = 0;
}

void NetlistProver::restart() {
    sat_.reset();
    miter_ = std::make_shared<Aig>();
    for (Node node = 0; node < netlist_.size(); ++node)
        netlist_[node].image = node < Netlist::kFirstInput ? node : kNoLit;
    inputs_.clear();
    for (Node input = 0; input < netlist_.sample().inputs(); ++input)
        inputs_.push_back(netlist_[Netlist::kFirstInput + input].image = miter_->add_input());
    clutter_ = translated_ = 0;
    Lits matters;
    if (!contains(netlist_.relevance(), kTrue))
        for (Lit lit : netlist_.relevance())
            matters.push_back(with_sign_of(lit, image(node_of(lit))));
    relevant_ = matters.empty() ? kTrue : miter_->any(matters);
    work::spend(5 * netlist_.size());
}

// The ANDs of a node over the images of its fanins, or over their `edited` versions where there are any.
Lit NetlistProver::build(Node node, bool edited) {
    Lit leaves[Program::kFirstStep] = {kFalse};
    for (size_t pin = 0; pin < netlist_[node].fanins.size(); ++pin) {
        Node fanin = netlist_[node].fanins[pin];
        leaves[1 + pin] = edited && edited_.has(fanin) ? edited_[fanin] : image(fanin);
    }
    steps_.assign(std::begin(leaves), std::end(leaves));
    auto operand = [&](Lit lit) { return with_sign_of(lit, steps_[node_of(lit)]); };
    for (auto [a, b] : netlist_[node].program.steps)
        steps_.push_back(miter_->and_(operand(a), operand(b)));
    work::spend(40);
    return operand(netlist_[node].program.root);
}

// A literal of the miter that equals the node wherever anything matters.
Lit NetlistProver::image(Node node) {
    auto is_new = [&](Node each) { return netlist_[each].image == kNoLit; };
    Nodes stack(is_new(node), node);
    while (!stack.empty()) {
        const Nodes& fanins = netlist_[stack.back()].fanins;
        if (auto fanin = std::find_if(fanins.begin(), fanins.end(), is_new); fanin != fanins.end()) {
            stack.push_back(*fanin);
        } else {
            netlist_[stack.back()].image = build(stack.back(), false);
            stack.pop_back();
            translated_ += translated_ < netlist_.size();
        }
    }
    return netlist_[node].image;
}

} // namespace kernel
