#include "bind/search.hpp"
#include "mapping/anneal.hpp"

#include <nanobind/stl/tuple.h>

namespace kernel::bind {
namespace {

// A cell's place in the library or -1 for a LUT, its truth table, and the nets at its pins.
using PythonGate = std::tuple<int, Word, Nodes>;
using PythonCover = std::pair<std::vector<PythonGate>, Nodes>;

// With this much for a cell, the energy of a move stays far within 32 bits.
constexpr double kLargestArea = 1000;
constexpr double kHottest = 100;

std::vector<Cell> library(const std::vector<std::tuple<Word, size_t, double>>& given) {
    std::vector<Cell> cells;
    for (auto [table, pins, area] : given) {
        if (pins < 1 || pins > kMostPins || !(area >= 0))
            throw nb::value_error("a cell has one to six pins, and an area that is not negative");
        auto scaled = static_cast<int>(std::min(area, kLargestArea) * kUnitArea + 0.5);
        cells.push_back({repeated(table, pins), pins, std::max(scaled, 1), static_cast<int>(cells.size())});
    }
    return cells;
}

Cover cover(const Catalog& catalog, const PythonCover& given, size_t inputs) {
    Cover result{{}, given.second};
    auto check = [&](const Nodes& nets) {
        for (Node net : nets)
            node(Cover::kFirstInput + inputs + result.gates.size(), net);
    };
    for (const auto& [number, table, fanins] : given.first) {
        check(fanins);
        bool is_lut = number == kLut && !fanins.empty() && fanins.size() <= catalog.lut_pins();
        if (!is_lut && catalog.cells().at(static_cast<size_t>(number)).pins != fanins.size())
            throw nb::value_error("this gate has the wrong number of fanins");
        Cell cell = is_lut ? Cell{repeated(table, fanins.size()), fanins.size()} : catalog.cells()[number];
        result.gates.emplace_back(cell, fanins);
    }
    check(result.outputs);
    return result;
}

} // namespace

void annealer(nb::module_& module) {
    nb::class_<Catalog>(module, "Catalog")
        .def("__init__", [](Catalog* self, size_t lut_pins,
                            const std::vector<std::tuple<Word, size_t, double>>& given) {
            std::vector<Cell> cells = library(given);
            bool has_inverter = !cells.empty() && cells[0].pins == 1 && cells[0].table == ~kPinTables[0];
            if (lut_pins ? lut_pins < 3 || lut_pins > kMostPins || !cells.empty() : !has_inverter)
                throw nb::value_error("expected LUTs of 3 to 6 pins, or cells that begin with an inverter");
            new (self) Catalog(lut_pins, std::move(cells));
        });

    nb::class_<Annealer>(module, "Annealer")
        .def("__init__",
             [](Annealer* self, std::shared_ptr<Catalog> catalog, const PythonCover& circuit,
                const PythonLogic& goal, bool is_relation, std::shared_ptr<Sample> sample,
                nb::object new_solver, Word seed) {
                 Cover first = cover(*catalog, circuit, sample->inputs());
                 new (self)
                     Annealer(catalog, first, {logic(goal), is_relation}, sample, solvers(new_solver), seed);
             })
        .def_rw("depth", &Annealer::depth)
        .def_rw("reach", &Annealer::reach)
        .def("run", [](Annealer& self, double ticks, double hot, double cold) {
            if (!(0 <= cold && cold <= hot && hot <= kHottest))
                throw nb::value_error("the temperature has to fall, from at most 100 to at least 0");
            Cover best = self.run(after(ticks), hot, cold);
            PythonCover result{{}, best.outputs};
            for (const auto& [cell, fanins] : best.gates)
                result.first.emplace_back(cell.number, rows_of(cell.table, cell.pins), fanins);
            return result;
        });
}

} // namespace kernel::bind
