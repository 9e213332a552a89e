/* Points on the curve: Newton's method. */
#include "analysis/curve.h"

#include <math.h>

enum { NEWTON_STEPS = 10 };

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
    curve->cells = ARENA_NEW(arena, double, (size + 2) * size);
    curve->rows = ARENA_NEW(arena, double *, size);
}

const double *curve_state(Curve *curve, const CurvePoint *point) {
    const Subset *unknowns = &curve->steady->unknowns;
    for (int i = 0; i < unknowns->capacity; i++)
        curve->state[i] = subset_has(unknowns, i) ? point->amounts[unknowns->slots[i]] : 0;
    return curve->state;
}

/* Makes the unknowns relative changes, with the scale's in the place of the fixed one. Two columns
 * follow: the residual, and the fixed one's own. Rows are divided by the size of their terms, or
 * large states would drown small ones. */
static void pose(Curve *curve, const CurvePoint *point, int fixed) {
    Steady *steady = curve->steady;
    const int count = steady->unknowns.count;
    const double *amounts = point->amounts;
    steady_linearise(steady, curve_state(curve, point), curve->scaled, amounts[count]);
    for (int i = 0; i < count; i++) {
        double *row = curve->rows[i] = curve->cells + i * (count + 2);
        const double *slopes = steady->matrix + i * count;
        const double by_scale = steady->by_scale[i] * amounts[count];
        double size = fabs(by_scale);
        for (int j = 0; j < count; j++) size += fabs(row[j] = slopes[j] * amounts[j]);
        row[count + 1] = fixed < count ? row[fixed] : by_scale;
        if (fixed < count) row[fixed] = by_scale;
        row[count] = steady->residual[i];
        for (int j = 0; j < count + 2; j++) row[j] *= 1 / size;
    }
}

/* Leaves the two solutions in the last two columns. Most of the search's time is spent here, and
 * with both right sides at once it takes half as long as lu_factor and lu_solve would. */
static void eliminate(double **rows, int count) {
    for (int k = 0; k < count; k++) {
        int best = k;
        for (int i = k + 1; i < count; i++)
            if (fabs(rows[i][k]) > fabs(rows[best][k])) best = i;
        double *top = rows[best];
        rows[best] = rows[k];
        rows[k] = top;
        const double reciprocal = top[k] = 1 / top[k];
        for (int i = k + 1; i < count; i++) {
            if (rows[i][k] == 0) continue;
            const double factor = rows[i][k] * reciprocal;
            for (int j = k + 1; j < count + 2; j++) rows[i][j] -= factor * top[j];
        }
    }
    for (int k = count - 1; k >= 0; k--) {
        const double first = rows[k][count] *= rows[k][k],
                     second = rows[k][count + 1] *= rows[k][k];
        for (int i = 0; i < k; i++) {
            rows[i][count] -= rows[i][k] * first;
            rows[i][count + 1] -= rows[i][k] * second;
        }
    }
}

static bool may_change_sign(const Curve *curve, int slot) {
    const Model *model = curve->steady->system->plan->model;
    if (slot == curve_scale_slot(curve)) return false;
    const int state = curve->steady->unknowns.states[slot];
    return model->values[state].min < 0 && !model->infected[state];
}

bool curve_correct(Curve *curve, CurvePoint *point, int fixed, double slack) {
    const int count = curve->steady->unknowns.count;
    for (int round = 0; round < NEWTON_STEPS; round++) {
        if (system_must_stop(curve->steady->system)) return false;
        pose(curve, point, fixed);
        eliminate(curve->rows, count);
        double change = 0;
        for (int i = 0; i < count; i++) {
            const int slot = i == fixed ? count : i;
            const double ratio = 1 - curve->rows[i][count];
            if (!isfinite(ratio) || (ratio <= 0 && !may_change_sign(curve, slot))) return false;
            point->amounts[slot] *= ratio;
            if (fabs(ratio - 1) > change) change = fabs(ratio - 1);
        }
        const double distance = fmin(1, fabs(point->amounts[count] - 1));
        if (change > 1e-7 + slack * distance) continue;
        for (int i = 0; i < count; i++)
            point->slopes[i == fixed ? count : i] = -curve->rows[i][count + 1];
        point->slopes[fixed] = 1;
        return true;
    }
    return false;
}
