#include "simulate/window.hpp"

#include "simulate/simulate.hpp"

namespace kernel {

// A table over this many leaves has 64 words, and a whole window then costs a tenth of a SAT call.
constexpr size_t kMostLeaves = 12;
// A cut may grow this wide on its way down, since reconvergence can narrow it again.
constexpr size_t kWidestCut = 16;
constexpr size_t kMostGates = 60;
constexpr std::uint32_t kBothSides = 3;

void Window::open(Node a, Node b) {
    sides_.reset(lefts_->size());
    leaves_.clear();
    gates_.clear();
    sides_.set(0, kBothSides);
    add_leaf(roots_[0] = a, 1);
    add_leaf(roots_[1] = b, 2);
}

void Window::add_leaf(Node node, std::uint32_t sides) {
    if (sides_.add(node))
        leaves_.push_back(node);
    sides_[node] |= sides;
}

void Window::expand(Node node) {
    leaves_.erase(std::find(leaves_.begin(), leaves_.end(), node));
    gates_.push_back(node);
    add_leaf(node_of(left(node)), sides_[node]);
    add_leaf(node_of(right(node)), sides_[node]);
}

// First the highest leaf that only one side reads. Once there is none, the leaf that adds the fewest.
std::optional<Node> Window::next_leaf() const {
    std::optional<Node> best;
    std::pair<int, Word> best_score{};
    for (Node leaf : leaves_) {
        if (!left(leaf))
            continue;
        int known = sides_.has(node_of(left(leaf))) + sides_.has(node_of(right(leaf)));
        std::pair score{sides_.get(leaf, 0) != kBothSides ? 3 : known, rank(leaf)};
        if (!best || score > best_score)
            best = leaf, best_score = score;
    }
    work::spend(20 + 4 * leaves_.size());
    return best;
}

// Asks where the two cones have met, and again on the deepest cut that is narrow enough.
template <class Claim> bool Window::search(Claim holds) {
    // The gates of the deepest narrow cut that has not been asked about.
    constexpr size_t kNone = ~size_t{0};
    size_t narrow = kNone;
    bool has_met = false;
    auto ask = [&] {
        if (narrow == kNone)
            return false;
        simulate(std::exchange(narrow, kNone));
        return holds();
    };
    while (leaves_.size() <= kWidestCut && gates_.size() < kMostGates) {
        if (leaves_.size() <= kMostLeaves)
            narrow = gates_.size();
        std::optional<Node> leaf = next_leaf();
        if (!leaf)
            break;
        if (!has_met && sides_[*leaf] == kBothSides) {
            has_met = true;
            if (ask())
                return true;
        }
        expand(*leaf);
    }
    return ask();
}

// Computes the tables of the window as it was when it had this many gates.
void Window::simulate(size_t gates) {
    ordered_.assign(gates_.begin(), gates_.begin() + gates);
    std::sort(ordered_.begin(), ordered_.end(), [&](Node a, Node b) { return rank(a) < rank(b); });
    rows_.reset(lefts_->size());
    std::uint32_t rows = 0;
    rows_.set(0, rows++);
    for (Node gate : ordered_)
        rows_.set(gate, rows++);
    size_t first_leaf = rows;
    for (Node root : roots_)
        rows += rows_.add(root, rows);
    program_.clear();
    for (Node gate : ordered_) {
        rows += rows_.add(node_of(left(gate)), rows);
        rows += rows_.add(node_of(right(gate)), rows);
        program_.push_back({rows_[gate], operand(left(gate)), operand(right(gate))});
    }
    words_ = ((size_t{1} << (rows - first_leaf)) + 63) / 64;
    table_.resize(std::max(table_.size(), rows * words_));
    std::fill_n(table_.begin(), words_, 0);
    for (size_t row = first_leaf; row < rows; ++row)
        for (size_t k = 0; k < words_; ++k)
            table_[row * words_ + k] = table_word(row - first_leaf, k);
    simd::path->run(table_.data(), words_, program_.data(), program_.size());
    work::spend(100 + rows * (25 + words_ / 3));
}

bool Window::proves(Lit a, Lit b, bool exclusive) {
    open(node_of(a), node_of(b));
    return search([&] {
        for (size_t k = 0; k < words_; ++k)
            if (exclusive ? table(a, k) & table(b, k) : table(a, k) ^ table(b, k))
                return false;
        return true;
    });
}

bool Window::proves_unseen(Node node, Lit lit, const Nodes& inside, const Nodes& watched) {
    if (inside.size() > kMostGates / 2)
        return false;
    open(node, node_of(lit));
    for (Node gate : inside)
        add_leaf(gate, kBothSides);
    for (Node gate : inside) {
        std::uint32_t sides[] = {sides_[roots_[0]], sides_[roots_[1]]};
        expand(gate);
        sides_[roots_[0]] = sides[0];
        sides_[roots_[1]] = sides[1];
    }
    return search([&] {
        before_.clear();
        for (Node each : watched)
            for (size_t k = 0; k < words_; ++k)
                before_.push_back(table(lit_of(each), k));
        for (size_t k = 0; k < words_; ++k)
            table_[rows_[node] * words_ + k] = table(lit, k);
        for (const simd::Gate& gate : program_)
            if (gate.out != rows_[node])
                simd::path->run(table_.data(), words_, &gate, 1);
        work::spend(program_.size() * (5 + words_ / 3) + 2 * before_.size());
        for (size_t k = 0; k < before_.size(); ++k)
            if (before_[k] != table(lit_of(watched[k / words_]), k % words_))
                return false;
        return true;
    });
}

} // namespace kernel
