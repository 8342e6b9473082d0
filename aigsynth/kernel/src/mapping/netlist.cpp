#include "mapping/netlist.hpp"

#include <stdexcept>

namespace kernel {

Netlist::Netlist(const Cover& cover, const Logic& goal, bool is_relation, std::shared_ptr<Sample> sample)
    : sample_(std::move(sample)), entries_(kFirstInput + sample_->inputs()) {
    for (const auto& [cell, fanins] : cover.gates)
        append(Kind::kGate, cell, fanins);
    for (Node driver : cover.outputs)
        ports_.push_back(append(Kind::kPort, {kPinTables[0], 1, 0}, {driver}));
    attach_goal(goal, is_relation);
    Nodes gates = ordered();
    for (auto gate = gates.rbegin(); gate != gates.rend(); ++gate)
        discard(*gate);
    update_heights(ordered());
    simulate(0, sample_->words());
}

Node Netlist::append(Kind kind, const Cell& cell, const Nodes& fanins) {
    if (free_.empty()) {
        free_.push_back(static_cast<Node>(size()));
        entries_.emplace_back();
    }
    Node node = free_.back();
    free_.pop_back();
    Entry& entry = entries_[node] = {kind, cell, compile(cell), fanins, {}};
    // A fixed node has the level 1 if a port is below it, and otherwise 0.
    auto is_live = [&](Node fanin) { return entries_[fanin].kind == Kind::kPort || entries_[fanin].level; };
    for (Node fanin : fanins) {
        entry.level = std::max(entry.level, entries_[fanin].level);
        if (kind != Kind::kFixed || is_live(fanin))
            entries_[fanin].fanouts.push_back(node);
    }
    if (kind == Kind::kFixed)
        entry.level = std::any_of(fanins.begin(), fanins.end(), is_live);
    if (kind == Kind::kGate) {
        ++entry.level;
        area_ += cell.area;
    }
    work::spend(150);
    return node;
}

void Netlist::attach_goal(const Logic& goal, bool is_relation) {
    const Aig& aig = *goal.aig;
    Nodes images{0};
    for (Node input = 0; input < sample_->inputs(); ++input)
        images.push_back(kFirstInput + input);
    if (is_relation)
        images.insert(images.end(), ports_.begin(), ports_.end());
    Lits read = aig.support(goal.roots);
    bool has_stray_input = !read.empty() && node_of(read.back()) >= images.size();
    if (has_stray_input || goal.roots.size() != (is_relation ? 1 : ports_.size()))
        throw std::invalid_argument("the goal has other ports than the circuit");
    images.resize(std::max(images.size(), aig.size()));
    for (Node gate : aig.cone(goal.roots)) {
        Lit a = aig.left[gate], b = aig.right[gate];
        Cell cell{(kPinTables[0] ^ sign_mask(a)) & (kPinTables[1] ^ sign_mask(b)), 2, 0};
        images[gate] = append(Kind::kFixed, cell, {images[node_of(a)], images[node_of(b)]});
        fixed_.push_back(images[gate]);
    }
    for (size_t k = 0; k < goal.roots.size(); ++k) {
        relevance_.push_back(with_sign_of(goal.roots[k], lit_of(images[node_of(goal.roots[k])])));
        if (is_relation)
            entries_[node_of(relevance_.back())].watch = kTrue;
        else
            entries_[ports_[k]].watch = relevance_.back();
    }
    sort_unique(relevance_);
}

size_t Netlist::depth() const {
    std::uint32_t most = 0;
    for (Node port : ports_)
        most = std::max(most, entries_[port].level);
    return most;
}

Word Netlist::order(Node node) const {
    constexpr Word kAboveGates = Word{1} << 31;
    return (is_gate(node) ? Word{entries_[node].level} : kAboveGates) << 32 | node;
}

Nodes Netlist::ordered() const {
    Nodes gates;
    for (Node node = 0; node < size(); ++node)
        if (is_gate(node))
            gates.push_back(node);
    std::sort(gates.begin(), gates.end(), [&](Node a, Node b) { return order(a) < order(b); });
    work::spend(3 * size() + 40 * gates.size());
    return gates;
}

Cover Netlist::extract() const {
    Cover cover;
    Nodes nets(size());
    Node next = 0;
    for (; next < kFirstInput + sample_->inputs(); ++next)
        nets[next] = next;
    for (Node gate : ordered()) {
        Nodes fanins;
        for (Node fanin : entries_[gate].fanins)
            fanins.push_back(nets[fanin]);
        cover.gates.emplace_back(entries_[gate].cell, std::move(fanins));
        nets[gate] = next++;
    }
    for (Node port : ports_)
        cover.outputs.push_back(nets[entries_[port].fanins[0]]);
    work::spend(60 * cover.gates.size());
    return cover;
}

Node Netlist::add(const Cell& cell, const Nodes& fanins) {
    Node node = append(Kind::kGate, cell, fanins);
    values_.resize(size() * words_);
    evaluate(node, &values_[node * words_], 0, words_, false);
    return node;
}

void Netlist::unlink(Node fanin, Node reader) {
    Nodes& readers = entries_[fanin].fanouts;
    readers.erase(std::next(std::find(readers.rbegin(), readers.rend(), reader)).base());
    work::spend(10 + readers.size() / 4);
}

void Netlist::discard(Node node) {
    Nodes stack{node}, kept;
    while (!stack.empty()) {
        Node gate = stack.back();
        stack.pop_back();
        if (!is_gate(gate) || !entries_[gate].fanouts.empty()) {
            kept.push_back(gate);
            continue;
        }
        for (Node fanin : entries_[gate].fanins) {
            unlink(fanin, gate);
            stack.push_back(fanin);
        }
        entries_[gate].kind = Kind::kDead;
        area_ -= entries_[gate].cell.area;
        free_.push_back(gate);
    }
    update_heights(std::move(kept));
}

void Netlist::replace(Node node, Node other) {
    for (size_t row = 0; row < changed_.size(); ++row)
        std::copy_n(&changes_[row * words_], words_, &values_[changed_[row] * words_]);
    work::spend(200 + changed_.size() * (10 + words_ / 3));
    Node old = is_gate(node) ? node : entries_[node].fanins[0];
    Nodes readers = is_gate(node) ? entries_[node].fanouts : Nodes{node};
    for (Node reader : readers) {
        Nodes& fanins = entries_[reader].fanins;
        *std::find(fanins.begin(), fanins.end(), old) = other;
        unlink(old, reader);
        entries_[other].fanouts.push_back(reader);
    }
    update_levels(std::move(readers));
    discard(old);
    update_heights({other});
}

void Netlist::update_levels(Nodes queue) {
    // In first-in order, a node is seldom reached again after its level is final.
    for (size_t next = 0; next < queue.size(); ++next) {
        Entry& entry = entries_[queue[next]];
        std::uint32_t level = 0;
        for (Node fanin : entry.fanins)
            level = std::max(level, entries_[fanin].level + (entry.kind == Kind::kGate));
        if (std::exchange(entry.level, level) != level && entry.kind == Kind::kGate)
            queue.insert(queue.end(), entry.fanouts.begin(), entry.fanouts.end());
    }
    work::spend(15 * queue.size());
}

void Netlist::update_heights(Nodes nodes) {
    // From the top down, so that each gate is settled once. A new gate has fanins to tell even at height 0.
    agenda_.clear();
    scheduled_.reset(size());
    auto schedule = [&](Node node) {
        if (is_gate(node) && scheduled_.add(node)) {
            agenda_.push_back(order(node));
            std::push_heap(agenda_.begin(), agenda_.end());
        }
    };
    std::for_each(nodes.begin(), nodes.end(), schedule);
    while (!agenda_.empty()) {
        std::pop_heap(agenda_.begin(), agenda_.end());
        auto node = static_cast<Node>(agenda_.back());
        agenda_.pop_back();
        Entry& entry = entries_[node];
        std::uint32_t height = 0;
        for (Node reader : entry.fanouts)
            height = std::max(height, is_gate(reader) ? entries_[reader].height + 1 : 0);
        if (std::exchange(entry.height, height) != height || !height)
            std::for_each(entry.fanins.begin(), entry.fanins.end(), schedule);
        work::spend(30 + 3 * entry.fanouts.size());
    }
}

} // namespace kernel
