#include "bind/bind.hpp"

#include <cstring>

namespace kernel::bind {
namespace {

// The left or the right fanins of a graph, as a sequence that follows its growth.
struct Fanins {
    std::shared_ptr<const Aig> aig;
    Lits Aig::* side;

    const Lits& lits() const { return (*aig).*side; }
};

nb::bytes to_bytes(const Lits& lits) { return nb::bytes(lits.data(), lits.size() * sizeof(Lit)); }

Lits from_bytes(const nb::bytes& bytes) {
    Lits lits(bytes.size() / sizeof(Lit));
    if (!lits.empty())
        std::memcpy(lits.data(), bytes.data(), lits.size() * sizeof(Lit));
    return lits;
}

Nodes cone(const Aig& aig, nb::handle roots, nb::handle stop) {
    if (stop.is_none())
        return aig.cone(lits(aig, roots));
    return aig.cone(lits(aig, roots), [&](Node node) {
        int found = PySequence_Contains(stop.ptr(), nb::int_(node).ptr());
        if (found < 0)
            throw nb::python_error();
        work::spend(40);
        return found != 0;
    });
}

} // namespace

void graph(nb::module_& module) {
    nb::class_<Fanins>(module, "Fanins")
        .def("__getitem__",
             [](const Fanins& self, Number index) { return self.lits()[node(self.aig->size(), index)]; })
        .def("__getitem__",
             [](const Fanins& self, nb::slice part) { return nb::object(nb::cast(self.lits())[part]); })
        .def("__len__", [](const Fanins& self) { return self.aig->size(); })
        .def("__iter__", [](const Fanins& self) { return nb::iter(nb::cast(self.lits())); })
        .def(
            "__eq__", [](const Fanins& self, const Fanins& other) { return self.lits() == other.lits(); },
            nb::is_operator());

    using State = std::pair<nb::bytes, nb::bytes>;
    nb::class_<Aig>(module, "Aig")
        .def(nb::init<>())
        .def("__getstate__", [](const Aig& aig) { return State{to_bytes(aig.left), to_bytes(aig.right)}; })
        .def("__setstate__",
             [](Aig& aig, const State& state) {
                 new (&aig) Aig(from_bytes(state.first), from_bytes(state.second));
             })
        .def("__len__", &Aig::size)
        .def("clone", [](const Aig& aig) { return Aig(aig.left, aig.right); })
        .def_prop_ro("left", [](std::shared_ptr<Aig> aig) { return Fanins{std::move(aig), &Aig::left}; })
        .def_prop_ro("right", [](std::shared_ptr<Aig> aig) { return Fanins{std::move(aig), &Aig::right}; })
        .def("add_input", &Aig::add_input)
        .def("is_gate", [](const Aig& aig, Number a) { return aig.is_gate(node_of(lit(aig, a))); })
        .def("and_", [](Aig& aig, Number a, Number b) { return aig.and_(lit(aig, a), lit(aig, b)); })
        .def("or_", [](Aig& aig, Number a, Number b) { return aig.or_(lit(aig, a), lit(aig, b)); })
        .def("xor", [](Aig& aig, Number a, Number b) { return aig.xor_(lit(aig, a), lit(aig, b)); })
        .def("find", [](Aig& aig, Number a, Number b) { return aig.find(lit(aig, a), lit(aig, b)); })
        .def("mux",
             [](Aig& aig, Number select, Number then, Number otherwise) {
                 return aig.mux(lit(aig, select), lit(aig, then), lit(aig, otherwise));
             })
        .def("all_", [](Aig& aig, nb::handle items) { return aig.all(lits(aig, items)); })
        .def("any_", [](Aig& aig, nb::handle items) { return aig.any(lits(aig, items)); })
        .def("cone", &cone, "roots"_a, "stop"_a = nb::none())
        .def("count", [](const Aig& aig, nb::handle roots) { return aig.cone(lits(aig, roots)).size(); })
        .def("support", [](const Aig& aig, nb::handle roots) { return aig.support(lits(aig, roots)); })
        .def("depth", [](const Aig& aig, nb::handle roots) { return aig.depth(lits(aig, roots)); })
        .def("conjuncts", [](const Aig& aig, Number root) { return aig.conjuncts(lit(aig, root)); })
        .def("copy_from",
             [](Aig& aig, const Aig& source, nb::handle roots, nb::handle leaves) {
                 return aig.copy_from(source, lits(source, roots), mapping(source, aig, leaves));
             })
        .def("substitute", [](Aig& aig, nb::handle roots, nb::handle values) {
            return aig.substitute(lits(aig, roots), mapping(aig, aig, values));
        });

    module.def("mux_parts", [](const Aig& aig, Number root) -> nb::object {
        std::optional<Mux> mux = aig.as_mux(lit(aig, root));
        return mux ? nb::object(nb::make_tuple(mux->select, mux->then, mux->otherwise)) : nb::none();
    });
    module.def("resolve", [](Aig& aig, nb::handle roots, nb::handle definitions) {
        if (std::optional<Lits> result = aig.resolve(lits(aig, roots), mapping(aig, aig, definitions)))
            return *result;
        throw nb::value_error("the definitions form a cycle");
    });
    module.def(
        "reached",
        [](const Aig& aig, nb::handle roots, nb::handle definitions) {
            Mapping through = definitions.is_none() ? Mapping{} : mapping(aig, aig, definitions);
            return nb::set(nb::cast(reached(aig, lits(aig, roots), through)));
        },
        "aig"_a, "roots"_a, "definitions"_a = nb::none());
    module.def("dependents", [](const Aig& aig, nb::handle roots, nb::handle variables) {
        return nb::set(nb::cast(dependents(aig, lits(aig, roots), lits(aig, variables))));
    });

    module.def("partners", [](const Aig& aig, Number formula, nb::handle outputs, size_t count) {
        return partners(aig, lit(aig, formula), lits(aig, outputs), count);
    });
    module.def("narrowest_first", [](const Aig& aig, nb::handle parts, nb::handle variables) {
        return narrowest_first(aig, lits(aig, parts), lits(aig, variables));
    });

    nb::class_<Supports>(module, "Supports")
        .def("__init__",
             [](Supports* self, const Aig& aig, nb::handle roots, nb::handle variables) {
                 new (self) Supports(aig, lits(aig, roots), lits(aig, variables));
             })
        .def("__getitem__",
             [](const Supports& self, Number index) {
                 std::vector<Word> mask = self.mask(node(self.size(), index));
                 return to_int(mask.data(), mask.size());
             })
        .def("gate_counts", &Supports::gate_counts);
}

} // namespace kernel::bind
