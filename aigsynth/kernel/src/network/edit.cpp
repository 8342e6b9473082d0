// Editing a network, and keeping its fanouts, levels and heights up to date.
#include "network/network.hpp"

#include <queue>

namespace kernel {

// In a deeper network of ANDs, a level or height that falls is left as the upper bound that it then is. To
// pass each such change on would cost far more than the edit.
constexpr size_t kMostExactLevels = 300;

bool Network::has_exact_levels() const { return has_cells() || top_level_ <= kMostExactLevels; }

void Network::Agenda::push(Node node, size_t bucket) {
    if (bucket >= heads_.size())
        heads_.resize(2 * bucket + 1);
    if (node >= next_.size())
        next_.resize(2 * size_t{node} + 1);
    lowest_ = count_++ ? std::min(lowest_, bucket) : bucket;
    next_[node] = heads_[bucket];
    heads_[bucket] = node;
}

Node Network::Agenda::pop() {
    while (!heads_[lowest_])
        ++lowest_;
    Node node = heads_[lowest_];
    heads_[lowest_] = next_[node];
    --count_;
    return node;
}

void Network::schedule_fanouts(Node node, NodeMap& scheduled, bool with_fixed) {
    for (Node reader : fanouts[node]) {
        bool is_fixed = level[reader] > kFixedLevel;
        if ((with_fixed || !is_fixed) && scheduled.add(reader))
            agenda_.push(reader, is_fixed ? top_level_ + level[reader] - kFixedLevel : level[reader]);
    }
}

void Network::link(Node fanin, Node reader) {
    if (fanin)
        fanouts[fanin].push_back(reader);
}

void Network::unlink(Node fanin, Node reader) {
    if (!fanin)
        return;
    Nodes& readers = fanouts[fanin];
    *std::find(readers.rbegin(), readers.rend(), reader) = readers.back();
    readers.pop_back();
    work::spend(10 + readers.size() / 4);
}

Lit Network::and_(Lit a, Lit b) {
    if (Lit folded = fold_and(a, b); folded != kNoLit)
        return folded;
    const Nodes &of_a = fanouts[node_of(a)], &of_b = fanouts[node_of(b)];
    work::spend(50 + 2 * std::min(of_a.size(), of_b.size()));
    for (Node reader : of_a.size() < of_b.size() ? of_a : of_b)
        if (std::min(left[reader], right[reader]) == a && std::max(left[reader], right[reader]) == b)
            return lit_of(reader);
    Node node = add_node(Kind::kGate, a, b);
    evaluate(node, 0, words_);
    return lit_of(node);
}

Node Network::add_cell(const Cell& cell, const Nodes& fanins) {
    Node node = add_node(Kind::kGate, 0, 0, &cell, fanins);
    evaluate(node, 0, words_);
    work::spend(150);
    return node;
}

const Nodes& Network::private_cone(Node node, Node kept) {
    private_.assign(1, node);
    marks_.reset(size());
    for (size_t k = 0; k < private_.size(); ++k)
        each_fanin(private_[k], [&](Node fanin) {
            marks_.add(fanin);
            if (++marks_[fanin] == fanouts[fanin].size() && is_gate(fanin) && fanin != kept)
                private_.push_back(fanin);
        });
    if (!is_gate(node))
        private_.erase(private_.begin());
    work::spend(30 + 15 * private_.size());
    return private_;
}

void Network::discard(Lit lit) {
    Nodes unused{node_of(lit)};
    drop(unused);
}

void Network::replace(Node node, Lit lit, bool equal) {
    Nodes unused{node};
    marks_.reset(size());
    if (is_gate(node)) {
        schedule_fanouts(node, marks_, false);
        redirect(node, lit);
    } else {
        Lit driver = is_cell(node) ? lit_of(instances[node].fanins[0]) : left[node];
        unused[0] = node_of(driver);
        unlink(node_of(driver), node);
        rewire(node, node_of(driver), with_sign_of(driver, lit));
        agenda_.push(node, level[node]);
        unsettled_heights_.insert(unsettled_heights_.end(), {node_of(lit), unused[0]});
    }
    if (!equal)
        refresh(node);
    update_levels(unused);
    drop(unused);
    update_heights();
}

// The new gates share nothing with the old, which go only when all their readers have moved.
void Network::splice(const Logic& logic, const Nodes& leaves, const Nodes& outputs) {
    Lits copies(logic.aig->size());
    auto copy = [&](Lit lit) { return with_sign_of(lit, copies[node_of(lit)]); };
    std::transform(leaves.begin(), leaves.end(), copies.begin() + 1, [](Node leaf) { return lit_of(leaf); });
    Nodes unused = outputs;
    for (Node gate : logic.aig->cone(logic.roots)) {
        copies[gate] =
            lit_of(add_node(Kind::kGate, copy(logic.aig->left[gate]), copy(logic.aig->right[gate])));
        evaluate(node_of(copies[gate]), 0, words_);
    }
    marks_.reset(size());
    for (size_t k = 0; k < outputs.size(); ++k) {
        schedule_fanouts(outputs[k], marks_, false);
        redirect(outputs[k], copy(logic.roots[k]));
    }
    update_levels(unused);
    drop(unused);
    update_heights();
}

// Lets one pin of `reader` that reads `fanin` read `lit` in its place.
void Network::rewire(Node reader, Node fanin, Lit lit) {
    if (is_cell(reader)) {
        Nodes& fanins = instances[reader].fanins;
        *std::find(fanins.begin(), fanins.end(), fanin) = node_of(lit);
    } else {
        Lit& pin = node_of(left[reader]) == fanin ? left[reader] : right[reader];
        pin = with_sign_of(pin, lit);
    }
    link(node_of(lit), reader);
}

void Network::redirect(Node node, Lit lit) {
    for (Node reader : fanouts[node])
        rewire(reader, node, lit);
    work::spend(100 + 15 * fanouts[node].size());
    fanouts[node].clear();
    unsettled_heights_.push_back(node_of(lit));
}

// Works off the agenda, whose nodes have new fanins. ANDs that have become trivial join `unused`.
void Network::update_levels(Nodes& unused) {
    while (!agenda_.empty()) {
        Node node = agenda_.pop();
        Lit a = std::min(left[node], right[node]), b = std::max(left[node], right[node]);
        Node new_level = level_from_fanins(node);
        work::spend(25);
        if (is_gate(node) && !has_cells() && (a <= kTrue || node_of(a) == node_of(b))) {
            schedule_fanouts(node, marks_, false);
            redirect(node, a == kTrue || a == b ? b : kFalse);
            unused.push_back(node);
        } else if (new_level > level[node] || (new_level < level[node] && has_exact_levels())) {
            schedule_fanouts(node, marks_, false);
            level[node] = new_level;
            top_level_ = std::max<size_t>(top_level_, new_level);
        }
    }
}

void Network::drop(Nodes& unused) {
    while (!unused.empty()) {
        Node node = unused.back();
        unused.pop_back();
        if (!is_gate(node) || !fanouts[node].empty())
            continue;
        kind[node] = Kind::kDead;
        free_.push_back(node);
        --gates_;
        cell_area_ -= has_cells() ? instances[node].cell.area : 0;
        each_fanin(node, [&](Node fanin) {
            unlink(fanin, node);
            unused.push_back(fanin);
            if (heights_[node] != kNoHeight)
                unsettled_heights_.push_back(fanin);
        });
    }
}

void Network::update_heights() {
    std::priority_queue<std::pair<Node, Node>> highest;
    marks_.reset(size());
    auto schedule = [&](Node node) {
        if (is_gate(node) && marks_.add(node))
            highest.emplace(level[node], node);
    };
    std::for_each(unsettled_heights_.begin(), unsettled_heights_.end(), schedule);
    unsettled_heights_.clear();
    while (!highest.empty()) {
        Node node = highest.top().second, new_height = 0;
        highest.pop();
        for (Node reader : fanouts[node])
            if (is_gate(reader))
                new_height = std::max(new_height, heights_[reader] + 1);
        work::spend(40 + 3 * fanouts[node].size());
        bool must_fall = has_exact_levels() || heights_[node] == kNoHeight;
        if (new_height > heights_[node] || (new_height < heights_[node] && must_fall)) {
            heights_[node] = new_height;
            each_fanin(node, schedule);
        }
    }
}

} // namespace kernel
