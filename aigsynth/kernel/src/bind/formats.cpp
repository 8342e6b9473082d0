// The loops over the bulk of two formats: the gates of binary AIGER, and the numbers of DIMACS.
#include "bind/bind.hpp"

#include <nanobind/stl/string_view.h>

namespace kernel::bind {
namespace {

// A gate is two differences of literals, each in groups of seven bits.
nb::bytes encode_gates(const Aig& aig) {
    std::string data;
    for (Node gate = 0; gate < aig.size(); ++gate) {
        if (!aig.is_gate(gate))
            continue;
        for (Lit delta : {lit_of(gate) - aig.right[gate], aig.right[gate] - aig.left[gate]}) {
            for (; delta > 127; delta >>= 7)
                data.push_back(static_cast<char>((delta & 127) | 128));
            data.push_back(static_cast<char>(delta));
        }
    }
    return nb::bytes(data.data(), data.size());
}

std::pair<Lits, size_t> decode_gates(Aig& aig, const nb::bytes& data, size_t offset, size_t count) {
    Lits images(aig.size());
    for (Node node = 0; node < aig.size(); ++node)
        images[node] = lit_of(node);
    auto bytes = static_cast<const unsigned char*>(data.data());
    // The literal that lies the next difference below `from`, if the data holds one.
    auto below = [&](Word from) -> std::optional<Lit> {
        Word delta = 0;
        for (unsigned shift = 0; offset < data.size() && shift < 64; shift += 7) {
            unsigned char byte = bytes[offset++];
            if (Word bits = byte & 127; bits > from >> shift || (delta |= bits << shift) > from)
                break;
            if (byte < 128)
                return static_cast<Lit>(from - delta);
        }
        return std::nullopt;
    };
    auto image = [&](Lit lit) { return with_sign_of(lit, images[node_of(lit)]); };
    for (; count > 0; --count) {
        std::optional<Lit> a = below(2 * images.size()), b = a ? below(*a) : std::nullopt;
        if (!a || !b || node_of(*a) == images.size())
            break;
        images.push_back(aig.and_(image(*a), image(*b)));
    }
    return {images, offset};
}

// The same literal for the same clause, however it is ordered and whatever it repeats.
Lit disjunction(Aig& aig, Lits clause) {
    sort_unique(clause);
    auto are_opposite = [](Lit a, Lit b) { return a == negate(b); };
    bool is_tautology = std::adjacent_find(clause.begin(), clause.end(), are_opposite) != clause.end();
    return is_tautology ? kTrue : aig.any(std::move(clause));
}

// The signed numbers of a text, each variable renumbered by its first appearance.
class Numbers {
public:
    explicit Numbers(std::string_view text) {
        constexpr Word kTooLarge = 1'000'000'000'000'000'000;
        auto is_space = [&](size_t k) {
            return k == text.size() || text[k] == ' ' || (text[k] >= '\t' && text[k] <= '\r');
        };
        for (size_t k = 0; k < text.size(); ++k) {
            if (is_space(k))
                continue;
            bool is_negative = text[k] == '-';
            size_t first = k += is_negative || text[k] == '+';
            Word variable = 0;
            for (; k < text.size() && text[k] >= '0' && text[k] <= '9' && variable < kTooLarge; ++k)
                variable = 10 * variable + static_cast<Word>(text[k] - '0');
            if (k == first || !is_space(k) || variable >= kTooLarge)
                throw nb::value_error("the text holds something other than numbers");
            items_.push_back(variable ? lit_of(number(variable), is_negative) : 0);
        }
    }

    size_t size() const { return items_.size(); }
    bool is_closed() const { return items_.empty() || !items_.back(); }
    const std::vector<Word>& variables() const { return variables_; }

    Lits clauses(Aig& aig, const Lits& images) const {
        if (images.size() != variables_.size())
            throw nb::value_error("expected one literal for each variable");
        Lits result, clause;
        for (Lit item : items_)
            if (item)
                clause.push_back(with_sign_of(item, images[node_of(item) - 1]));
            else
                result.push_back(disjunction(aig, std::exchange(clause, {})));
        return result;
    }

private:
    Node number(Word variable) {
        if (!table_.has_room_for(variables_.size() + 1)) {
            table_.reset(2 * variables_.size());
            for (Node k = 0; k < variables_.size(); ++k)
                entry(variables_[k]) = k + 1;
        }
        Node& found = entry(variable);
        if (!found) {
            variables_.push_back(variable);
            found = static_cast<Node>(variables_.size());
        }
        return found;
    }
    Node& entry(Word variable) {
        return table_.find(mix(variable), [&](Node k) { return variables_[k - 1] == variable; });
    }

    Lits items_;
    std::vector<Word> variables_;
    IndexTable table_;
};

} // namespace

void formats(nb::module_& module) {
    module.def("encode_gates", &encode_gates);
    module.def("decode_gates", &decode_gates);
    module.def("disjunction", [](Aig& aig, nb::handle items) { return disjunction(aig, lits(aig, items)); });
    nb::class_<Numbers>(module, "Numbers")
        .def(nb::init<std::string_view>())
        .def("__len__", &Numbers::size)
        .def_prop_ro("is_closed", &Numbers::is_closed)
        .def("variables", &Numbers::variables)
        .def("clauses", [](const Numbers& self, Aig& aig, nb::handle images) {
            return self.clauses(aig, lits(aig, images));
        });
}

} // namespace kernel::bind
