#include "bind/search.hpp"
#include "graph/shannon.hpp"
#include "optimize/rewrite.hpp"
#include "optimize/walk.hpp"
#include "simulate/simulate.hpp"

namespace kernel::bind {
namespace {

// A decision list over all nodes of a graph, which `simulation` has the signatures of.
std::optional<Lit> learn_rules(Aig& aig, const Simulation& simulation, nb::handle target, nb::handle care,
                               size_t limit) {
    if (&simulation.aig() != &aig)
        throw nb::value_error("this is a simulation of another graph");
    std::vector<Word> wanted(simulation.words()), matters(simulation.words());
    from_int(target, wanted.data(), wanted.size());
    from_int(care, matters.data(), matters.size());
    Random unused(0);
    Resubstitution search(unused);
    for (Node each = 1; each < aig.size(); ++each)
        search.divisors.push_back({simulation.get(each), 0, each, 0});
    search.aim(wanted.data(), matters.data(), wanted.size());
    Formula formula = search.cubes(limit);
    if (formula.empty())
        return std::nullopt;
    return build(formula, [&](Lit a, Lit b) { return aig.and_(a, b); });
}

std::optional<Lits> multiplex(Aig& aig, nb::handle items, nb::handle sets, std::uint32_t most_gates) {
    // A table of so many variables takes 2 MiB.
    constexpr size_t kMostVariables = 24;
    Lits variables = lits(aig, items), roots;
    if (variables.size() > kMostVariables)
        throw nb::value_error("too many variables for a truth table");
    size_t rows = size_t{1} << variables.size();
    Shannon shannon(aig, variables, most_gates);
    for (nb::handle pair : sets) {
        Shannon::Bits on((rows + 63) / 64), off = on;
        from_int(pair[0], off.data(), off.size());
        from_int(pair[1], on.data(), on.size());
        if (rows < 64)
            for (Word* word : {on.data(), off.data()})
                *word &= (Word{1} << rows) - 1;
        for (size_t w = 0; w < on.size(); ++w)
            if (on[w] & off[w])
                throw nb::value_error("the rows of 0 and of 1 overlap");
        std::optional<Lit> root = shannon.separate(on, off);
        if (!root)
            return std::nullopt;
        roots.push_back(*root);
    }
    return roots;
}

} // namespace

void optimizer(nb::module_& module) {
    nb::class_<Sample>(module, "Sample")
        .def(nb::init<std::uint32_t, bool, std::uint16_t, Word>(), "inputs"_a, "complete"_a, "most_words"_a,
             "seed"_a)
        .def_prop_ro("is_complete", &Sample::is_complete)
        .def("__len__", [](const Sample& self) { return 64 * self.words(); })
        .def("add", [](Sample& self, nb::handle values) { self.add(row(values)); })
        .def("keep",
             [](Sample& self, nb::handle patterns) {
                 std::vector<Word> wanted(self.words());
                 from_int(patterns, wanted.data(), wanted.size());
                 self.keep(wanted.data());
             })
        .def("columns", [](const Sample& self) {
            nb::list columns;
            for (size_t k = 0; k < self.inputs(); ++k)
                columns.append(to_int(self.column(k), self.words()));
            return columns;
        });

    nb::class_<Walk>(module, "Walk")
        .def("__init__",
             [](Walk* self, const PythonLogic& circuit, const PythonLogic& goal, bool is_relation,
                std::shared_ptr<Sample> sample, nb::object new_solver, Word seed) {
                 new (self) Walk(logic(circuit), {logic(goal), is_relation}, std::move(sample),
                                 solvers(new_solver), seed);
             })
        .def_rw("depth", &Walk::depth)
        .def_rw("reach", &Walk::reach)
        .def_rw("heat", &Walk::heat)
        .def_rw("level_price", &Walk::level_price)
        .def("rewrite_windows", [](Walk& self, double ticks) { self.rewrite_windows(after(ticks)); })
        .def_ro("visits", &Walk::visits)
        .def_prop_ro("gates", [](const Walk& self) { return self.network().gates(); })
        .def("merge", [](Walk& self, double ticks) { self.merge(after(ticks)); })
        .def("rederive_outputs", [](Walk& self, double ticks) { self.rederive_outputs(after(ticks)); })
        .def("resubstitute",
             [](Walk& self, double ticks, size_t patience) { self.resubstitute(after(ticks), patience); })
        .def("logic", [](const Walk& self) { return to_python(self.network().logic()); })
        .def("take_record", [](Walk& self) {
            std::optional<Logic> record = self.take_record();
            return record ? to_python(*record) : nb::none();
        });

    module.def("learn_rules", &learn_rules);
    module.def("multiplex", &multiplex);

    module.def("balance", [](const PythonLogic& circuit) { return to_python(balance(logic(circuit))); });
    module.def("rewrite", [](const PythonLogic& circuit) { return to_python(rewrite(logic(circuit))); });
}

} // namespace kernel::bind
