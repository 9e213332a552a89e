/* Product-integration rules: the fractional integral of a slope that is linear on each step.
 * Everything here is for a step of length 1. */
#pragma once

/* The kernel's integral over one step, against the hat of its later end and of its earlier end. */
typedef struct {
    double later, earlier;
} Moments;

/* For a step that ended `distance` steps ago, times Gamma(order). Zero if that is negative. */
Moments rule_moments(double order, int distance);

/* The slope of `lag` steps ago meets three steps: those at distances lag, lag - 1 and lag - 2. A
 * rule says how much of each one's later moment it gets. */
typedef struct {
    double before, own, after;
} Rule;

extern const Rule RULE_RECTANGLE, RULE_TRAPEZOID, RULE_EXTRAPOLATED;

/* `around` has the moments at distances lag - 2, lag - 1 and lag. */
static inline double rule_weight(const Rule *rule, const Moments *around) {
    return around[1].earlier + rule->after * around[0].later + rule->own * around[1].later +
           rule->before * around[2].later;
}

/* What to add to that for the very first slope, which has no step before it. */
static inline double rule_start(const Rule *rule, const Moments *around) {
    return rule->after * around[1].later - rule->before * around[2].later;
}
