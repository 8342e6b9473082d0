#include "simulate/sweep.hpp"

#include <stdexcept>

namespace kernel {

// The first patterns split most classes. Later ones are counterexamples and their neighbours.
constexpr size_t kFirstPatterns = 2048, kLaterPatterns = 512;
// All values are simulated if the inputs are this few, or if the signatures fit in 32 MiB.
constexpr size_t kAlwaysComplete = 10, kMostCompleteInputs = 20, kMostCompleteWords = size_t{1} << 22;
// The oldest member of a class and the latest few are the likeliest twins.
constexpr size_t kRivals = 6, kRivalsByWindow = 3;
// So many gates take about a millisecond, after which the caller may want to pause.
constexpr size_t kGatesPerCall = 2000;
// What `refine` costs for each node.
constexpr std::uint64_t kRefiningCost = 150;

Classes::Classes(std::shared_ptr<Aig> graph, Lits roots)
    : aig_(std::move(graph)), roots_(std::move(roots)), inputs_(aig_->support(roots_)),
      gates_(aig_->cone(roots_)), images_(aig_->size()), phases_(aig_->size()), keys_(aig_->size()),
      kept_{0} {
    window_.on(aig_->left, aig_->right);
    size_t width = inputs_.size();
    is_complete_ = width <= kAlwaysComplete ||
                   (width <= kMostCompleteInputs && gates_.size() << (width - 6) <= kMostCompleteWords);
    for (Lit input : inputs_) {
        images_[node_of(input)] = input;
        kept_.push_back(node_of(input));
    }
    Simulation simulation(aig_, is_complete_ ? size_t{1} << width : kFirstPatterns);
    std::vector<Word*> signatures = simulation.columns(inputs_);
    if (is_complete_) {
        for (size_t position = 0; position < width; ++position)
            for (size_t k = 0; k < simulation.words(); ++k)
                signatures[position][k] = table_word(position, k);
    } else {
        fill_randomly(signatures, simulation.words(), random_);
    }
    simulation.run(gates_);
    for (const Nodes* nodes : {&kept_, &gates_})
        for (Node node : *nodes)
            phases_[node] = simulation.get(node)[0] & 1;
    split(simulation);
}

// Folds the signatures into the keys. A hash will do, except where simulation is the proof.
void Classes::split(Simulation& simulation) {
    size_t words = simulation.words();
    auto word = [&](Node node, size_t k) { return simulation.get(node)[k] ^ sign_mask(phases_[node]); };
    std::unordered_map<Word, Node> owners;
    auto is_taken = [&](Word key, Node node) {
        Node owner = owners.emplace(key, node).first->second;
        for (size_t k = 0; k < words && owner != node; ++k)
            if (word(owner, k) != word(node, k))
                return true;
        return false;
    };
    auto fold = [&](Node node) {
        Word key = keys_[node];
        for (size_t k = 0; k < words; ++k)
            key = mix(key + word(node, k) + 1);
        while (is_complete_ && is_taken(key, node))
            ++key;
        keys_[node] = key;
    };
    std::for_each(kept_.begin(), kept_.end(), fold);
    std::for_each(gates_.begin() + next_, gates_.end(), fold);
    classes_.clear();
    for (Node node : kept_)
        classes_[keys_[node]].push_back(node);
    work::spend((gates_.size() + inputs_.size()) * 3 * words + 100 * kept_.size());
}

Lits Classes::rare() const {
    Lits lits;
    for (size_t k = next_; k < gates_.size() && !is_complete_; ++k)
        if (keys_[gates_[k]] == keys_[0])
            lits.push_back(lit_of(gates_[k], phases_[gates_[k]]));
    return lits;
}

void Classes::add_counterexample(Row row, std::uint64_t cost) {
    if (row.size() != inputs_.size())
        throw std::invalid_argument("a counterexample needs one value for each input");
    pending_.push_back(std::move(row));
    wasted_ += cost;
}

void Classes::refine() {
    if (pending_.empty())
        return;
    size_t copies = std::max<size_t>(1, kLaterPatterns / pending_.size());
    Simulation simulation(aig_, copies * pending_.size());
    std::vector<Word*> signatures = simulation.columns(inputs_);
    for (size_t k = 0; k < pending_.size(); ++k)
        put_with_neighbours(signatures, pending_[k], k * copies, copies, random_);
    simulation.run(gates_);
    split(simulation);
    pending_.clear();
    wasted_ = 0;
}

Lits Classes::advance() {
    for (size_t count = 0; count < kGatesPerCall && !is_done(); ++count) {
        Node gate = gates_[next_];
        Lit rebuilt = images_[gate] = aig_->and_(image(aig_->left[gate]), image(aig_->right[gate]));
        settled_.resize(aig_->size(), kNoLit);
        work::spend(120);
        if (Lit known = settled_[node_of(rebuilt)]; known != kNoLit || !aig_->is_gate(node_of(rebuilt))) {
            images_[gate] = known == kNoLit ? rebuilt : with_sign_of(rebuilt, known);
            ++next_;
            continue;
        }
        if (wasted_ > kRefiningCost * (gates_.size() + inputs_.size()))
            refine();
        const Nodes& members = classes_[keys_[gate]];
        if (members.empty() || is_complete_) {
            settle(members.empty() ? std::nullopt : std::optional(member(members[0])));
            continue;
        }
        Lits question{member(gate), member(members[0])};
        for (size_t k = members.size() - 1; k > 0 && question.size() <= kRivals; --k)
            question.push_back(member(members[k]));
        auto first = question.begin() + 1, last = first + std::min(kRivalsByWindow, question.size() - 1);
        auto twin = std::find_if(first, last, [&](Lit rival) { return window_.proves(question[0], rival); });
        if (twin == last)
            return question;
        settle(*twin);
    }
    return {};
}

void Classes::settle(std::optional<Lit> twin) {
    if (is_done() || node_of(images_[gates_[next_]]) >= settled_.size())
        throw std::invalid_argument("there is no question to answer");
    Node gate = gates_[next_++];
    Lit rebuilt = images_[gate];
    if (twin) {
        images_[gate] = phases_[gate] ? negate(*twin) : *twin;
    } else {
        classes_[keys_[gate]].push_back(gate);
        kept_.push_back(gate);
    }
    settled_[node_of(rebuilt)] = with_sign_of(rebuilt, images_[gate]);
}

Lits Classes::roots() const {
    if (!is_done())
        throw std::invalid_argument("the sweep has not ended");
    Lits result;
    for (Lit root : roots_)
        result.push_back(image(root));
    return result;
}

} // namespace kernel
