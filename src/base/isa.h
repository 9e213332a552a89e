/* Which instruction set the kernels use. */
#pragma once

#include "base/error.h"

typedef enum { ISA_PLAIN, ISA_AVX2, ISA_AVX512, ISA_COUNT } Isa;

/* The best that this processor has, until isa_select says otherwise. */
Isa isa_current(void);
const char *isa_name(Isa isa);
bool isa_is_available(Isa isa);
/* Call before any solver or frame is opened. */
void isa_select(Isa isa);
/* Obeys FRACEPI_ISA: plain, avx2 or avx512. */
bool isa_select_from_environment(Error *error);

/* Denormal numbers are slow, so a computing thread flushes them to zero while it works. */
unsigned denormals_flush(void);
void denormals_restore(unsigned saved);

/* For a table of kernels that is indexed by Isa. */
#ifdef __x86_64__
#define ISA_VARIANTS(name) &name##_plain, &name##_avx2, &name##_avx512
#else
#define ISA_VARIANTS(name) &name##_plain, &name##_plain, &name##_plain
#endif
