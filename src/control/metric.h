/* An estimate of the inverse Hessian of the cost, by limited-memory BFGS. It starts from the bend
 * of the Hamiltonian at each node, which makes its first step that of the usual forward-backward
 * sweep. The damping stands for the bend that comes through the states, and is fitted as it goes.
 */
#pragma once

#include "base/arena.h"

enum { METRIC_PAIRS = 12 };

typedef struct {
    double *move, *change; /* of the dials, and of the gradient */
} Secant;

/* Every vector has `size` items: one for each node of each control that moves. */
typedef struct {
    int size;
    double *shares; /* of the time, which weigh every inner product */
    double *bends;  /* not negative */
    double *scales; /* positive: how much of the damping each takes */
    double damping;
    Secant secants[METRIC_PAIRS]; /* the newest first */
    int secant_count;
} Metric;

/* The caller fills the shares, the bends and the scales. False if memory is short. */
bool metric_open(Metric *metric, int size, Arena *arena);

static inline double metric_diagonal(const Metric *metric, int i) {
    return metric->bends[i] + metric->damping * metric->scales[i];
}

/* Makes room for a secant, which the caller fills. */
Secant metric_add(Metric *metric);
/* In these two, `shares` is 0 for the items that a bound holds. */
void metric_fit_damping(Metric *metric, const double *shares);
void metric_apply(const Metric *metric, const double *shares, double *vector);
