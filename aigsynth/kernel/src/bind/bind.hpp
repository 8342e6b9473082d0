// The border to Python. Every literal, node and size is checked here, and trusted from here on.
// _native.pyi documents what is bound.
#pragma once

#include "graph/graph.hpp"

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

namespace kernel::bind {

namespace nb = nanobind;
using namespace nb::literals;
// Wide and signed, so that a bad number gets as far as the check that explains it.
using Number = std::int64_t;

inline Node node(size_t nodes, std::int64_t number) {
    if (number < 0 || static_cast<size_t>(number) >= nodes)
        throw nb::index_error("the graph has no such node");
    return static_cast<Node>(number);
}

inline Lit lit(const Aig& aig, std::int64_t number) {
    if (number < 0 || static_cast<size_t>(number) >= 2 * aig.size())
        throw nb::index_error("the graph has no such literal");
    return static_cast<Lit>(number);
}

inline std::int64_t integer(nb::handle value) {
    long long number = PyLong_AsLongLong(value.ptr());
    if (number == -1 && PyErr_Occurred())
        throw nb::python_error();
    return number;
}

// These take any iterable.
Lits lits(const Aig& aig, nb::handle items);
Nodes gates(const Aig& aig, nb::handle items);
// The positive literals of distinct inputs.
Lits inputs(const Aig& aig, nb::handle items);
Row row(nb::handle values);
// A Python mapping from positive literals of one graph to literals of another.
Mapping mapping(const Aig& from, const Aig& to, nb::handle pairs);

// A Python integer has the bits of the words, lowest first.
nb::object to_int(const Word* words, size_t count);
// Bits beyond the words are dropped.
void from_int(nb::handle value, Word* words, size_t count);

void graph(nb::module_& module);
void simulation(nb::module_& module);
void clauses(nb::module_& module);
void formats(nb::module_& module);
void optimizer(nb::module_& module);
void annealer(nb::module_& module);

} // namespace kernel::bind
