/* Let B be the characteristic matrix without the delay, and call the eigenvalues of B^-1 J_1 gains.
 * The determinant with the delay is zero where exp(-s delay) = 1 + 1/gain. On the axis the left
 * side has modulus 1, so the real part of a gain must be -1/2: its "gap" must close. That leaves a
 * search over the frequency alone. */
#include "analysis/crossing.h"

#include <gsl/gsl_errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ITERATIONS = 100 };

/* A gap that begins within this of zero closes, if at all, at an endless delay. */
static const double CLOSED = 1e-10;

static void release_solver(void *solver) { gsl_root_fsolver_free(solver); }
static void release_minimizer(void *minimizer) { gsl_min_fminimizer_free(minimizer); }

void crossing_open(Crossing *crossing, Characteristic *matrix, Arena *arena) {
    const SystemPlan *plan = matrix->system->plan;
    const int most = plan->model->delay_count == 1 ? plan->size : 0;
    *crossing = (Crossing){.matrix = matrix};
    blocks_open(&crossing->blocks, 2 * most, arena);
    crossing->columns = ARENA_NEW(arena, int, most);
    crossing->gaps = ARENA_NEW(arena, double, 3 * most);
    crossing->embedded = ARENA_NEW(arena, double, 4 * most * most);
    crossing->gains = ARENA_NEW(arena, double complex, most *most);
    crossing->eigenvalues = ARENA_NEW(arena, double complex, 2 * most);
    crossing->solver =
        arena_adopt(arena, gsl_root_fsolver_alloc(gsl_root_fsolver_brent), release_solver);
    crossing->minimizer =
        arena_adopt(arena, gsl_min_fminimizer_alloc(gsl_min_fminimizer_brent), release_minimizer);
}

static int by_real_part(const void *a, const void *b) {
    const double left = creal(*(const double complex *)a),
                 right = creal(*(const double complex *)b);
    return (left > right) - (left < right);
}

/* GSL has no eigenvalues of a complex matrix. The real one [[Re, -Im], [Im, Re]] has them and their
 * conjugates. Adding i*shift first lifts the true ones above the real axis, to tell them apart. */
static bool solve_embedded(Crossing *crossing) {
    const int count = crossing->count, wide = 2 * count;
    double shift = 1;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            shift +=
                2 * sqrt(cabs(crossing->gains[i * count + j] * crossing->gains[j * count + i]));
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++) {
            const double complex gain = crossing->gains[i * count + j];
            double *top = crossing->embedded + i * wide + j, *bottom = top + count * wide;
            top[0] = bottom[count] = creal(gain);
            bottom[0] = cimag(gain) + (i == j ? shift : 0);
            top[count] = -bottom[0];
        }
    double complex *values = crossing->eigenvalues;
    if (!blocks_eigenvalues(&crossing->blocks, crossing->embedded, wide, values)) return false;
    int kept = 0;
    for (int i = 0; i < wide; i++)
        if (cimag(values[i]) > 0) values[kept++] = values[i] - CMPLX(0, shift);
    qsort(values, (size_t)kept, sizeof *values, by_real_part);
    return kept == count;
}

/* Sets `eigenvalues` to the gains, by rising real part. */
static void find_gains(Crossing *crossing, double frequency) {
    Characteristic *matrix = crossing->matrix;
    const int size = matrix->size, count = crossing->count;
    if (!characteristic_invert(matrix, frequency)) crossing->has_failed = true;
    if (crossing->has_failed) return;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++) {
            double complex sum = 0;
            for (int k = 0; k < size; k++)
                sum += matrix->inverse[crossing->columns[i] * size + k] *
                       matrix->delayed[k * size + crossing->columns[j]];
            crossing->gains[i * count + j] = sum;
        }
    crossing->eigenvalues[0] = crossing->gains[0];
    if (count > 1 && !solve_embedded(crossing)) crossing->has_failed = true;
}

static double signed_gap(double frequency, void *context) {
    Crossing *crossing = context;
    find_gains(crossing, frequency);
    return crossing->sign * (creal(crossing->eigenvalues[crossing->rank]) + 0.5);
}

