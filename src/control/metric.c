#include "control/metric.h"

#include <math.h>
#include <string.h>

/* The most that one secant changes the damping by. */
static const double MOST_CHANGE = 30;

bool metric_open(Metric *metric, int size, Arena *arena) {
    *metric = (Metric){size, ARENA_NEW(arena, double, size), ARENA_NEW(arena, double, size),
                       ARENA_NEW(arena, double, size), .damping = 1};
    for (int k = 0; k < METRIC_PAIRS; k++)
        metric->secants[k] =
            (Secant){ARENA_NEW(arena, double, size), ARENA_NEW(arena, double, size)};
    return !arena->failed;
}

Secant metric_add(Metric *metric) {
    const Secant oldest = metric->secants[METRIC_PAIRS - 1];
    memmove(metric->secants + 1, metric->secants, (METRIC_PAIRS - 1) * sizeof oldest);
    metric->secant_count += metric->secant_count < METRIC_PAIRS;
    return metric->secants[0] = oldest;
}

static double inner(int size, const double *shares, const double *a, const double *b) {
    double sum = 0;
    for (int i = 0; i < size; i++) sum += shares[i] * a[i] * b[i];
    return sum;
}

/* Scales the diagonal so that it explains the newest secant, as Shanno and Phua do. The reciprocal
 * of what it explains is nearly linear in the damping, so a few steps of Newton's method do. */
void metric_fit_damping(Metric *metric, const double *shares) {
    if (!metric->secant_count) return;
    const Secant newest = metric->secants[0];
    const double wanted = inner(metric->size, shares, newest.move, newest.change);
    const double most = metric->damping * MOST_CHANGE;
    metric->damping = fmax(metric->damping / (wanted > 0 ? MOST_CHANGE : 4), 1e-30);
    for (int round = 0; wanted > 0 && round < 3; round++) {
        double explained = 0, slope = 0;
        for (int i = 0; i < metric->size; i++) {
            const double move = newest.change[i] / metric_diagonal(metric, i);
            explained += shares[i] * move * newest.change[i];
            slope += shares[i] * move * move * metric->scales[i];
        }
        if (!(explained > wanted)) return;
        metric->damping =
            fmin(metric->damping + explained / slope * (explained / wanted - 1), most);
    }
}

/* The two loops of Nocedal. A secant that shows no upward bend among the free items is left out. */
void metric_apply(const Metric *metric, const double *shares, double *vector) {
    const int size = metric->size, count = metric->secant_count;
    double bends[METRIC_PAIRS] = {0}, parts[METRIC_PAIRS] = {0};
    for (int k = 0; k < count; k++) {
        const Secant secant = metric->secants[k];
        bends[k] = inner(size, shares, secant.move, secant.change);
        if (!(bends[k] > 0)) continue;
        parts[k] = inner(size, shares, secant.move, vector) / bends[k];
        for (int i = 0; i < size; i++) vector[i] -= parts[k] * secant.change[i];
    }
    for (int i = 0; i < size; i++) vector[i] /= metric_diagonal(metric, i);
    for (int k = count - 1; k >= 0; k--) {
        const Secant secant = metric->secants[k];
        if (!(bends[k] > 0)) continue;
        const double part = parts[k] - inner(size, shares, secant.change, vector) / bends[k];
        for (int i = 0; i < size; i++) vector[i] += part * secant.move[i];
    }
}
