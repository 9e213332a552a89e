/* The inner loops of the fixed-step methods, once for each instruction set. */
#pragma once

#include "solve/fixed/memory.h"

enum { TILE_STATES = 4, IMPULSE_GROUP = 4 };

/* Up to TILE_STATES neighbouring states that have one order. */
typedef struct {
    int first, count, group;
} Tile;

typedef struct {
    const Grid *grid;
    const Batch *batch;
    int state_count, group_count, tile_count;
    Tile *tiles;
    double *weights;     /* [group][WINDOW + modes][rule][lane] */
    double *starts;      /* [group][WINDOW + modes][lane] */
    double *corrections; /* [group][lane]: the weight to add for the first slope */
    double *impulse;     /* [mode]: what is left of a first slope of 1 */
    int impulse_count;   /* modes in which that still matters, in whole groups */
    double *recent;      /* [step % WINDOW][state][lane] */
    double *modes;       /* in the order in which the kernel walks them */
} FastSums;

typedef struct {
    /* Direct sums are done for this many rows at a time. */
    int rows;
    /* sums[i] += weights[i - j] slopes[j] for j below `count`, a multiple of `rows`. */
    void (*convolve)(double *sums, const double *weights, const double *slopes, int count);
    /* sums[i] += weights[i] slope, for at least the rows from `first` on. */
    void (*spread)(double *sums, const double *weights, double slope, int first);
    /* See MemoryKind.sum. */
    void (*fast_sum)(FastSums *fast, int step, const double *slopes, double *const *sums);

    /* These two take `count` states of LANES numbers. */
    void (*add_scaled)(double *out, const double *base, const double *factors, const double *slopes,
                       int count);
    /* Copies, and returns a bit for each lane with a state below its floor or not finite. */
    unsigned (*keep)(double *out, const double *states, const double *floors, int count);
} FixedKernels;

extern const FixedKernels fixed_kernels_plain, fixed_kernels_avx2, fixed_kernels_avx512;

const FixedKernels *fixed_kernels(void);