/* A root moves to the right, as the delay grows, where the gap rises with the frequency. */
static void close_gap(Crossing *crossing, double low, double high, bool is_rising) {
    gsl_function gap = {signed_gap, crossing};
    int status = gsl_root_fsolver_set(crossing->solver, &gap, low, high);
    for (int i = 0; !status && i < MOST_ITERATIONS && high - low > 1e-13 * high; i++) {
        status = gsl_root_fsolver_iterate(crossing->solver);
        low = gsl_root_fsolver_x_lower(crossing->solver);
        high = gsl_root_fsolver_x_upper(crossing->solver);
    }
    if (status || high - low > 1e-9 * high) {
        crossing->has_failed = true;
        return;
    }
    const double frequency = gsl_root_fsolver_root(crossing->solver);
    find_gains(crossing, frequency);
    /* In a symmetric system several gaps close at once. */
    for (int rank = 0; rank < crossing->count; rank++) {
        const double complex lag = 1 + 1 / crossing->eigenvalues[rank];
        const double angle = carg(lag) < 0 ? -carg(lag) : 2 * M_PI - carg(lag);
        if (rank == crossing->rank || fabs(cabs(lag) - 1) < 1e-9)
            crossing->delay = fmin(crossing->delay, angle / frequency);
    }
    crossing->may_return = crossing->may_return || !is_rising;
}

/* The middle of three gaps is the narrowest, so the gap may close and open again between them. */
static void search_dip(Crossing *crossing, const double *at, const double *gaps) {
    gsl_function gap = {signed_gap, crossing};
    gsl_min_fminimizer *minimizer = crossing->minimizer;
    int status = gsl_min_fminimizer_set_with_values(minimizer, &gap, at[1], fabs(gaps[1]), at[0],
                                                    fabs(gaps[0]), at[2], fabs(gaps[2]));
    for (int i = 0; !status && i < MOST_ITERATIONS; i++) {
        const double least = gsl_min_fminimizer_f_minimum(minimizer);
        const double where = gsl_min_fminimizer_x_minimum(minimizer);
        if (least < 0) {
            close_gap(crossing, at[0], where, crossing->sign < 0);
            close_gap(crossing, where, at[2], crossing->sign > 0);
            return;
        }
        if (gsl_min_fminimizer_x_upper(minimizer) - gsl_min_fminimizer_x_lower(minimizer) <
            1e-6 * where)
            return;
        status = gsl_min_fminimizer_iterate(minimizer);
    }
    crossing->has_failed = true;
}

/* `at` has the last three frequencies. */
static void search_step(Crossing *crossing, const double *at, int rank) {
    const double *gaps = crossing->gaps + 3 * rank;
    const double before = fabs(gaps[0]), middle = fabs(gaps[1]), after = fabs(gaps[2]);
    crossing->rank = rank;
    crossing->sign = copysign(1, gaps[1]);
    if (gaps[1] * gaps[2] < 0)
        close_gap(crossing, at[1], at[2], gaps[2] > 0);
    else if (gaps[0] * gaps[1] > 0 && middle < before && middle < after &&
             middle < 2 * (before + after - 2 * middle))
        search_dip(crossing, at, gaps);
}

static void record_gaps(Crossing *crossing) {
    for (int rank = 0; rank < crossing->count; rank++) {
        double *gaps = crossing->gaps + 3 * rank;
        const double gap = creal(crossing->eigenvalues[rank]) + 0.5;
        gaps[0] = gaps[1];
        gaps[1] = gaps[2];
        gaps[2] = gaps[1] == 0 && fabs(gap) < CLOSED ? 0 : gap == 0 ? CLOSED : gap;
    }
}

static void sweep(Crossing *crossing, double end) {
    double at[3] = {0};
    memset(crossing->gaps, 0, 3 * (size_t)crossing->count * sizeof(double));
    for (int i = 0; !crossing->has_failed && at[1] < end; i++) {
        find_gains(crossing, at[2]);
        record_gaps(crossing);
        /* Near a frequency of 0 the gaps are flat, so short first steps show how they bend. */
        const double next = characteristic_next(crossing->matrix) * (i == 0 ? 1e-2 : 1);
        for (int rank = 0; rank < crossing->count; rank++) search_step(crossing, at, rank);
        if (i == MOST_FREQUENCIES || !isnormal(next * next)) crossing->has_failed = true;
        at[0] = at[1];
        at[1] = at[2];
        at[2] = next;
    }
}

Doubt crossing_find(Crossing *crossing) {
    Characteristic *matrix = crossing->matrix;
    const int size = matrix->size;
    crossing->delay = INFINITY;
    crossing->may_return = crossing->has_failed = false;
    crossing->count = 0;
    for (int j = 0; j < size; j++) {
        int i = 0;
        while (i < size && matrix->delayed[i * size + j] == 0) i++;
        if (i < size) crossing->columns[crossing->count++] = j;
    }
    const double end = characteristic_reach(matrix, 1.5);
    matrix->delay_count = 0;
    sweep(crossing, end);
    matrix->delay_count = 1;
    return crossing->has_failed ? DOUBT_TOO_MANY_ROOTS : DOUBT_NONE;
}
