#include "mapping/anneal.hpp"

namespace kernel {

// The energy of a pin, and what is added to that for a gate, shared among its readers.
constexpr int kPinEnergy = 20, kSharedEnergy = 500;
// The energy of each AND within a LUT. A simple LUT stays one when a synthesis tool maps it anew.
constexpr int kAndEnergy = 20;
// A gate on a path that is too long is asked this often to come down a level.
constexpr double kLoweringChance = 0.6;
// How many searches a visit makes, since they all share its care set and its pairs of patterns.
constexpr size_t kTries = 8;
// So many of them look for two LUTs, which is how a circuit of LUTs can grow.
constexpr double kTwoLutChance = 0.3;
// How many signals a visit may use: a few, which is quick, or more.
constexpr size_t kWindows[] = {40, 100, 400};
// Of a signal with many readers, only the latest count as its neighbours, or are searched for a twin.
constexpr size_t kMostNeighbours = 12, kMostTwins = 48;
// A divisor is at most this many levels above the gate, which bounds the search for what depends on it.
constexpr std::uint32_t kMostRise = 6;
// More of a private cone than this is not counted as gain, so that a long chain costs little to visit.
constexpr size_t kLargestCone = 50;
// A port whose driver has no other reader mostly repeats the visit to that, so it gets few of its own.
constexpr double kLonePortChance = 0.1;
// A move that gains no area goes to SAT only while that has had less than this share of the work.
constexpr double kSatShare = 0.7;

static int own_energy(const Cell& cell, const Program& program) {
    return cell.area + (cell.number == kLut ? kAndEnergy * static_cast<int>(program.steps.size()) : 0);
}

// About -log2 of a uniform random fraction, with no function of the C++ library.
static double exponential(Random& random) {
    return __builtin_ctzll(random.word() | Word{1} << 63) + random.fraction();
}

Annealer::Annealer(std::shared_ptr<Catalog> catalog, const Cover& cover, const Logic& goal, bool is_relation,
                   std::shared_ptr<Sample> sample, SatFactory factory, Word seed)
    : catalog_(std::move(catalog)), netlist_(cover, goal, is_relation, std::move(sample)),
      prover_(netlist_, std::move(factory)), random_(seed), separation_(netlist_, random_),
      born_(work::clock) {}

Cover Annealer::run(std::uint64_t end, double hot, double cold) {
    auto rank = [&] { return std::pair{std::max<size_t>(netlist_.depth(), depth), netlist_.area()}; };
    Cover best = netlist_.extract();
    auto best_rank = rank();
    for (std::uint64_t start = work::clock; work::clock < end && netlist_.depth();) {
        Nodes order = netlist_.ordered();
        signals_ = order.size() + netlist_.sample().inputs();
        for (Node port : netlist_.ports())
            if (netlist_[netlist_[port].fanins[0]].fanouts.size() > 1 || random_.chance(kLonePortChance))
                order.push_back(port);
        random_.shuffle(order);
        for (size_t k = 0; k < order.size() && work::clock < end; ++k) {
            double temperature = hot + (cold - hot) * double(work::clock - start) / double(end - start);
            if (netlist_[order[k]].kind != Netlist::Kind::kDead)
                visit(order[k], static_cast<int>(temperature * kUnitArea * exponential(random_)));
        }
        if (rank() <= best_rank) {
            best_rank = rank();
            best = netlist_.extract();
        }
    }
    return best;
}

// Makes the best move that it finds for a gate or a port, unless that adds more energy than `allowance`.
void Annealer::visit(Node node, int allowance) {
    node_ = node;
    const Netlist::Entry& entry = netlist_[node];
    std::uint32_t required = depth - std::min(depth, entry.height);
    is_too_deep_ = entry.level > required;
    latest_ = is_too_deep_ ? entry.level - random_.chance(kLoweringChance) : required;
    latest_ = std::min(latest_, entry.level + kMostRise);
    mark_dependents();
    mark_private_cone();
    gather_divisors();
    separation_.aim(node, netlist_.care(node, reach));
    move_.reset();
    to_beat_ = allowance + 1;
    for (size_t tries = 0; tries < kTries; ++tries) {
        if (catalog_->lut_pins() && random_.chance(kTwoLutChance))
            try_two_luts();
        else
            try_supports();
    }
    if (move_)
        make(*move_);
}

void Annealer::mark_dependents() {
    // The gates that a move adds are asked about too.
    dependents_.reset(netlist_.size() + Recipe::kMostParts);
    dependents_.add(node_);
    stack_.assign(netlist_.is_gate(node_), node_);
    for (size_t next = 0; next < stack_.size(); ++next)
        for (Node reader : netlist_[stack_[next]].fanouts)
            if (netlist_.is_gate(reader) && netlist_[reader].level <= latest_ && dependents_.add(reader))
                stack_.push_back(reader);
    work::spend(30 + 15 * stack_.size());
}

bool Annealer::is_divisor(Node node) const {
    return netlist_.is_signal(node) && netlist_[node].level <= latest_ && !dependents_.has(node);
}

// Finds the gates that only the node needs, and the energy of those and the node.
void Annealer::mark_private_cone() {
    lost_readers_.reset(netlist_.size());
    cone_.reset(netlist_.size());
    stack_.assign(1, node_);
    for (size_t next = 0; next < stack_.size(); ++next) {
        for (Node fanin : netlist_[stack_[next]].fanins) {
            lost_readers_.add(fanin);
            bool is_unread = ++lost_readers_[fanin] == netlist_[fanin].fanouts.size();
            if (is_unread && netlist_.is_gate(fanin) && stack_.size() < kLargestCone) {
                cone_.add(fanin);
                stack_.push_back(fanin);
            }
        }
    }
    kept_.reset(netlist_.size());
    energy_ = own_energy(netlist_[node_].cell, netlist_[node_].program);
    for (Node fanin : netlist_[node_].fanins)
        energy_ += upkeep(fanin);
    work::spend(50 + 30 * stack_.size());
}

// The energy of a pin that reads `signal`, with that of the private gates that it is the first to keep.
int Annealer::upkeep(Node signal) {
    const Netlist::Entry& entry = netlist_[signal];
    int energy = kPinEnergy;
    if (entry.kind != Netlist::Kind::kGate)
        return energy;
    if (!cone_.has(signal) || !kept_.add(signal)) {
        size_t readers = entry.fanouts.size() - lost_readers_.get(signal, 0);
        return energy + kSharedEnergy / static_cast<int>(std::max<size_t>(readers, 1));
    }
    for (Node fanin : entry.fanins)
        energy += upkeep(fanin);
    return energy + own_energy(entry.cell, entry.program);
}

// The nearest signals, and all others too if that is not many more.
void Annealer::gather_divisors() {
    size_t wanted = kWindows[random_.below(std::size(kWindows))];
    near_.reset(netlist_.size());
    stack_.clear();
    auto reach_node = [&](Node other) {
        if ((netlist_.is_signal(other) || other == node_) && near_.add(other))
            stack_.push_back(other);
    };
    reach_node(node_);
    bool takes_all = signals_ < 2 * wanted;
    if (takes_all)
        netlist_.each_signal(reach_node);
    for (size_t next = 0; !takes_all && next < stack_.size() && stack_.size() < wanted; ++next) {
        const Netlist::Entry& entry = netlist_[stack_[next]];
        std::for_each(entry.fanins.begin(), entry.fanins.end(), reach_node);
        size_t latest_readers = std::min(entry.fanouts.size(), kMostNeighbours);
        std::for_each(entry.fanouts.end() - latest_readers, entry.fanouts.end(), reach_node);
    }
    // Whatever a cut can hold has to be there.
    for (Node fanin : netlist_[node_].fanins) {
        reach_node(fanin);
        std::for_each(netlist_[fanin].fanins.begin(), netlist_[fanin].fanins.end(), reach_node);
    }
    separation_.divisors.clear();
    for (Node each : stack_)
        if (is_divisor(each))
            separation_.divisors.push_back(each);
    work::spend(100 + 12 * stack_.size());
}

// A gate of the library with just these fanins that the node may read.
Node Annealer::existing(const Cell& cell, const Nodes& fanins) const {
    const Nodes& readers = netlist_[fanins[0]].fanouts;
    for (auto each = readers.end() - std::min(readers.size(), kMostTwins); each != readers.end(); ++each) {
        const Netlist::Entry& entry = netlist_[*each];
        if (entry.cell.table == cell.table && entry.fanins == fanins && is_divisor(*each))
            return *each;
    }
    return kNoNode;
}

// Keeps a move if it is the best of this visit so far.
bool Annealer::consider(const Recipe& recipe, const Nodes& leaves) {
    const Netlist::Entry& old = netlist_[node_];
    kept_.reset(netlist_.size());
    work::spend(60 + 60 * recipe.parts.size());
    int energy = 0;
    // The gate that is there for each part, if any, and its level.
    Node nodes[Recipe::kMostParts], root = leaves[0];
    std::uint32_t levels[Recipe::kMostParts], level = netlist_[root].level;
    for (size_t k = 0; k < recipe.parts.size(); ++k) {
        const Recipe::Part& part = recipe.parts[k];
        fanins_.clear();
        level = 0;
        for (size_t pin = 0; pin < part.cell.pins; ++pin) {
            size_t fanin = part.fanins[pin];
            bool is_leaf = fanin < Recipe::kFirstPart;
            fanins_.push_back(is_leaf ? leaves[fanin] : nodes[fanin - Recipe::kFirstPart]);
            level = std::max(
                level, 1 + (is_leaf ? netlist_[leaves[fanin]].level : levels[fanin - Recipe::kFirstPart]));
        }
        levels[k] = level;
        root = nodes[k] =
            part.cell.pins == 1 && fanins_[0] != kNoNode ? existing(part.cell, fanins_) : kNoNode;
        if (root != kNoNode)
            continue;
        energy += part.cell.number == kLut ? own_energy(part.cell, compile(part.cell)) : part.cell.area;
        for (Node fanin : fanins_)
            energy += fanin == kNoNode ? kPinEnergy : upkeep(fanin);
    }
    if (root != kNoNode)
        energy += upkeep(root) - (netlist_.is_gate(node_) ? kPinEnergy : 0);
    // To make the same gate again is no move.
    bool is_same = !netlist_.is_gate(node_) && root == old.fanins[0];
    if (netlist_.is_gate(node_) && root == kNoNode && recipe.parts.back().cell.number == old.cell.number)
        is_same = std::is_permutation(fanins_.begin(), fanins_.end(), old.fanins.begin(), old.fanins.end());
    if (is_same || level > latest_)
        return false;
    int change = energy - energy_ - (is_too_deep_ && level < old.level ? kLevelEnergy : 0);
    if (change >= to_beat_)
        return false;
    to_beat_ = change;
    move_ = Move{recipe, leaves};
    return true;
}

void Annealer::make(const Move& move) {
    Nodes built;
    for (const Recipe::Part& part : move.recipe.parts) {
        fanins_.clear();
        for (size_t pin = 0; pin < part.cell.pins; ++pin) {
            size_t fanin = part.fanins[pin];
            fanins_.push_back(fanin < Recipe::kFirstPart ? move.leaves[fanin]
                                                         : built[fanin - Recipe::kFirstPart]);
        }
        Node twin = part.cell.pins == 1 ? existing(part.cell, fanins_) : kNoNode;
        built.push_back(twin != kNoNode ? twin : netlist_.add(part.cell, fanins_));
    }
    Node root = built.empty() ? move.leaves[0] : built.back();
    bool may_use_sat =
        to_beat_ < -kUnitArea / 2 || double(prover_.sat_work()) < kSatShare * double(work::clock - born_);
    if (prover_.allows(node_, root, netlist_.effects(node_, root), may_use_sat)) {
        netlist_.replace(node_, root);
    } else {
        if (!built.empty())
            netlist_.discard(root);
        prover_.learn();
    }
}

} // namespace kernel
