/* Steps along the curve, and finds where its scale is 1. */
#include "analysis/curve.h"

#include <math.h>

enum { MOST_STEPS = 600 };

/* All in natural logarithms of the state that changes fastest. */
static const double FIRST_STEP = 2.5, LEAST_STEP = 1e-6, LONGEST_STEP = 5;
static const double USUAL_MISS = 0.15, WORST_MISS = 0.5; /* of a straight line's prediction */

typedef struct {
    Curve *curve;
    int scale;       /* its slot */
    int fixed;       /* the slot that the next step holds */
    double step;     /* of the fastest state */
    double miss;     /* of the last try */
    double peak;     /* of the lead */
    double crowd;    /* an amount beyond any population */
    double at_start; /* the scale */
    bool has_fallen; /* the scale has */
    int stalls;      /* steps in a row in which the lead has hardly moved */
} Walk;

/* Scales the slopes to at most 1. The lead is the coordinate to hold, until it turns or stalls. */
static void orient(Walk *walk, double direction) {
    double *slopes = walk->curve->here.slopes;
    int fastest = 0;
    for (int i = 0; i <= walk->scale; i++)
        if (fabs(slopes[i]) > fabs(slopes[fastest])) fastest = i;
    const double factor = copysign(1 / slopes[fastest], direction);
    for (int i = 0; i <= walk->scale; i++) slopes[i] *= factor;
    walk->fixed = fabs(slopes[walk->curve->lead]) > 0.2 ? walk->curve->lead : fastest;
}

static bool try_step(Walk *walk) {
    Curve *curve = walk->curve;
    double *predicted = curve->root.amounts, worst = 1;
    for (int i = 0; i <= walk->scale; i++)
        curve->next.amounts[i] = predicted[i] =
            curve->here.amounts[i] * exp(walk->step * curve->here.slopes[i]);
    const double slack = 0.02 * fabs(curve->here.slopes[curve->lead]);
    if (!curve_correct(curve, &curve->next, walk->fixed, slack)) return false;
    for (int i = 0; i <= walk->scale; i++) {
        const double ratio = fabs(curve->next.amounts[i] / predicted[i]);
        worst = fmax(worst, ratio < 1 ? 1 / ratio : ratio);
    }
    walk->miss = log(worst);
    return walk->miss < WORST_MISS;
}

typedef enum { NO_ROOT, ONE_ROOT, UNCLEAR } Roots;

/* Judges by the cubic through the logarithm of the scale and its slopes at both ends of the step.
 * The cubic stays between its Bezier points, and runs one way if they do. */
static Roots count_roots(const Walk *walk) {
    const CurvePoint *here = &walk->curve->here, *next = &walk->curve->next;
    const double from = log(here->amounts[walk->scale]), to = log(next->amounts[walk->scale]);
    const double first = walk->step * here->slopes[walk->scale];
    const double last = walk->step * here->slopes[walk->fixed] * next->slopes[walk->scale];
    const double middle = 3 * (to - from) - first - last;
    const bool is_monotonic = first * middle > 0 && last * middle > 0;
    if (fabs(to) < 1e-13) return UNCLEAR;
    if (from * to < 0) return is_monotonic ? ONE_ROOT : UNCLEAR;
    const double side = copysign(1, from);
    const double nearest =
        fmin(fmin(side * from, side * (from + first / 3)), fmin(side * to, side * (to - last / 3)));
    const double error = fabs(last - first) / 4 + fabs(to - from - (first + last) / 2);
    return is_monotonic || nearest > error ? NO_ROOT : UNCLEAR;
}

static bool find_root(const Walk *walk) {
    Curve *curve = walk->curve;
    const double *from = curve->here.amounts, *to = curve->next.amounts;
    double *root = curve->root.amounts;
    const double share = log(from[walk->scale]) / log(from[walk->scale] / to[walk->scale]);
    for (int i = 0; i < walk->scale; i++) root[i] = from[i] * pow(fabs(to[i] / from[i]), share);
    root[walk->scale] = 1;
    if (!curve_correct(curve, &curve->root, walk->scale, 0)) return false;
    const int fixed = walk->fixed == walk->scale ? curve->lead : walk->fixed;
    const double at = root[fixed], slack = 1e-7 * at;
    return (at - from[fixed]) * (at - to[fixed]) <= slack * slack ||
           (walk->fixed == walk->scale && fabs(log(at / from[fixed])) < walk->step);
}

