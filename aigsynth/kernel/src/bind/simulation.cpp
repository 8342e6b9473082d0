#include "bind/bind.hpp"
#include "graph/diagram.hpp"
#include "simulate/sweep.hpp"

namespace kernel::bind {
namespace {

nb::object signature(const Simulation& simulation, Number number) {
    Lit which = lit(simulation.aig(), number);
    const Word* value = simulation.get(node_of(which));
    std::vector<Word> words(value, value + simulation.words());
    for (Word& word : words)
        word ^= sign_mask(which);
    if (size_t spare = 64 * words.size() - simulation.patterns())
        words.back() &= spare < 64 ? ~Word{0} >> spare : 0;
    return to_int(words.data(), words.size());
}

void assign(Simulation& simulation, Number number, nb::handle value) {
    Lit which = lit(simulation.aig(), number);
    if (is_negated(which) || which == kFalse)
        throw nb::value_error("only a positive literal can be given a signature");
    from_int(value, simulation.set(node_of(which)), simulation.words());
}

void run(Simulation& simulation, nb::handle items) {
    const Aig& aig = simulation.aig();
    if (!items.is_none())
        return simulation.run(gates(aig, items));
    Nodes all;
    for (Node each = 0; each < aig.size(); ++each)
        if (aig.is_gate(each))
            all.push_back(each);
    simulation.run(all);
}

// Lets `fill` write the signatures of some inputs, and returns them as integers.
nb::list fill_columns(size_t inputs, size_t patterns,
                      const std::function<void(const std::vector<Word*>&)>& fill) {
    auto aig = std::make_shared<Aig>();
    Lits leaves(inputs);
    std::generate(leaves.begin(), leaves.end(), [&] { return aig->add_input(); });
    Simulation simulation(aig, patterns);
    fill(simulation.columns(leaves));
    nb::list columns;
    for (Lit input : leaves)
        columns.append(signature(simulation, input));
    return columns;
}

} // namespace

void simulation(nb::module_& module) {
    module.def("vector_paths", &simd::available);
    module.def("use_vector_path", &simd::choose);

    nb::class_<Simulation>(module, "Simulation")
        .def(nb::init<std::shared_ptr<Aig>, size_t>())
        .def("__getitem__", &signature)
        .def("__setitem__", &assign)
        .def("run", &run, "gates"_a = nb::none());

    module.def("satisfy", [](const Aig& aig, Number root, nb::handle items) {
        return satisfy(aig, lit(aig, root), inputs(aig, items));
    });
    module.def("random_patterns", [](std::uint32_t inputs, std::uint32_t patterns, Word seed) {
        Random random(seed);
        return fill_columns(inputs, patterns, [&](const std::vector<Word*>& columns) {
            fill_randomly(columns, (size_t{patterns} + 63) / 64, random);
        });
    });
    module.def("with_neighbours", [](nb::handle items, std::uint32_t copies, Word seed) {
        std::vector<Row> rows;
        for (nb::handle item : items)
            rows.push_back(row(item));
        Random random(seed);
        return fill_columns(rows.at(0).size(), rows.size() * copies, [&](const std::vector<Word*>& columns) {
            for (size_t k = 0; k < rows.size(); ++k) {
                if (rows[k].size() != columns.size())
                    throw nb::value_error("the rows differ in length");
                put_with_neighbours(columns, rows[k], k * copies, copies, random);
            }
        });
    });
    module.def("locally_impossible", [](Aig& aig, Number a, Number b) {
        static Window window;
        return window.on(aig.left, aig.right).proves(lit(aig, a), lit(aig, b), true);
    });

    nb::class_<Diagram>(module, "Diagram")
        .def("__init__",
             [](Diagram* self, Aig& aig, Number root, nb::handle order) {
                 new (self) Diagram(aig, lit(aig, root), inputs(aig, order));
             })
        .def("__len__", &Diagram::size)
        .def("advance", &Diagram::advance)
        .def("satisfy", &Diagram::satisfy);

    nb::class_<Classes>(module, "Classes")
        .def("__init__", [](Classes* self, std::shared_ptr<Aig> aig,
                            nb::handle roots) { new (self) Classes(aig, lits(*aig, roots)); })
        .def_prop_ro("inputs", &Classes::inputs)
        .def_prop_ro("is_done", &Classes::is_done)
        .def("rare", &Classes::rare)
        .def("add_counterexample",
             [](Classes& self, nb::handle values, std::uint32_t ticks) {
                 self.add_counterexample(row(values), ticks * work::kPerTick);
             })
        .def("refine", &Classes::refine)
        .def("advance", &Classes::advance)
        .def(
            "settle",
            [](Classes& self, std::optional<Number> twin) {
                self.settle(twin ? std::optional(lit(self.aig(), *twin)) : std::nullopt);
            },
            "twin"_a.none())
        .def("roots", &Classes::roots);
}

} // namespace kernel::bind
