/* For kernel sources, which are compiled once for each instruction set. */
#pragma once

#include <stdint.h>

/* Needs no alignment, and may alias doubles. */
typedef double Vector __attribute__((vector_size(8 * VECTOR_WIDTH), aligned(8), may_alias));

typedef int64_t VectorBits __attribute__((vector_size(8 * VECTOR_WIDTH)));

static inline Vector vector_load(const double *from) { return *(const Vector *)from; }
static inline void vector_store(double *to, Vector vector) { *(Vector *)to = vector; }

static inline Vector vector_abs(Vector vector) { return (Vector)((VectorBits)vector & INT64_MAX); }

/* Keeps a vector in a register, where the compiler would load it again for each use. */
static inline Vector vector_held(Vector vector) {
#if defined(__x86_64__) && (VECTOR_WIDTH < 8 || defined(__AVX512F__))
    __asm__("" : "+v"(vector));
#endif
    return vector;
}

/* KERNEL_NAME(f) is f_plain, f_avx2 or f_avx512. */
#define KERNEL_NAME(name) KERNEL_EXPAND(name, KERNEL_ISA)
#define KERNEL_EXPAND(name, isa) KERNEL_JOIN(name, isa)
#define KERNEL_JOIN(name, isa) name##_##isa

/* Before a loop with a constant count, so that its vectors stay in registers. */
#define UNROLLED _Pragma("GCC unroll 32")
