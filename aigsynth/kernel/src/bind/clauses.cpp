#include "bind/bind.hpp"
#include "cnf/encode.hpp"
#include "cnf/forced.hpp"
#include "cnf/tabu.hpp"

namespace kernel::bind {
namespace {

template <class Items> nb::object to_tuple(const Items& items) {
    nb::object tuple = nb::steal(PyTuple_New(static_cast<Py_ssize_t>(items.size())));
    for (size_t k = 0; k < items.size() && tuple.is_valid(); ++k) {
        PyObject* item = PyLong_FromLongLong(items[k]);
        if (!item)
            throw nb::python_error();
        PyTuple_SET_ITEM(tuple.ptr(), static_cast<Py_ssize_t>(k), item);
    }
    if (!tuple.is_valid())
        throw nb::python_error();
    return tuple;
}

nb::list to_list(const Clauses& clauses) {
    nb::list list;
    for (const Clause& clause : clauses)
        list.append(to_tuple(clause));
    work::spend(200 * clauses.size());
    return list;
}

nb::list to_list(const std::vector<Gate>& gates) {
    nb::list list;
    for (const Gate& gate : gates)
        list.append(nb::make_tuple(gate.lit, to_list(gate.clauses)));
    return list;
}

Clauses sorted_clauses(const Aig& aig, nb::handle items) {
    Clauses clauses;
    for (nb::handle item : items) {
        Lits given = lits(aig, item);
        clauses.emplace_back(given.begin(), given.end());
        sort_unique(clauses.back());
    }
    return clauses;
}

Encoder::Sink sink(nb::handle add_clause) {
    return [add_clause](const Encoder::Clause& clause) { add_clause(to_tuple(clause)); };
}

// The values of literals in a model, which lists one signed number for each variable.
Row values(const Encoder& encoder, const nb::list& model, nb::handle items) {
    Row result;
    for (Lit each : lits(encoder.aig(), items)) {
        auto variable = static_cast<size_t>(encoder.variable(node_of(each)));
        bool is_true = variable > 0 && variable <= model.size() && integer(model[variable - 1]) > 0;
        result.push_back(is_true != is_negated(each));
    }
    return result;
}

std::vector<Lits> numbered_clauses(size_t variables, nb::handle items) {
    std::vector<Lits> clauses;
    for (nb::handle item : items) {
        Lits& clause = clauses.emplace_back();
        for (nb::handle each : item)
            clause.push_back(node(2 * variables, integer(each)));
        sort_unique(clause);
        for (size_t k = 1; k < clause.size(); ++k)
            if (clause[k - 1] == negate(clause[k]))
                throw nb::value_error("a clause has a variable in both polarities");
    }
    return clauses;
}

struct Halves {
    std::shared_ptr<Aig> aig;
    Cofactors cofactors;
};

} // namespace

void clauses(nb::module_& module) {
    nb::class_<Encoder>(module, "Encoder")
        .def(nb::init<std::shared_ptr<Aig>>())
        .def("__len__", &Encoder::variables)
        .def("encode",
             [](Encoder& self, nb::handle roots, nb::handle add_clause) {
                 return self.encode(lits(self.aig(), roots), sink(add_clause));
             })
        .def("require", [](Encoder& self, Number root,
                           nb::handle add_clause) { self.require(lit(self.aig(), root), sink(add_clause)); })
        .def("literal", &Encoder::literal)
        .def("values", &values);

    nb::class_<ClauseSet>(module, "ClauseSet")
        .def("__init__", [](ClauseSet* self, std::shared_ptr<Aig> aig,
                            Number formula) { new (self) ClauseSet(aig, lit(*aig, formula)); })
        .def("clauses", [](const ClauseSet& self) { return to_list(self.clauses()); })
        .def("has_all",
             [](const ClauseSet& self, nb::handle items) {
                 Clauses wanted = sorted_clauses(self.aig(), items);
                 return std::all_of(wanted.begin(), wanted.end(),
                                    [&](const Clause& clause) { return self.find(clause).has_value(); });
             })
        .def(
            "without",
            [](const ClauseSet& self, nb::handle items, bool as_clauses) {
                Row dropped(self.clauses().size());
                for (const Clause& clause : sorted_clauses(self.aig(), items))
                    dropped[self.find(clause).value()] = true;
                return self.without(dropped, as_clauses);
            },
            "dropped"_a, "as_clauses"_a)
        .def("peel_gates", [](const ClauseSet& self, nb::handle outputs) {
            return to_list(peel_gates(self, inputs(self.aig(), outputs)));
        });

    nb::class_<Propagation>(module, "Propagation")
        .def("__init__",
             [](Propagation* self, std::shared_ptr<ClauseSet> formula, nb::handle outputs) {
                 new (self) Propagation(formula, inputs(formula->aig(), outputs));
             })
        .def("is_known",
             [](const Propagation& self, Number y) { return self.is_known(node_of(lit(self.aig(), y))); })
        .def("learn", [](Propagation& self, Number y) { self.learn(node_of(lit(self.aig(), y))); })
        .def("spread", [](Propagation& self) { return to_list(self.spread()); })
        .def("next_doubtful", [](Propagation& self, std::uint32_t most_gates) -> nb::object {
            auto found = self.next_doubtful(most_gates);
            return found ? nb::object(
                               nb::make_tuple(found->first.lit, to_list(found->first.clauses), found->second))
                         : nb::none();
        });

    nb::class_<TabuSearch>(module, "TabuSearch")
        .def("__init__",
             [](TabuSearch* self, std::uint16_t variables, nb::handle items, Word seed) {
                 new (self) TabuSearch(variables, numbered_clauses(variables, items), seed);
             })
        .def("minimize", [](TabuSearch& self, const std::vector<std::int32_t>& weights, nb::handle values,
                            size_t flips) {
            Row start = row(values);
            if (weights.size() != self.clauses() || start.size() != self.variables())
                throw nb::value_error("there must be a weight for each clause and a value for each variable");
            return self.minimize({weights.begin(), weights.end()}, start, flips);
        });

    nb::class_<Halves>(module, "Cofactors")
        .def("__init__",
             [](Halves* self, std::shared_ptr<Aig> aig, Number number, nb::handle items, nb::handle inside) {
                 Cofactors cofactors(lit(*aig, number), sorted_clauses(*aig, items));
                 if (Nodes through = gates(*aig, inside); !through.empty())
                     cofactors.propagate(*aig, lit(*aig, number), through);
                 new (self) Halves{aig, std::move(cofactors)};
             })
        .def("when",
             [](const Halves& self, bool value) {
                 return conjunction(*self.aig, value ? self.cofactors.when_true : self.cofactors.when_false);
             })
        .def("are_exclusive", [](const Halves& self) { return self.cofactors.are_exclusive(); })
        .def("are_exhaustive", [](const Halves& self) { return self.cofactors.are_exhaustive(); });
}

} // namespace kernel::bind
