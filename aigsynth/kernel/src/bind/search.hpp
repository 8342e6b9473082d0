// What the searches over ANDs and over cells both take from Python.
#pragma once

#include "bind/bind.hpp"
#include "network/prover.hpp"

namespace kernel::bind {

// Calls the methods of the same names on a `Solver` of Python's.
class PythonSat : public Sat {
public:
    explicit PythonSat(nb::object solver) : solver_(std::move(solver)) {}
    void require(Lit root) override { solver_.attr("require")(root); }
    void add(const Lits& clause) override { solver_.attr("add")(clause); }
    void encode(const Lits& roots) override { solver_.attr("encode")(roots); }
    std::optional<bool> solve(const Lits& assumptions, size_t conflicts) override {
        return nb::cast<std::optional<bool>>(solver_.attr("solve")(assumptions, conflicts));
    }
    Row values(const Lits& lits) override { return row(solver_.attr("values")(lits)); }

private:
    nb::object solver_;
};

inline SatFactory solvers(nb::object new_solver) {
    return [new_solver](std::shared_ptr<Aig> aig) { return std::make_unique<PythonSat>(new_solver(aig)); };
}

using PythonLogic = std::pair<std::shared_ptr<Aig>, nb::object>;

inline Logic logic(const PythonLogic& given) {
    if (!given.first)
        throw nb::type_error("expected a graph");
    return {given.first, lits(*given.first, given.second)};
}

inline nb::object to_python(const Logic& made) { return nb::make_tuple(made.aig, made.roots); }

// The time on the work clock after so many ticks. A day stands for any longer time.
inline std::uint64_t after(double ticks) {
    constexpr double kDay = 86'400e6;
    return work::clock + (ticks > 0 ? static_cast<std::uint64_t>(std::min(ticks, kDay)) * work::kPerTick : 0);
}

} // namespace kernel::bind
