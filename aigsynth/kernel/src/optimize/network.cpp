// Building and editing a network. Its signatures are the job of care.cpp.
#include "optimize/network.hpp"

#include <queue>
#include <stdexcept>

namespace kernel {

// Fixed gates count their levels from here, so that no edit of the circuit has to change those.
constexpr Node kFixedLevel = Node{1} << 31;
// In a deeper circuit, a level or height that falls is left as the upper bound that it then is. To pass
// each such change on would cost far more than the edit.
constexpr size_t kMostExactLevels = 300;
constexpr Node kNoHeight = ~Node{0};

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

Network::Network(const Logic& circuit, const Logic& goal, bool is_relation, std::shared_ptr<Sample> patterns)
    : sample_(std::move(patterns)), is_relation_(is_relation) {
    if (goal.roots.size() != (is_relation ? 1 : circuit.roots.size()))
        throw std::invalid_argument("the goal does not fit the circuit");
    Nodes leaves;
    while (leaves.size() <= inputs())
        leaves.push_back(add_node(Kind::kInput, 0, 0));
    for (Lit root : attach(*circuit.aig, circuit.roots, leaves))
        ports.push_back(add_node(Kind::kPort, root, kTrue));
    for (Node node = ports.empty() ? 0 : ports[0] - 1; is_gate(node); --node) {
        heights_[node] = 0;
        for (Node reader : fanouts[node])
            heights_[node] = std::max(heights_[node], is_gate(reader) ? heights_[reader] + 1 : 0);
    }
    first_fixed_ = static_cast<Node>(size());
    if (is_relation) {
        leaves.insert(leaves.end(), ports.begin(), ports.end());
        conjuncts = attach(*goal.aig, goal.aig->conjuncts(goal.roots[0]), leaves);
        for (Lit conjunct : conjuncts)
            watch[node_of(conjunct)] = conjunct;
    } else {
        Lits cares = attach(*goal.aig, goal.roots, leaves);
        for (size_t k = 0; k < ports.size(); ++k)
            watch[ports[k]] = cares[k];
    }
    last_fixed_ = static_cast<Node>(size());
    work::spend(150 * size());
    simulate(0, sample_->words());
}

// Copies logic whose first nodes are `leaves`: the circuit's before there are fixed gates, or the goal's.
Lits Network::attach(const Aig& aig, const Lits& roots, const Nodes& leaves) {
    Lits copies(aig.size(), kNoLit), result;
    for (Node node = 0; node < std::min(leaves.size(), aig.size()) && !aig.is_gate(node); ++node)
        copies[node] = lit_of(leaves[node]);
    auto copy = [&](Lit lit) {
        if (copies[node_of(lit)] == kNoLit)
            throw std::invalid_argument("the logic reads more inputs than the network has");
        return with_sign_of(lit, copies[node_of(lit)]);
    };
    for (Node gate : aig.cone(roots))
        copies[gate] = lit_of(
            add_node(first_fixed_ ? Kind::kFixed : Kind::kGate, copy(aig.left[gate]), copy(aig.right[gate])));
    std::transform(roots.begin(), roots.end(), std::back_inserter(result), copy);
    return result;
}

Node Network::add_node(Kind new_kind, Lit a, Lit b) {
    if (free_.empty()) {
        size_t count = size() + 1;
        values_.resize(count * stride_);
        fanouts.resize(count);
        kind.resize(count, Kind::kDead);
        for (Nodes* each : {&right, &level, &watch, &images, &heights_, &left})
            each->resize(count);
        free_.push_back(static_cast<Node>(count - 1));
    }
    Node node = free_.back();
    free_.pop_back();
    kind[node] = new_kind;
    left[node] = a;
    right[node] = b;
    watch[node] = images[node] = kNoLit;
    heights_[node] = kNoHeight;
    gates_ += new_kind == Kind::kGate;
    if (new_kind == Kind::kInput)
        return node;
    level[node] =
        1 + std::max({level[node_of(a)], level[node_of(b)], new_kind == Kind::kFixed ? kFixedLevel : 0});
    if (new_kind != Kind::kFixed)
        top_level_ = std::max<size_t>(top_level_, level[node]);
    for (Node fanin : {node_of(a), node_of(b)})
        if (new_kind != Kind::kFixed || kind[fanin] != Kind::kInput)
            link(fanin, node);
    return node;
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

size_t Network::depth() const {
    Node deepest = 1;
    for (Node port : ports)
        deepest = std::max(deepest, level[port]);
    work::spend(ports.size());
    return deepest - 1;
}

Nodes Network::ordered() const {
    std::vector<size_t> starts(top_level_ + 2);
    for (Node node = 0; node < size(); ++node)
        if (is_gate(node))
            ++starts[level[node] + 1];
    for (size_t k = 1; k < starts.size(); ++k)
        starts[k] += starts[k - 1];
    Nodes order(gates_);
    for (Node node = 0; node < size(); ++node)
        if (is_gate(node))
            order[starts[level[node]]++] = node;
    work::spend(3 * size() + 5 * gates_);
    return order;
}

Logic Network::extract() const {
    Logic logic{std::make_shared<Aig>(), {}};
    Lits copies(size());
    auto copy = [&](Lit lit) { return with_sign_of(lit, copies[node_of(lit)]); };
    for (Node node = 1; node <= inputs(); ++node)
        copies[node] = logic.aig->add_input();
    for (Node gate : ordered())
        copies[gate] = logic.aig->and_(copy(left[gate]), copy(right[gate]));
    for (Node port : ports)
        logic.roots.push_back(copy(left[port]));
    return logic;
}

void Network::schedule_fanouts(Node node, NodeMap& scheduled, bool with_fixed) {
    for (Node reader : fanouts[node]) {
        bool is_fixed = level[reader] > kFixedLevel;
        if ((with_fixed || !is_fixed) && scheduled.add(reader))
            agenda_.push(reader, is_fixed ? top_level_ + level[reader] - kFixedLevel : level[reader]);
    }
}

const Region& Network::above(Node node, size_t limit) {
    Nodes& nodes = region_.nodes;
    nodes.clear();
    in_region_.reset(size());
    in_region_.add(node);
    schedule_fanouts(node, in_region_, true);
    while (!agenda_.empty() && nodes.size() < limit) {
        nodes.push_back(agenda_.pop());
        schedule_fanouts(nodes.back(), in_region_, true);
    }
    region_.inner = nodes.size();
    while (!agenda_.empty())
        nodes.push_back(agenda_.pop());
    // Whatever else depends on the node reads the edge, and so lies higher than the lowest of it.
    safe_level_ = region_.inner < nodes.size() ? level[nodes[region_.inner]] : kFixedLevel;
    work::spend(50 + 15 * nodes.size());
    return region_;
}

const Nodes& Network::private_cone(Node node, Node kept) {
    private_.assign(1, node);
    marks_.reset(size());
    for (size_t k = 0; k < private_.size(); ++k)
        for (Node fanin : {node_of(left[private_[k]]), node_of(right[private_[k]])}) {
            marks_.add(fanin);
            if (++marks_[fanin] == fanouts[fanin].size() && is_gate(fanin) && fanin != kept)
                private_.push_back(fanin);
        }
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
    Nodes unused{is_gate(node) ? node : node_of(left[node])};
    marks_.reset(size());
    if (is_gate(node)) {
        schedule_fanouts(node, marks_, false);
        redirect(node, lit);
    } else {
        unlink(node_of(left[node]), node);
        link(node_of(lit), node);
        left[node] = lit;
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

void Network::redirect(Node node, Lit lit) {
    for (Node reader : fanouts[node]) {
        Lit& fanin = node_of(left[reader]) == node ? left[reader] : right[reader];
        fanin = with_sign_of(fanin, lit);
        link(node_of(lit), reader);
    }
    work::spend(100 + 15 * fanouts[node].size());
    fanouts[node].clear();
    unsettled_heights_.push_back(node_of(lit));
}

// Works off the agenda, whose nodes have new fanins. Gates that have become trivial join `unused`.
void Network::update_levels(Nodes& unused) {
    while (!agenda_.empty()) {
        Node node = agenda_.pop();
        Lit a = std::min(left[node], right[node]), b = std::max(left[node], right[node]);
        Node new_level = 1 + std::max(level[node_of(a)], level[node_of(b)]);
        work::spend(25);
        if (is_gate(node) && (a <= kTrue || node_of(a) == node_of(b))) {
            schedule_fanouts(node, marks_, false);
            redirect(node, a == kTrue || a == b ? b : kFalse);
            unused.push_back(node);
        } else if (new_level > level[node] || (new_level < level[node] && top_level_ <= kMostExactLevels)) {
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
        for (Node fanin : {node_of(left[node]), node_of(right[node])}) {
            unlink(fanin, node);
            unused.push_back(fanin);
            if (heights_[node] != kNoHeight)
                unsettled_heights_.push_back(fanin);
        }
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
        bool must_fall = top_level_ <= kMostExactLevels || heights_[node] == kNoHeight;
        if (new_height > heights_[node] || (new_height < heights_[node] && must_fall)) {
            heights_[node] = new_height;
            schedule(node_of(left[node]));
            schedule(node_of(right[node]));
        }
    }
}

} // namespace kernel
