/* The first point of a curve. */
#include "analysis/curve.h"

#include <math.h>

enum { START_TRIES = 24 };

/* Nearer to 1 than this, a reproduction number has no endemic equilibrium of its own to tell from
 * the one without the infection. */
static const double THRESHOLD_WIDTH = 1e-10;

/* Gives each empty state the amount at which its outflow would match its inflow. */
static void fill_empty(Curve *curve, CurvePoint *point) {
    Steady *steady = curve->steady;
    const int count = steady->unknowns.count;
    for (bool has_filled = true; has_filled;) {
        has_filled = false;
        steady_linearise(steady, curve_state(curve, point), NULL, 1);
        for (int i = 0; i < count; i++) {
            const double amount = steady->residual[i] / fabs(steady->matrix[i * count + i]);
            if (point->amounts[i] == 0 && isnormal(amount))
                point->amounts[i] = amount, has_filled = true;
        }
    }
}

static bool solve_near(Curve *curve, const double *base, const double *cases, double amount) {
    const Subset *unknowns = &curve->steady->unknowns;
    const Frame *frame = &curve->steady->system->frame;
    const double multiple = amount / cases[unknowns->states[curve->lead]];
    for (int slot = 0; slot < unknowns->count; slot++) {
        const int i = unknowns->states[slot];
        curve->here.amounts[slot] = base[i] + multiple * cases[i];
    }
    fill_empty(curve, &curve->here);
    double leaving = 0, entering = 0;
    for (int i = 0; i < unknowns->capacity; i++)
        if (curve->scaled[i]) {
            leaving -= system_transitions(frame, i);
            entering += system_infections(frame, i);
        }
    curve->here.amounts[unknowns->count] = leaving / entering;
    return leaving / entering > 0 && curve_correct(curve, &curve->here, curve->lead, 1e-3);
}

/* How many times too far `here` is from the base to be sure that no equilibrium lies between. */
static double excess(const Curve *curve, const double *base, double radius) {
    const Subset *unknowns = &curve->steady->unknowns;
    const double scale = curve->here.amounts[unknowns->count];
    const double slope = curve->here.slopes[unknowns->count];
    double moved = 0;
    for (int slot = 0; slot < unknowns->count; slot++) {
        const double before = base[unknowns->states[slot]];
        if (before != 0) moved = fmax(moved, fabs(curve->here.amounts[slot] / before - 1) / 0.05);
    }
    if (radius == 0) return scale > 10 && slope < 0 ? moved : 100;
    const double margin = fabs(log(radius));
    const double allowed = margin < THRESHOLD_WIDTH ? 1e-6 : fmin(0.05, 0.2 * margin);
    /* A change of scale that is shrinking already is the tail of something nearer the base. */
    const double change = log(scale * radius);
    const bool is_fading = fabs(change) > 1e-11 && slope / change < 0.5;
    return fmax(fmax(moved, fabs(change) / allowed), is_fading ? 10 : 0);
}

bool curve_start(Curve *curve, const double *base, const double *cases, double radius) {
    const Subset *unknowns = &curve->steady->unknowns;
    /* Far less than one case in any population, unless the scale could then not be told from 1. */
    const double share = fabs(log(radius)) < THRESHOLD_WIDTH ? 1e-6 : 1e-11;
    double amount = 0;
    for (int slot = 0; slot < unknowns->count; slot++)
        amount += share * fabs(base[unknowns->states[slot]]);
    if (amount == 0) amount = share;
    for (int i = 0; i < START_TRIES; i++) {
        const double times =
            solve_near(curve, base, cases, amount) ? excess(curve, base, radius) : 1e3;
        if (times <= 1) return true;
        amount /= 4 * fmin(times, 1e4);
    }
    return false;
}
