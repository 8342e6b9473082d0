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
// A divisor is at most this many levels above the gate, so that no move makes a path much longer.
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

Annealer::Annealer(std::shared_ptr<Catalog> catalog, const Cover& cover, const Goal& goal,
                   std::shared_ptr<Sample> sample, SatFactory factory, Word seed)
    : catalog_(std::move(catalog)), network_(cover, goal, std::move(sample)),
      prover_(network_, std::move(factory)), random_(seed), separation_(network_, random_),
      born_(work::clock) {}

Cover Annealer::run(std::uint64_t end, double hot, double cold) {
    auto rank = [&] { return std::pair{std::max<size_t>(network_.depth(), depth), network_.cell_area()}; };
    Cover best = network_.cover();
    auto best_rank = rank();
    for (std::uint64_t start = work::clock; work::clock < end && network_.depth();) {
        Nodes order = network_.ordered();
        for (Node port : network_.ports)
            if (network_.fanouts[fanins(port)[0]].size() > 1 || random_.chance(kLonePortChance))
                order.push_back(port);
        random_.shuffle(order);
        for (size_t k = 0; k < order.size() && work::clock < end; ++k) {
            double temperature = hot + (cold - hot) * double(work::clock - start) / double(end - start);
            if (network_.kind[order[k]] != Network::Kind::kDead)
                visit(order[k], static_cast<int>(temperature * kUnitArea * exponential(random_)));
        }
        if (rank() <= best_rank) {
            best_rank = rank();
            best = network_.cover();
        }
    }
    return best;
}