static void advance(Walk *walk) {
    Curve *curve = walk->curve;
    const CurvePoint left = curve->here;
    curve->here = curve->next;
    curve->next = left;
    orient(walk, left.slopes[walk->fixed]);
    const double slope = curve->here.slopes[walk->scale];
    curve->has_folded = curve->has_folded || (walk->has_fallen && slope > 0.01);
    walk->has_fallen = walk->has_fallen || slope < -0.01;
    walk->peak = fmax(walk->peak, curve->here.amounts[curve->lead]);
    walk->stalls = fabs(curve->here.slopes[curve->lead]) < 1e-4 ? walk->stalls + 1 : 0;
    /* A slight bend may be the start of a large one, and grow as fast as the states do. */
    const double room = USUAL_MISS / (walk->miss + 1e-9);
    walk->step = fmin(walk->step * fmin(2, sqrt(room)), fmin(LONGEST_STEP, 1 + log1p(room)));
}

/* The curve ends where it outgrows the population, or runs into a state's zero, provided that the
 * scale is no longer heading for 1. With an incidence such as exp(-m*I)*S*I, the scale would
 * overflow long before that. */
static bool has_ended(const Walk *walk) {
    const CurvePoint *here = &walk->curve->here;
    const double scale = here->amounts[walk->scale], lead = here->amounts[walk->curve->lead];
    if (lead > 1e25 * walk->crowd) return true;
    if (here->slopes[walk->scale] / log(scale) < -1e-3) return false;
    if (scale > 1e16 * fmax(1, walk->at_start)) return true;
    const bool has_bent = fabs(scale / walk->at_start - 1) > 0.01;
    return (lead > walk->crowd && scale > 1 && has_bent) || walk->stalls >= 2 ||
           lead < 1e-8 * walk->peak;
}

/* A state that may be negative does not end the curve at its zero, but logarithms cannot pass. */
static bool is_cut_short(const Walk *walk) {
    const Steady *steady = walk->curve->steady;
    const Model *model = steady->system->plan->model;
    if (walk->stalls < 2 || fabs(walk->curve->here.slopes[walk->scale]) > 0.01) return false;
    const int state = steady->unknowns.states[walk->fixed];
    return model->values[state].min < 0 && !model->infected[state];
}

/* Where the susceptible are implied, as in N - I, nothing tells how many they are. */
static double population(const System *system, const double *base) {
    double total = 0;
    for (int slot = 0; slot < system->plan->core.count; slot++)
        total += fabs(base[system->plan->core.states[slot]]);
    return total > 0 ? total : 1e12;
}

bool curve_follow(Curve *curve, const double *base, RootTaker *take, void *context) {
    Walk walk = {curve, curve_scale_slot(curve), .step = FIRST_STEP};
    walk.crowd = 10 * population(curve->steady->system, base);
    walk.at_start = curve->here.amounts[walk.scale];
    curve->has_folded = false;
    orient(&walk, 1);
    for (int i = 0; i < MOST_STEPS && walk.step > LEAST_STEP; i++) {
        const Roots roots = try_step(&walk) ? count_roots(&walk) : UNCLEAR;
        if (roots == UNCLEAR || (roots == ONE_ROOT && !find_root(&walk))) {
            walk.step *= 0.45;
            continue;
        }
        if (roots == ONE_ROOT && !take(context, curve_state(curve, &curve->root))) return false;
        advance(&walk);
        if (has_ended(&walk)) return !is_cut_short(&walk);
    }
    /* Far beyond any population, rounding may well stop the walk. */
    return curve->here.amounts[curve->lead] > 1e5 * walk.crowd;
}
