#include "bind/bind.hpp"

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
              "signatures are copied from Python's integers as bytes");

namespace kernel::bind {

Lits lits(const Aig& aig, nb::handle items) {
    Lits result;
    result.reserve(8);
    for (nb::handle item : items)
        result.push_back(lit(aig, integer(item)));
    work::spend(100 + 15 * result.size());
    return result;
}

Nodes gates(const Aig& aig, nb::handle items) {
    Nodes result;
    for (nb::handle item : items) {
        result.push_back(node(aig.size(), integer(item)));
        if (!aig.is_gate(result.back()))
            throw nb::value_error("this node is no gate");
    }
    return result;
}

Lits inputs(const Aig& aig, nb::handle items) {
    Lits result = lits(aig, items), sorted = result;
    sort_unique(sorted);
    auto is_input = [&](Lit each) {
        return each != kFalse && !is_negated(each) && !aig.is_gate(node_of(each));
    };
    if (sorted.size() != result.size() || !std::all_of(result.begin(), result.end(), is_input))
        throw nb::value_error("expected the positive literals of distinct inputs");
    return result;
}

Row row(nb::handle values) {
    Row result;
    for (nb::handle value : values)
        result.push_back(integer(value) != 0);
    return result;
}

Mapping mapping(const Aig& from, const Aig& to, nb::handle pairs) {
    Lits keys = lits(from, pairs), values = lits(to, pairs.attr("values")());
    Mapping result;
    for (size_t k = 0; k < keys.size(); ++k) {
        if (is_negated(keys[k]))
            throw nb::value_error("only a positive literal can be given a value");
        result.emplace_back(keys[k], values.at(k));
    }
    return result;
}

nb::object to_int(const Word* words, size_t count) {
    auto bytes = reinterpret_cast<const unsigned char*>(words);
    PyObject* value = count <= 1 ? PyLong_FromUnsignedLongLong(count ? words[0] : 0)
                                 : _PyLong_FromByteArray(bytes, 8 * count, 1, 0);
    if (!value)
        throw nb::python_error();
    work::spend(100 + 8 * count);
    return nb::steal(value);
}

void from_int(nb::handle value, Word* words, size_t count) {
    if (!PyLong_Check(value.ptr()))
        throw nb::type_error("a signature is an integer");
    auto number = reinterpret_cast<PyLongObject*>(value.ptr());
    auto bytes = reinterpret_cast<unsigned char*>(words);
    work::spend(100 + 8 * count);
    // As a signed number, any integer leaves its low bytes, and then reports that it has more.
#if PY_VERSION_HEX >= 0x030d0000
    _PyLong_AsByteArray(number, bytes, 8 * count, 1, 1, 0);
#else
    if (_PyLong_AsByteArray(number, bytes, 8 * count, 1, 1) < 0)
        PyErr_Clear();
#endif
}

} // namespace kernel::bind

NB_MODULE(_native, module) {
    using namespace kernel;
    // Workers end without freeing their graphs.
    nanobind::set_leak_warnings(false);
    // Reading the clock rounds it up, so that what passes between two readings owes nothing to earlier work.
    module.def("now", [] {
        std::uint64_t ticks = (work::clock + work::kPerTick - 1) / work::kPerTick;
        work::clock = ticks * work::kPerTick;
        return ticks;
    });
    module.def("spend",
               [](std::int64_t ticks) { work::spend(static_cast<std::uint64_t>(ticks) * work::kPerTick); });
    module.def("unmetered", [](nanobind::handle job) {
        std::uint64_t before = work::clock;
        job();
        work::clock = before;
    });
    bind::graph(module);
    bind::simulation(module);
    bind::clauses(module);
    bind::formats(module);
    bind::optimizer(module);
    bind::annealer(module);
}
