/* Points on the curve: Newton's method, and the first point. */
#include "analysis/curve.h"

#include "base/linear.h"

#include <math.h>
#include <string.h>

enum { NEWTON_STEPS = 10, START_TRIES = 24 };

/* Nearer to 1 than this, a reproduction number has no endemic equilibrium of its own to tell from
 * the one without the infection. */
static const double THRESHOLD_WIDTH = 1e-10;

static CurvePoint new_point(int size, Arena *arena) {
    return (CurvePoint){ARENA_NEW(arena, double, size + 1), ARENA_NEW(arena, double, size + 1)};
}

void curve_open(Curve *curve, Steady *steady, Arena *arena) {
    const int size = steady->system->size;
    *curve = (Curve){.steady = steady};
    curve->here = new_point(size, arena);
    curve->next = new_point(size, arena);
    curve->root = new_point(size, arena);
    curve->state = ARENA_NEW(arena, double, size);
    curve->drive = ARENA_NEW(arena, double, size);
}

const double *curve_state(Curve *curve, const CurvePoint *point) {
    const Subset *unknowns = &curve->steady->unknowns;
    for (int i = 0; i < unknowns->capacity; i++)
        curve->state[i] = subset_has(unknowns, i) ? point->amounts[unknowns->slots[i]] : 0;
    return curve->state;
}

/* Makes the unknowns relative changes, with the scale's in the place of the fixed one, whose column
 * becomes `drive`. Rows are divided by their terms' size, or large states would drown small ones.
 */
static bool factor(Curve *curve, const CurvePoint *point, int fixed) {
    Steady *steady = curve->steady;
    const int count = steady->unknowns.count;
    const double *amounts = point->amounts;
    steady_linearise(steady, curve_state(curve, point), curve->scaled, amounts[count]);
    for (int i = 0; i < count; i++) {
        double *row = steady->matrix + i * count;
        const double by_scale = steady->by_scale[i] * amounts[count];
        double size = fabs(by_scale);
        for (int j = 0; j < count; j++) size += fabs(row[j] *= amounts[j]);
        const double weight = 1 / size;
        for (int j = 0; j < count; j++) row[j] *= weight;
        steady->residual[i] *= weight;
        curve->drive[i] = fixed < count ? row[fixed] : by_scale * weight;
        if (fixed < count) row[fixed] = by_scale * weight;
    }
    return !system_must_stop(steady->system) && lu_factor(steady->matrix, count, steady->pivots);
}

static bool may_change_sign(const Curve *curve, int slot) {
    const Model *model = curve->steady->system->plan->model;
    if (slot == curve_scale_slot(curve)) return false;
    const int state = curve->steady->unknowns.states[slot];
    return model->values[state].min < 0 && !model->infected[state];
}

bool curve_correct(Curve *curve, CurvePoint *point, int fixed, double slack) {
    Steady *steady = curve->steady;
    const int count = steady->unknowns.count;
    for (int round = 0; round < NEWTON_STEPS; round++) {
        if (!factor(curve, point, fixed)) return false;
        lu_solve(steady->matrix, count, steady->pivots, steady->residual);
        double change = 0;
        for (int i = 0; i < count; i++) {
            const int slot = i == fixed ? count : i;
            const double ratio = 1 - steady->residual[i];
            if (!isfinite(ratio) || (ratio <= 0 && !may_change_sign(curve, slot))) return false;
            point->amounts[slot] *= ratio;
            if (fabs(ratio - 1) > change) change = fabs(ratio - 1);
        }
        const double distance = fmin(1, fabs(point->amounts[count] - 1));
        if (change > 1e-7 + slack * distance) continue;
        lu_solve(steady->matrix, count, steady->pivots, curve->drive);
        for (int i = 0; i < count; i++) point->slopes[i == fixed ? count : i] = -curve->drive[i];
        point->slopes[fixed] = 1;
        return true;
    }
    return false;
}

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
