// The gate section of binary AIGER: for each gate two differences of literals, in groups of seven bits.
#include "bind.hpp"

namespace kernel::bind {
namespace {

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

} // namespace

void aiger(nb::module_& module) {
    module.def("encode_gates", &encode_gates);
    module.def("decode_gates", &decode_gates);
}

} // namespace kernel::bind
