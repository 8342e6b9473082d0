#include "network/prover.hpp"

namespace kernel {

// An edit saves a gate or two, so one that takes more than this is not worth its proof.
constexpr size_t kConflicts = 300;
// The miter starts afresh once earlier questions have left this many nodes in it, and twice the network's.
constexpr size_t kSpareClutter = 300;
// What it costs to simulate a few more patterns, for each AND and for each cell.
constexpr std::uint64_t kAndLearningCost = 20, kCellLearningCost = 100;

// Whether the answer to a question about the miter is a sure no. A yes leaves a counterexample.
template <class Question> bool Prover::is_refuted(bool may_use_sat, Question ask) {
    std::uint64_t start = work::clock;
    if (!miter_ || clutter_ > kSpareClutter + 2 * translated_)
        restart();
    may_use_sat_ = may_use_sat;
    has_used_sat_ = false;
    std::optional<bool> possible = ask();
    if (possible.value_or(false)) {
        pending_.push_back(sat_->values(inputs_));
        wasted_ += work::clock - start;
    }
    sat_work_ += has_used_sat_ ? work::clock - start : 0;
    return possible == false;
}

bool Prover::equals(Node node, Lit lit) {
    if (network_.sample().is_complete() ||
        (!network_.has_cells() && window_on_ands().proves(lit_of(node), lit)))
        return true;
    return is_refuted(true, [&] { return differs(node, lit); });
}

bool Prover::allows(Node node, Lit lit, bool may_use_sat) {
    if (network_.sample().is_complete())
        return true;
    const Nodes& moved = network_.effects(node, lit);
    // Windows are made of ANDs. Those of cells have to be taken from the miter, in `is_same`.
    if (!network_.has_cells()) {
        if (moved.empty() ? window_on_ands().proves(lit_of(node), lit) : is_unseen_locally(node, lit, moved))
            return true;
        if (!may_use_sat)
            return false;
    }
    return is_refuted(may_use_sat, [&] {
        const Region& region = network_.region();
        // The sample may have missed a change that does no harm. So an edit of ANDs gets a second try, in
        // which the whole region may change. For cells, that costs more than it gains.
        bool has_second_try = !network_.has_cells();
        std::optional<bool> answer;
        if (moved.empty())
            answer = differs(node, lit);
        else if (moved.size() < region.inner || !has_second_try)
            answer = harms(node, lit, moved);
        if (answer != false && has_second_try)
            answer = harms(node, lit, Nodes(region.nodes.begin(), region.nodes.begin() + region.inner));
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
    if (!window_on_ands().proves_unseen(node, lit, inside, watched))
        return false;
    for (Node each : moved)
        network_.images[each] = kNoLit;
    return true;
}

bool Prover::learn(bool at_once, std::uint64_t further) {
    std::uint64_t cost = (network_.has_cells() ? kCellLearningCost : kAndLearningCost) * network_.size();
    if (pending_.empty() || (!at_once && wasted_ < cost + further))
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
    Lits conditions;
    if (network_.is_relation()) {
        for (Lit conjunct : network_.conjuncts)
            conditions.push_back(translate(conjunct));
        relevant_ = miter_->all(conditions);
    } else if (network_.is_all_relevant()) {
        // To look at every input is always sound, and spares the solver the care conditions.
        relevant_ = kTrue;
    } else {
        for (Node port : network_.ports)
            conditions.push_back(translate(network_.watch[port]));
        sort_unique(conditions);
        relevant_ = miter_->any(conditions);
    }
}

// Adds the function of a node to the miter, over the literals that `image` gives for its fanins.
template <class Image> Lit Prover::build(Node node, Image image) {
    if (!network_.is_cell(node)) {
        Lit a = image(network_.left[node]), b = image(network_.right[node]);
        return miter_->and_(a, b);
    }
    const Network::Instance& instance = network_.instances[node];
    // `image` may itself build nodes, so it is done with before `steps_` is used.
    Lit leaves[Program::kFirstStep] = {kFalse};
    for (size_t pin = 0; pin < instance.fanins.size(); ++pin)
        leaves[1 + pin] = image(lit_of(instance.fanins[pin]));
    steps_.assign(std::begin(leaves), std::end(leaves));
    auto operand = [&](Lit lit) { return with_sign_of(lit, steps_[node_of(lit)]); };
    for (auto [a, b] : instance.program.steps)
        steps_.push_back(miter_->and_(operand(a), operand(b)));
    work::spend(40);
    return operand(instance.program.root);
}

// A literal of the miter that equals `lit` wherever anything matters.
Lit Prover::translate(Lit lit) {
    Lits& images = network_.images;
    auto image = [&](Lit each) { return with_sign_of(each, images[node_of(each)]); };
    Nodes stack(images[node_of(lit)] == kNoLit, node_of(lit));
    while (!stack.empty()) {
        Node node = stack.back();
        // Only the first fanin that has no image goes on the stack, so that none is there twice.
        network_.each_fanin(node, [&](Node fanin) {
            if (images[fanin] == kNoLit && stack.back() == node)
                stack.push_back(fanin);
        });
        if (stack.back() != node)
            continue;
        images[node] = build(node, image);
        stack.pop_back();
        // Past the size of the network, each translation is a further version of some node.
        ++(translated_ < network_.size() ? translated_ : clutter_);
    }
    return image(lit);
}

// Whether two literals of the miter are shown to be equal without SAT.
bool Prover::is_same(Lit a, Lit b) {
    return a == b || (network_.has_cells() && window_.on(miter_->left, miter_->right).proves(a, b));
}

// Whether the assumptions can hold under a relevant input. The literals `needed` get variables first.
std::optional<bool> Prover::solve(const Lits& assumptions, const Lits& needed) {
    if (contains(assumptions, kFalse))
        return false;
    if (!may_use_sat_)
        return std::nullopt;
    if (!sat_) {
        std::unique_ptr<Sat> sat = factory_(miter_);
        sat->require(relevant_);
        sat_ = std::move(sat);
    }
    has_used_sat_ = true;
    if (!needed.empty())
        sat_->encode(needed);
    return sat_->solve(assumptions, kConflicts);
}

// Whether `lit` can differ from `node` where anything matters.
std::optional<bool> Prover::differs(Node node, Lit lit) {
    Lit before = translate(lit_of(node)), after = translate(lit);
    clutter_ += 2;
    if (is_same(before, after))
        return false;
    std::optional<bool> answer = solve({before, negate(after)});
    return answer == false ? solve({negate(before), after}) : answer;
}

// Whether putting `lit` for `node` can do harm, or change a node of the region outside `may_change`. If
// it cannot, the images follow the edit.
std::optional<bool> Prover::harms(Node node, Lit lit, const Nodes& may_change) {
    const Region& region = network_.region();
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
    // The region has every reader of the node and of its inner nodes. So if none of the readers that must
    // stay as they are can change, then nothing changes but the nodes in `changed`.
    for (size_t k = 0; k < region.nodes.size(); ++k) {
        Node reader = region.nodes[k];
        if (!network_.has_fanin_in(reader, edited_))
            continue;
        Lit copy = build(reader, after);
        if (k < region.inner && may_change_.has(reader)) {
            edited_.set(reader, copy);
            changed.push_back(reader);
        } else {
            Lit old = translate(lit_of(reader));
            harms.push_back(is_same(old, copy) ? kFalse : aig.xor_(old, copy));
        }
    }
    for (Node each : changed) {
        Lit watch = network_.watch[each];
        if (watch == kNoLit)
            continue;
        if (!network_.is_relation()) {
            Lit difference = aig.xor_(translate(lit_of(each)), edited_[each]);
            harms.push_back(aig.and_(translate(watch), difference));
        } else {
            conjuncts.push_back(after(watch));
            harms.push_back(negate(conjuncts.back()));
        }
    }
    work::spend(3 * region.nodes.size());
    clutter_ += changed.size() + harms.size();
    Lits question{aig.xor_(translate(lit_of(node)), edited_[node]), aig.any(harms)}, needed = conjuncts;
    needed.insert(needed.end(), {edited_[node], question[0], question[1]});
    std::optional<bool> answer = solve(question, needed);
    if (answer == false) {
        for (Node each : changed)
            network_.images[each] = edited_[each];
        // The new conjuncts have just been shown to hold, which spares later questions that work.
        for (size_t k = 0; sat_ && k < conjuncts.size(); ++k)
            sat_->add({conjuncts[k]});
    }
    return answer;
}

} // namespace kernel
