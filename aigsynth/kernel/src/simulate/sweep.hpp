// The candidate classes of SAT sweeping, and the graph that is rebuilt as they are decided.
//
// Simulation sorts the gates into classes. Going up from the inputs, each gate is rebuilt and compared
// with earlier members of its class by a window. What that leaves open is a question for the caller's
// SAT solver. With few inputs all of their values are simulated, and there are no questions.
#pragma once

#include "simulate/simulate.hpp"
#include "simulate/window.hpp"

#include <unordered_map>

namespace kernel {

class Classes {
public:
    Classes(std::shared_ptr<Aig> graph, Lits roots);

    const Aig& aig() const { return *aig_; }
    const Lits& inputs() const { return inputs_; }
    // The gates that have been constant under every pattern so far, each in the polarity that is 0.
    Lits rare() const;
    // Saves a value of `inputs()` for `refine`. That is called once finding such values has cost as much
    // as simulating them will.
    void add_counterexample(Row row, std::uint64_t cost);
    void refine();

    // Goes on to the next question: a literal, and then those that it may equal. It is empty after a
    // share of the work, and at the end.
    Lits advance();
    // Answers the question with the literal that is proved equal, if any.
    void settle(std::optional<Lit> twin);
    bool is_done() const { return next_ == gates_.size(); }
    Lits roots() const;

private:
    void split(Simulation& simulation);
    Lit image(Lit lit) const { return with_sign_of(lit, images_[node_of(lit)]); }
    Lit member(Node node) const { return image(lit_of(node, phases_[node])); }

    std::shared_ptr<Aig> aig_;
    Lits roots_, inputs_;
    Nodes gates_;
    size_t next_ = 0;
    bool is_complete_;
    Random random_{0};
    Window window_;
    // By original node: its literal in the swept graph, its value under pattern 0, and its class.
    Lits images_;
    Row phases_;
    std::vector<Word> keys_;
    // The original nodes whose images are the members of each class, and of all classes.
    std::unordered_map<Word, Nodes> classes_;
    Nodes kept_;
    // For each node of the swept graph that has been looked at, the literal that stands for it.
    Lits settled_;
    std::vector<Row> pending_;
    std::uint64_t wasted_ = 0;
};

} // namespace kernel
