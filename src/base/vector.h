/* For kernel sources, which are compiled once for each instruction set. */
#pragma once

/* Needs no alignment, and may alias doubles. */
typedef double Vector __attribute__((vector_size(8 * VECTOR_WIDTH), aligned(8), may_alias));

static inline Vector vector_load(const double *from) { return *(const Vector *)from; }
static inline void vector_store(double *to, Vector vector) { *(Vector *)to = vector; }

/* KERNEL_NAME(f) is f_plain, f_avx2 or f_avx512. */
#define KERNEL_NAME(name) KERNEL_EXPAND(name, KERNEL_ISA)
#define KERNEL_EXPAND(name, isa) KERNEL_JOIN(name, isa)
#define KERNEL_JOIN(name, isa) name##_##isa

/* Before a loop with a constant count, so that its vectors stay in registers. */
#define UNROLLED _Pragma("GCC unroll 32")
