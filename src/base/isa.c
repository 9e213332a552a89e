#include "base/isa.h"

#include <stdlib.h>
#include <string.h>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

static const char *const NAMES[ISA_COUNT] = {"plain", "avx2", "avx512"};
static Isa selected = ISA_COUNT;

const char *isa_name(Isa isa) { return NAMES[isa]; }

Isa isa_current(void) {
    if (selected != ISA_COUNT) return selected;
    Isa best = ISA_COUNT - 1;
    while (!isa_is_available(best)) best--;
    return best;
}

void isa_select(Isa isa) { selected = isa; }

bool isa_select_from_environment(Error *error) {
    const char *wanted = getenv("FRACEPI_ISA");
    if (!wanted || !*wanted) return true;
    for (Isa isa = 0; isa < ISA_COUNT; isa++) {
        if (strcmp(wanted, NAMES[isa]) != 0) continue;
        if (!isa_is_available(isa))
            return error_set(error, ERROR_INPUT, "FRACEPI_ISA is %s, which this processor lacks",
                             wanted);
        isa_select(isa);
        return true;
    }
    return error_set(error, ERROR_INPUT, "FRACEPI_ISA is '%s'; it must be plain, avx2 or avx512",
                     wanted);
}

#ifdef __x86_64__

bool isa_is_available(Isa isa) {
    if (isa == ISA_PLAIN) return true;
    if (!__builtin_cpu_supports("fma")) return false;
    return isa == ISA_AVX2 ? __builtin_cpu_supports("avx2") : __builtin_cpu_supports("avx512f");
}

unsigned denormals_flush(void) {
    enum { FLUSH_TO_ZERO = 0x8000, DENORMALS_ARE_ZERO = 0x40 };
    const unsigned saved = _mm_getcsr();
    _mm_setcsr(saved | FLUSH_TO_ZERO | DENORMALS_ARE_ZERO);
    return saved;
}

void denormals_restore(unsigned saved) { _mm_setcsr(saved); }

#else

bool isa_is_available(Isa isa) { return isa == ISA_PLAIN; }
unsigned denormals_flush(void) { return 0; }
void denormals_restore(unsigned saved) { (void)saved; }

#endif
