#include "optimize/walk.hpp"

#include <unordered_map>

namespace kernel {

// How many divisors a visit may use: mostly a few, which is quick, and now and then more. A large private
// cone needs more of them to be replaced.
constexpr size_t kWindows[] = {30, 50, 50, 200};
constexpr size_t kWindowPerPrivateGate = 10;
// Of a signal with many readers, only the latest count as its neighbours.
constexpr size_t kMostNeighbours = 12;
// The search for a list of cubes costs far more than that for a chain, and wins only against a large cone.
constexpr size_t kConeForCubes = 8, kMostCubeGates = 60;
constexpr double kCubeChance = 0.05;
// An XOR or a multiplexer takes a search of its own, which pays only now and then.
constexpr double kTwoCubeChance = 0.3;
// One of a gate's fanins is banned this often, so that the search finds something other than the gate.
constexpr double kBanChance = 0.4;
// A gate on a path that is too long is asked this often to come down a level, and may add gates for that.
constexpr double kLoweringChance = 0.6;
// An edit of a gate goes to SAT only while SAT has had less than a share of all the work: the first share
// if the edit saves nothing, and the second if it does. Each gate that SAT has saved allows it 2 ms more.
constexpr double kSatShare = 0.3, kSatShareForGains = 0.6, kWorthOfGate = 2e6;
// Outputs are given up after 30 ms without a change, and a few simulations of the network.
constexpr std::uint64_t kOutputPatience = 30'000'000, kOutputPatiencePerNode = 500;
// The counterexamples to a new output function are worth simulating at once if its old cone is this large.
constexpr size_t kConeWorthLearning = 50;

void Walk::merge(std::uint64_t end) {
    if (network_.is_all_relevant())
        return;
    // The hash of a signature, in the polarity that is 0 under the first relevant pattern.
    auto normalized = [&](Node node) {
        const Word *value = network_.value(node), *relevant = network_.relevant();
        size_t first =
            std::find_if(relevant, relevant + network_.words() - 1, [](Word word) { return word; }) -
            relevant;
        Lit lit = lit_of(node, value[first] & relevant[first] & (~relevant[first] + 1));
        Word hash = 0;
        for (size_t k = first; k < network_.words(); ++k)
            hash = mix(hash + ((value[k] ^ sign_mask(lit)) & relevant[k]) + 1);
        work::spend(60 + 3 * network_.words());
        return std::pair{hash, lit};
    };
    auto agree = [&](Lit a, Lit b) {
        for (size_t k = 0; k < network_.words(); ++k)
            if ((network_.value(node_of(a))[k] ^ network_.value(node_of(b))[k] ^ sign_mask(a ^ b)) &
                network_.relevant()[k])
                return false;
        return true;
    };
    auto is_alive = [&](Node node) { return network_.kind[node] != Network::Kind::kDead; };
    std::unordered_map<Word, Lit> twins;
    Nodes kept;
    for (Node node = 0; node <= network_.inputs(); ++node) {
        kept.push_back(node);
        twins.insert(normalized(node));
    }
    for (Node gate : network_.ordered()) {
        if (!network_.is_gate(gate) || work::clock >= end)
            continue;
        auto [hash, lit] = normalized(gate);
        Lit& twin = twins.emplace(hash, lit).first->second;
        if (!is_alive(node_of(twin)) || network_.level[node_of(twin)] > network_.level[gate])
            twin = lit;
        if (twin != lit && agree(twin, lit) && prover_.equals(gate, with_sign_of(lit, twin))) {
            network_.replace(gate, with_sign_of(lit, twin), true);
            continue;
        }
        kept.push_back(gate);
        // Hashing every signature again costs more than learning, so that waits for more counterexamples.
        if (prover_.learn(false, kept.size() * (60 + 3 * network_.words()))) {
            twins.clear();
            for (Node node : kept)
                if (is_alive(node))
                    twins.insert(normalized(node));
        }
    }
}

void Walk::rederive_outputs(std::uint64_t end) {
    // The size of the tree of single-use gates that ends in each gate.
    Nodes sizes(network_.size()), ports = network_.ports;
    for (Node gate : network_.ordered()) {
        sizes[gate] = 1;
        for (Node fanin : {node_of(network_.left[gate]), node_of(network_.right[gate])})
            sizes[gate] += network_.fanouts[fanin].size() == 1 ? sizes[fanin] : 0;
    }
    auto size = [&](Node port) { return sizes[node_of(network_.left[port])]; };
    std::stable_sort(ports.begin(), ports.end(), [&](Node a, Node b) { return size(a) > size(b); });
    std::uint64_t patience = kOutputPatience + kOutputPatiencePerNode * network_.size(),
                  changed = work::clock;
    for (Node port : ports) {
        Lit driver = network_.left[port];
        if (driver > kTrue && work::clock < std::min(end, changed + patience))
            visit(port, 0);
        if (network_.left[port] != driver)
            changed = work::clock;
    }
}

void Walk::resubstitute(std::uint64_t end, size_t patience) {
    size_t least = network_.gates();
    for (size_t idle = 0; idle < patience && network_.gates() && work::clock < end; ++idle) {
        Nodes order = network_.ordered();
        random_.shuffle(order);
        for (size_t k = 0; k < order.size() && work::clock < end; ++k)
            if (network_.is_gate(order[k]))
                visit(order[k], random_.chance(heat));
        if (network_.gates() < least)
            least = network_.gates(), idle = ~size_t{0};
    }
}

std::optional<Logic> Walk::take_record() { return std::exchange(record_, std::nullopt); }

// Tries to replace a gate, or a port's driver, by logic that is at most `slack` gates larger.
void Walk::visit(Node node, size_t slack) {
    ++visits;
    bool is_port = !network_.is_gate(node);
    network_.focus(node, is_port ? network_.size() : reach);
    Nodes cone = network_.private_cone(node);
    size_t latest = depth - std::min<size_t>(depth, network_.height(node));
    if (size_t level = network_.level[node] - is_port; level > latest) {
        bool lowers = !is_port && random_.chance(kLoweringChance);
        latest = level - lowers;
        slack = lowers ? std::max<size_t>(slack, level_price) : slack;
    }
    // An output that owns no gate can only gain by becoming a lower signal.
    if (is_port && cone.empty())
        latest = std::max<size_t>(network_.level[node], 2) - 2;
    size_t window = kWindows[is_port ? std::size(kWindows) - 1 : random_.below(std::size(kWindows))];
    bool with_cubes = cone.size() >= kConeForCubes && (is_port || random_.chance(kCubeChance));
    // Each refuted guess gives a counterexample for the next, and an output with a large cone is worth more
    // of them.
    for (size_t guesses = is_port ? 4 + std::min<size_t>(cone.size() / 8, 12) : 2; guesses > 0; --guesses) {
        const Word* care = network_.care(node);
        search_.aim(network_.value(node), care, network_.words());
        if (is_port && cone.empty() && search_.has_both_values() &&
            std::equal(care, care + network_.words(), network_.relevant()))
            return;
        gather_divisors(node, cone, window + kWindowPerPrivateGate * cone.size(), latest);
        if (!is_port && random_.chance(kBanChance))
            search_.ban(node_of(random_.word() & 1 ? network_.left[node] : network_.right[node]));
        size_t limit = cone.size() + slack;
        Formula formula = search_.chain(limit, network_.left[node], network_.right[node]);
        size_t cost = formula.empty() ? limit + 1 : search_.cost(formula);
        auto consider = [&](Formula other) {
            if (!other.empty() && search_.cost(other) <= std::min(cost, limit))
                cost = search_.cost(other), formula = std::move(other);
        };
        if (cost >= cone.size() && random_.chance(kTwoCubeChance))
            consider(search_.two_cubes(std::min(cost, limit)));
        if (with_cubes && 5 * cost > 4 * limit)
            consider(search_.cubes(std::min(limit - 1, kMostCubeGates)));
        if (formula.empty() || attempt(node, formula, slack, latest) != Outcome::kRefuted ||
            !prover_.learn(is_port && cone.size() > kConeWorthLearning))
            return;
    }
}

// The signals that do not depend on `node` and are on level `latest` or lower: the nearest, and all
// others too if that is not many more.
void Walk::gather_divisors(Node node, const Nodes& cone, size_t wanted, size_t latest) {
    search_.unit = 1 + cone.size() / 64;
    positions_.reset(network_.size());
    keeps_.clear();
    auto keeps = [&](Node each) { return positions_.has(each) ? keeps_[positions_[each]] : 0; };
    for (auto gate = cone.rbegin(); gate != cone.rend(); ++gate) {
        Word own = Word{1} << (keeps_.size() / search_.unit);
        keeps_.push_back(own | keeps(node_of(network_.left[*gate])) | keeps(node_of(network_.right[*gate])));
        positions_.set(*gate, static_cast<std::uint32_t>(keeps_.size() - 1));
    }
    seen_.reset(network_.size());
    seen_.add(0);
    near_.clear();
    auto reach_node = [&](Node other) {
        if (seen_.add(other))
            near_.push_back(other);
    };
    bool takes_all = network_.gates() + network_.inputs() < 3 * wanted;
    reach_node(node);
    for (size_t k = 0; k < near_.size() && near_.size() <= (takes_all ? kWindows[0] : wanted); ++k) {
        const Nodes& readers = network_.fanouts[near_[k]];
        reach_node(node_of(network_.left[near_[k]]));
        reach_node(node_of(network_.right[near_[k]]));
        std::for_each(readers.end() - std::min(readers.size(), kMostNeighbours), readers.end(), reach_node);
    }
    if (takes_all)
        network_.each_signal(reach_node);
    search_.divisors.clear();
    for (Node each : near_)
        if (network_.is_signal(each) && network_.is_independent(each) && network_.level[each] <= latest)
            search_.divisors.push_back({network_.value(each), keeps(each), each,
                                        static_cast<std::uint32_t>(latest - network_.level[each])});
    work::spend(100 + 15 * near_.size());
}

Walk::Outcome Walk::attempt(Node node, const Formula& formula, size_t slack, size_t latest) {
    size_t before = network_.gates();
    Lits built;
    Lit lit = build(formula, [&](Lit a, Lit b) { return built.emplace_back(network_.and_(a, b)); });
    auto discard = [&] {
        for (auto each = built.rbegin(); each != built.rend(); ++each)
            network_.discard(*each);
    };
    // Hashing can lead back to the node itself, or to what the port has now.
    bool is_circular =
        std::any_of(built.begin(), built.end(), [&](Lit each) { return node_of(each) == node; });
    size_t added = network_.gates() - before, freed = network_.private_cone(node, node_of(lit)).size();
    if (is_circular || (!network_.is_gate(node) && lit == network_.left[node]) || added > freed + slack ||
        network_.level[node_of(lit)] > latest) {
        discard();
        return Outcome::kUnfit;
    }
    std::uint64_t sat_work = prover_.sat_work();
    double allowance =
        added < freed ? kSatShareForGains * double(work::clock - born_) + kWorthOfGate * double(saved_by_sat_)
                      : kSatShare * double(work::clock - born_);
    if (!prover_.allows(node, lit, !network_.is_gate(node) || double(sat_work) < allowance)) {
        discard();
        return Outcome::kRefuted;
    }
    if (prover_.sat_work() > sat_work && added < freed)
        saved_by_sat_ += freed - added;
    if (added > freed && before < record_gates_ && network_.depth() <= depth) {
        record_ = network_.logic();
        record_gates_ = before;
    }
    network_.replace(node, lit);
    discard();
    return Outcome::kEdited;
}

} // namespace kernel