// Makes the best move that it finds for a gate or a port, unless that adds more energy than `allowance`.
void Annealer::visit(Node node, int allowance) {
    node_ = node;
    level_ = network_.level[node] - !network_.is_gate(node);
    std::uint32_t required = depth - std::min(depth, static_cast<std::uint32_t>(network_.height(node)));
    is_too_deep_ = level_ > required;
    latest_ = is_too_deep_ ? level_ - random_.chance(kLoweringChance) : required;
    latest_ = std::min(latest_, level_ + kMostRise);
    network_.focus(node, reach);
    mark_private_cone();
    gather_divisors();
    separation_.aim(node, network_.care(node));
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

bool Annealer::is_divisor(Node node) const {
    return network_.is_signal(node) && network_.level[node] <= latest_ && network_.is_independent(node);
}

// Finds the gates that only the node needs, and the energy of those and the node.
void Annealer::mark_private_cone() {
    lost_readers_.reset(network_.size());
    cone_.reset(network_.size());
    stack_.assign(1, node_);
    for (size_t next = 0; next < stack_.size(); ++next) {
        for (Node fanin : fanins(stack_[next])) {
            lost_readers_.add(fanin);
            bool is_unread = ++lost_readers_[fanin] == network_.fanouts[fanin].size();
            if (is_unread && network_.is_gate(fanin) && stack_.size() < kLargestCone) {
                cone_.add(fanin);
                stack_.push_back(fanin);
            }
        }
    }
    kept_.reset(network_.size());
    energy_ = own_energy(network_.instances[node_].cell, network_.instances[node_].program);
    for (Node fanin : fanins(node_))
        energy_ += upkeep(fanin);
    work::spend(50 + 30 * stack_.size());
}

// The energy of a pin that reads `signal`, with that of the private gates that it is the first to keep.
int Annealer::upkeep(Node signal) {
    const Network::Instance& entry = network_.instances[signal];
    int energy = kPinEnergy;
    if (!network_.is_gate(signal))
        return energy;
    if (!cone_.has(signal) || !kept_.add(signal)) {
        size_t readers = network_.fanouts[signal].size() - lost_readers_.get(signal, 0);
        return energy + kSharedEnergy / static_cast<int>(std::max<size_t>(readers, 1));
    }
    for (Node fanin : entry.fanins)
        energy += upkeep(fanin);
    return energy + own_energy(entry.cell, entry.program);
}

// The nearest signals, and all others too if that is not many more.
void Annealer::gather_divisors() {
    size_t wanted = kWindows[random_.below(std::size(kWindows))];
    near_.reset(network_.size());
    stack_.clear();
    auto reach_node = [&](Node other) {
        if ((network_.is_signal(other) || other == node_) && near_.add(other))
            stack_.push_back(other);
    };
    reach_node(node_);
    bool takes_all = network_.gates() + network_.inputs() < 2 * wanted;
    if (takes_all)
        network_.each_signal(reach_node);
    for (size_t next = 0; !takes_all && next < stack_.size() && stack_.size() < wanted; ++next) {
        const Nodes& readers = network_.fanouts[stack_[next]];
        network_.each_fanin(stack_[next], reach_node);
        std::for_each(readers.end() - std::min(readers.size(), kMostNeighbours), readers.end(), reach_node);
    }
    // Whatever a cut can hold has to be there.
    for (Node fanin : fanins(node_)) {
        reach_node(fanin);
        network_.each_fanin(fanin, reach_node);
    }
    separation_.divisors.clear();
    for (Node each : stack_)
        if (is_divisor(each))
            separation_.divisors.push_back(each);
    work::spend(100 + 12 * stack_.size());
}

// A gate of the library with just these fanins that the node may read.
Node Annealer::existing(const Cell& cell, const Nodes& pins) const {
    const Nodes& readers = network_.fanouts[pins[0]];
    for (auto each = readers.end() - std::min(readers.size(), kMostTwins); each != readers.end(); ++each) {
        const Network::Instance& entry = network_.instances[*each];
        if (entry.cell.table == cell.table && entry.fanins == pins && is_divisor(*each))
            return *each;
    }
    return kNoNode;
}

// Keeps a move if it is the best of this visit so far.
bool Annealer::consider(const Recipe& recipe, const Nodes& leaves) {
    const Network::Instance& old = network_.instances[node_];
    kept_.reset(network_.size());
    work::spend(60 + 60 * recipe.parts.size());
    int energy = 0;
    // The gate that is there for each part, if any, and its level.
    Node nodes[Recipe::kMostParts], root = leaves[0];
    std::uint32_t levels[Recipe::kMostParts], level = network_.level[root];
    for (size_t k = 0; k < recipe.parts.size(); ++k) {
        const Recipe::Part& part = recipe.parts[k];
        fanins_.clear();
        level = 0;
        for (size_t pin = 0; pin < part.cell.pins; ++pin) {
            size_t fanin = part.fanins[pin];
            bool is_leaf = fanin < Recipe::kFirstPart;
            fanins_.push_back(is_leaf ? leaves[fanin] : nodes[fanin - Recipe::kFirstPart]);
            level = std::max(
                level, 1 + (is_leaf ? network_.level[leaves[fanin]] : levels[fanin - Recipe::kFirstPart]));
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
        energy += upkeep(root) - (network_.is_gate(node_) ? kPinEnergy : 0);
    // To make the same gate again is no move.
    bool is_same = !network_.is_gate(node_) && root == old.fanins[0];
    if (network_.is_gate(node_) && root == kNoNode && recipe.parts.back().cell.number == old.cell.number)
        is_same = std::is_permutation(fanins_.begin(), fanins_.end(), old.fanins.begin(), old.fanins.end());
    if (is_same || level > latest_)
        return false;
    int change = energy - energy_ - (is_too_deep_ && level < level_ ? kLevelEnergy : 0);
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
        built.push_back(twin != kNoNode ? twin : network_.add_cell(part.cell, fanins_));
    }
    Node root = built.empty() ? move.leaves[0] : built.back();
    bool may_use_sat =
        to_beat_ < -kUnitArea / 2 || double(prover_.sat_work()) < kSatShare * double(work::clock - born_);
    if (prover_.allows(node_, lit_of(root), may_use_sat)) {
        network_.replace(node_, lit_of(root));
    } else {
        if (!built.empty())
            network_.discard(lit_of(root));
        prover_.learn(false);
    }
}

} // namespace kernel
