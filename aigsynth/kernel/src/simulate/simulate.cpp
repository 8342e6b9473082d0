#include "simulate/simulate.hpp"

#include "simulate/simd.hpp"

#include <stdexcept>

namespace kernel {

// A signature of this many patterns takes 128 MiB. More than that is a mistake, not a lack of memory.
constexpr size_t kMostPatterns = size_t{1} << 30;
// Beyond this, even a few gates would take hours.
constexpr size_t kMostEnumeratedInputs = 44;
// A block has 2^11 patterns, so that the live signatures of most circuits stay in the first-level cache.
constexpr size_t kBlockInputs = 11;

Simulation::Simulation(std::shared_ptr<const Aig> graph, size_t patterns)
    : aig_(std::move(graph)), patterns_(patterns), words_(std::max<size_t>(1, (patterns + 63) / 64)) {
    if (patterns > kMostPatterns)
        throw std::invalid_argument("too many patterns");
    table_.resize(words_);
}

std::uint32_t Simulation::own_row(Node node) {
    if (node >= rows_.size()) {
        resize_large(rows_, aig_->size());
        work::spend(rows_.size() / 4);
    }
    if (!rows_[node]) {
        if (table_.size() < (used_ + 1) * words_)
            table_.resize((used_ + 1) * words_);
        rows_[node] = used_++;
    }
    return rows_[node];
}

Word* Simulation::set(Node node) {
    size_t start = own_row(node) * words_;
    return &table_[start];
}

std::vector<Word*> Simulation::columns(const Lits& inputs) {
    std::vector<Word*> signatures;
    for (Lit input : inputs)
        own_row(node_of(input));
    for (Lit input : inputs)
        signatures.push_back(set(node_of(input)));
    return signatures;
}

void Simulation::run(const Nodes& gates) {
    size_t fresh = std::count_if(gates.begin(), gates.end(), [&](Node gate) { return !row(gate); });
    if (table_.size() < (used_ + fresh) * words_)
        resize_large(table_, (used_ + fresh) * words_);
    std::vector<simd::Gate> program;
    program.reserve(gates.size());
    auto operand = [&](Lit lit) { return lit_of(row(node_of(lit)), is_negated(lit)); };
    for (Node gate : gates)
        program.push_back({own_row(gate), operand(aig_->left[gate]), operand(aig_->right[gate])});
    simd::path->run(table_.data(), words_, program.data(), program.size());
    work::spend(200 + gates.size() * (20 + words_ / 2) + 2 * fresh * words_);
}

Word table_word(size_t position, size_t word) {
    constexpr Word kWithinWord[] = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
                                    0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000};
    return position < 6 ? kWithinWord[position] : Word{0} - ((word >> (position - 6)) & 1);
}

void fill_randomly(const std::vector<Word*>& columns, size_t words, Random& random) {
    auto three_in_four = [&] { return random.word() | random.word(); };
    for (size_t k = 0; k < words; ++k) {
        Word leaning = random.word(), upward = random.word(), strongly = leaning & random.word();
        for (Word* column : columns) {
            Word forced = leaning & three_in_four();
            forced |= strongly & three_in_four();
            column[k] = (random.word() & ~forced) | (upward & forced);
        }
    }
    work::spend(8 * words * columns.size());
}

void put_with_neighbours(const std::vector<Word*>& columns, const Row& row, size_t first, size_t copies,
                         Random& random) {
    for (size_t start = first, end = first + copies; start < end; start = (start / 64 + 1) * 64) {
        size_t width = std::min(end - start, 64 - start % 64);
        Word place = (~Word{0} >> (64 - width)) << (start % 64);
        for (size_t k = 0; k < columns.size(); ++k)
            columns[k][start / 64] = (columns[k][start / 64] & ~place) | (row[k] ? place : 0);
        work::spend(4 * columns.size());
    }
    for (size_t pattern = first + 1; pattern < first + copies && !columns.empty(); ++pattern)
        columns[random.below(columns.size())][pattern / 64] ^= Word{1} << (pattern % 64);
}

namespace {

// The cone of a root as gates on the rows of a table. Row 0 is the constant and row k + 1 is input k. A
// gate's row is used again after its last reader.
struct Program {
    std::vector<simd::Gate> gates;
    std::uint32_t rows = 1;
    Lit result;

    Program(const Aig& aig, Lit root, const Lits& inputs) {
        Nodes cone = aig.cone({root}), last_reader(aig.size()), row(aig.size()), free_rows;
        for (Lit input : inputs)
            row[node_of(input)] = rows++;
        for (Node gate : cone)
            last_reader[node_of(aig.left[gate])] = last_reader[node_of(aig.right[gate])] = gate;
        auto operand = [&](Lit lit) {
            if (lit > kTrue && !row[node_of(lit)])
                throw std::invalid_argument("the root depends on an input that is not listed");
            return lit_of(row[node_of(lit)], is_negated(lit));
        };
        for (Node gate : cone) {
            if (free_rows.empty())
                free_rows.push_back(rows++);
            row[gate] = free_rows.back();
            free_rows.pop_back();
            gates.push_back({row[gate], operand(aig.left[gate]), operand(aig.right[gate])});
            for (Node fanin : {node_of(aig.left[gate]), node_of(aig.right[gate])})
                if (aig.is_gate(fanin) && last_reader[fanin] == gate)
                    free_rows.push_back(row[fanin]);
        }
        result = operand(root);
    }
};

} // namespace

std::optional<Row> satisfy(const Aig& aig, Lit root, const Lits& inputs) {
    if (inputs.size() > kMostEnumeratedInputs)
        throw std::invalid_argument("too many inputs to simulate all of their values");
    Program program(aig, root, inputs);
    size_t inner = std::min(inputs.size(), kBlockInputs), words = ((size_t{1} << inner) + 63) / 64;
    std::vector<Word> table(program.rows * words);
    for (size_t block = 0; block < size_t{1} << (inputs.size() - inner); ++block) {
        for (size_t position = block ? inner : 0; position < inputs.size(); ++position) {
            for (size_t k = 0; k < words; ++k)
                table[(position + 1) * words + k] = table_word(position, block * words + k);
            // Counting up changes the outer inputs only as far as the lowest that is now 1.
            if (block && table[(position + 1) * words])
                break;
        }
        simd::path->run(table.data(), words, program.gates.data(), program.gates.size());
        work::spend(60 + program.gates.size() * (2 + words / 8));
        for (size_t k = 0; k < words; ++k)
            if (Word holds = table[node_of(program.result) * words + k] ^ sign_mask(program.result)) {
                size_t pattern = 64 * (block * words + k) + __builtin_ctzll(holds);
                Row row;
                for (size_t position = 0; position < inputs.size(); ++position)
                    row.push_back((pattern >> position) & 1);
                return row;
            }
    }
    return std::nullopt;
}

} // namespace kernel
