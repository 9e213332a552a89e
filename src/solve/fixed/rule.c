#include "solve/fixed/rule.h"

#include <math.h>

const Rule RULE_RECTANGLE = {.own = 1};
const Rule RULE_TRAPEZOID = {.before = 1};
const Rule RULE_EXTRAPOLATED = {.own = 2, .after = -1};

/* The textbook differences of powers cancel. The binomial series about the middle of the step does
 * not: its even terms give the mean of the two moments, and its odd terms their difference. */
Moments rule_moments(double order, int distance) {
    if (distance < 0) return (Moments){0, 0};
    if (distance == 0) return (Moments){1 / (order * (order + 1)), 1 / (order + 1)};
    const double middle = distance + 0.5, ratio = 0.5 / middle;
    double even = 0, odd = 0, term = 1;
    for (int k = 0; term > 1e-17; k += 2) {
        even += term / (k + 1);
        term *= ratio * (order - 1 - k) / (k + 1);
        odd += term / (k + 3);
        term *= ratio * (order - 2 - k) / (k + 2);
    }
    const double half = pow(middle, order - 1) / 2;
    return (Moments){half * (even - odd), half * (even + odd)};
}
