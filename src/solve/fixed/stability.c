#include "solve/fixed/stability.h"

#include <math.h>

enum { SECANT_STEPS = 16, LONGEST_SHORT_LAG = 3 };

/* From this rate on, the scheme's solution need not resemble the true one. */
static const double LONG_STEP = 0.4;

/* An explicit sum fails when errors alternate in sign. A scheme that uses the newest slope fails
 * when that slope alone undoes or doubles the error. */
double stable_limit(const Grid *grid, const Weights *weights) {
    if (!grid->scheme->rule_count) return grid->scheme->stable_radius;
    if (weights->newest > 0) return weights->unit / weights->newest;
    return 1 / cabs(weights_transform(weights, grid, 0, -1));
}

/* Zero if, at this rate, the scheme has a solution that grows by this factor in each step. */
static double complex characteristic(const Grid *grid, const Weights *weights, double complex rate,
                                     double complex growth) {
    double complex gain = weights_transform(weights, grid, 0, growth);
    if (grid->scheme->rule_count > 1)
        gain = weights_transform(weights, grid, 1, growth) +
               weights->newest / weights->unit * rate * gain;
    return 1 / gain - rate;
}

/* The logarithm of the size of a root near `root`, or 0 if it is not outside the unit circle. */
static double search_growth(const Grid *grid, const Weights *weights, double complex rate,
                            double complex root) {
    double complex old = root + 0.01 * (root - 1),
                   old_miss = characteristic(grid, weights, rate, old);
    for (int i = 0; i < SECANT_STEPS; i++) {
        const double complex miss = characteristic(grid, weights, rate, root);
        if (cabs(miss) < 1e-8 * cabs(rate)) return fmax(0, log(cabs(root)));
        const double complex change = miss * (root - old) / (miss - old_miss);
        old = root, old_miss = miss;
        root -= change;
    }
    return 0;
}

/* A short step has its root near the true factor; a long one can have it anywhere around the
 * circle. */
double false_growth_rate(const Grid *grid, const Weights *weights, double complex rate) {
    const double angle = carg(rate) / weights->order;
    if (cimag(rate) <= 0 || angle < M_PI_4) return 0;
    const double complex exact = angle < M_PI ? cpow(rate, 1 / weights->order) : 0;
    double growth = angle < M_PI ? search_growth(grid, weights, rate, cexp(exact)) : 0;
    for (int i = 1; growth == 0 && cabs(rate) > LONG_STEP && i < 4; i++)
        growth = search_growth(grid, weights, rate, 1.2 * cexp(i * M_PI_4 * _Complex_I));
    return growth - 2 * fmax(0, creal(exact));
}

/* Both forms cover the rates at which a scheme makes D y = -k y(t - delay) grow falsely. */
double short_delay_factor(const Grid *grid, const Weights *weights, double lag) {
    if (lag == 0 || weights->newest > 0) return 0;
    if (!grid->scheme->rule_count) return lag < 1 ? 1 + 2 * sqrt(lag) : 0;
    if (lag > LONGEST_SHORT_LAG) return 0;
    const double most = fmax(1, stable_limit(grid, weights) / LONG_STEP);
    return fmin(pow(1 + 1.2 * lag, weights->order), most);
}
