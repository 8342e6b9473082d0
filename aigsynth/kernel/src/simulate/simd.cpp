#include "simulate/simd.hpp"

#include <cstring>
#include <stdexcept>

#ifdef __x86_64__
#include <cpuid.h>
#endif

namespace kernel::simd {
namespace {

#define INLINE inline __attribute__((always_inline))

typedef Word Words2 __attribute__((vector_size(16)));
typedef Word Words4 __attribute__((vector_size(32)));
typedef Word Words8 __attribute__((vector_size(64)));

template <class Vector> constexpr size_t kWords = sizeof(Vector) / sizeof(Word);

template <class Vector>
INLINE bool conjoin(Word* out, const Word* a, Word flip_a, const Word* b, Word flip_b, const Word* old,
                    size_t words) {
    Vector differences{}, p, q, before;
    size_t k = 0;
    for (; k + kWords<Vector> <= words; k += kWords<Vector>) {
        std::memcpy(&p, a + k, sizeof p);
        std::memcpy(&q, b + k, sizeof q);
        p = (p ^ flip_a) & (q ^ flip_b);
        if (old) {
            std::memcpy(&before, old + k, sizeof before);
            differences |= p ^ before;
        }
        std::memcpy(out + k, &p, sizeof p);
    }
    Word difference = 0;
    for (size_t lane = 0; lane < kWords<Vector>; ++lane)
        difference |= differences[lane];
    for (; k < words; ++k) {
        Word value = (a[k] ^ flip_a) & (b[k] ^ flip_b);
        difference |= old ? value ^ old[k] : 0;
        out[k] = value;
    }
    return difference != 0;
}

template <class Vector> INLINE void run(Word* table, size_t words, const Gate* gates, size_t count) {
    for (size_t k = 0; k < count; ++k) {
        auto [out, a, b] = gates[k];
        conjoin<Vector>(table + out * words, table + node_of(a) * words, sign_mask(a),
                        table + node_of(b) * words, sign_mask(b), nullptr, words);
    }
}

template <class Vector>
INLINE void add_difference(Word* out, const Word* a, const Word* b, const Word* mask, size_t words) {
    Vector sum, p, q, where;
    size_t k = 0;
    for (; k + kWords<Vector> <= words; k += kWords<Vector>) {
        std::memcpy(&sum, out + k, sizeof sum);
        std::memcpy(&p, a + k, sizeof p);
        std::memcpy(&q, b + k, sizeof q);
        std::memcpy(&where, mask + k, sizeof where);
        sum |= (p ^ q) & where;
        std::memcpy(out + k, &sum, sizeof sum);
    }
    for (; k < words; ++k)
        out[k] |= (a[k] ^ b[k]) & mask[k];
}

// A function's instruction set is an attribute, which no template can vary.
#define DEFINE_PATH(NAME, VECTOR, TARGET)                                                                    \
    TARGET void NAME##_run(Word* table, size_t words, const Gate* gates, size_t count) {                     \
        run<VECTOR>(table, words, gates, count);                                                             \
    }                                                                                                        \
    TARGET bool NAME##_conjoin(Word* out, const Word* a, Word flip_a, const Word* b, Word flip_b,            \
                               const Word* old, size_t words) {                                              \
        return conjoin<VECTOR>(out, a, flip_a, b, flip_b, old, words);                                       \
    }                                                                                                        \
    TARGET void NAME##_add(Word* out, const Word* a, const Word* b, const Word* mask, size_t words) {        \
        add_difference<VECTOR>(out, a, b, mask, words);                                                      \
    }                                                                                                        \
    constexpr Path NAME{#NAME, NAME##_run, NAME##_conjoin, NAME##_add};

// Every x86-64 has SSE2 and every 64-bit ARM has NEON, which are 128 bits wide.
DEFINE_PATH(baseline, Words2, )

#ifdef __x86_64__
DEFINE_PATH(avx2, Words4, __attribute__((target("avx2"))))
// These versions of Clang use only half of each register unless they are told otherwise.
#if __clang_major__ >= 18 && __clang_major__ <= 21
DEFINE_PATH(avx512, Words8, __attribute__((target("avx512f,avx512vl,evex512"))))
#else
DEFINE_PATH(avx512, Words8, __attribute__((target("avx512f,avx512vl"))))
#endif

// A path needs the instructions, and a system that saves their registers.
std::vector<const Path*> supported() {
    constexpr unsigned kAvxState = 0x06, kAvx512State = 0xe6;
    std::vector<const Path*> paths{&baseline};
    unsigned eax, ebx, ecx, edx, state;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || !(ecx & bit_OSXSAVE) ||
        !__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx))
        return paths;
    __asm__ volatile("xgetbv" : "=a"(state), "=d"(edx) : "c"(0));
    if ((ebx & bit_AVX2) && (state & kAvxState) == kAvxState)
        paths.push_back(&avx2);
    if ((ebx & bit_AVX512F) && (ebx & bit_AVX512VL) && (state & kAvx512State) == kAvx512State)
        paths.push_back(&avx512);
    return paths;
}
#else
std::vector<const Path*> supported() { return {&baseline}; }
#endif

} // namespace

const Path* path = supported().back();

std::vector<std::string> available() {
    std::vector<std::string> names;
    for (const Path* each : supported())
        names.push_back(each->name);
    return names;
}

void choose(const std::string& name) {
    for (const Path* each : supported())
        if (name == each->name) {
            path = each;
            return;
        }
    throw std::invalid_argument("this processor has no such vector path");
}

} // namespace kernel::simd
