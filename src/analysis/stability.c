/* Each irreducible block of the linear system is judged alone, by the cheapest test that fits. */
#include "analysis/stability.h"

#include <math.h>

void stability_open(Stability *stability, System *system, Blocks *blocks, Arena *arena) {
    const int size = system->size;
    *stability = (Stability){.system = system, .blocks = blocks};
    linearised_open(&stability->linear, system, arena);
    characteristic_open(&stability->matrix, system, arena);
    crossing_open(&stability->crossing, &stability->matrix, arena);
    stability->work = ARENA_NEW(arena, double, size *size);
    stability->noise = ARENA_NEW(arena, double, size);
    stability->pivots = ARENA_NEW(arena, int, size);
    stability->eigenvalues = ARENA_NEW(arena, double complex, size);
}

static Verdict whatever_the_delay(bool is_stable) {
    return (Verdict){.is_stable = is_stable, .critical_delay = is_stable ? INFINITY : 0};
}

static Verdict undecided(Doubt doubt) {
    return (Verdict){.doubt = doubt, .delay_doubt = doubt, .critical_delay = NAN};
}

/* Returns whether the block is exact. Delays that it does not read are left out. */
static bool load_block(Stability *stability, int block) {
    const Linearised *linear = &stability->linear;
    const Blocks *blocks = stability->blocks;
    const System *system = stability->system;
    Characteristic *matrix = &stability->matrix;
    const int size = matrix->size = block_size(blocks, block);
    bool is_exact = true;
    for (int i = 0; i < size; i++) {
        const int member = blocks->members[blocks->starts[block] + i];
        matrix->orders[i] = system_order(system, linear->kept.states[member]);
        stability->noise[i] = linear->noise[member];
        is_exact = is_exact && !linear->is_inexact[member];
    }
    block_copy(blocks, block, linear->jacobian, linear->size, matrix->jacobian);
    matrix->delay_count = 0;
    for (int k = 0; k < system->plan->model->delay_count; k++) {
        double *delayed = matrix->delayed + matrix->delay_count * size * size;
        block_copy(blocks, block, linear->delayed + k * linear->size * linear->size, linear->size,
                   delayed);
        int at = 0;
        while (at < size * size && delayed[at] == 0) at++;
        if (at < size * size) matrix->delays[matrix->delay_count++] = system->delays[k];
    }
    return is_exact;
}

/* Whether every state only helps the others, now and after each of `delay_count` delays. */
static bool is_cooperative(const Characteristic *matrix, int delay_count) {
    const int size = matrix->size, cells = size * size;
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) {
            double present = matrix->jacobian[i * size + j];
            for (int k = 0; k < delay_count; k++) {
                const double past = matrix->delayed[k * cells + i * size + j];
                if (past < 0) return false;
                present -= past;
            }
            if (i != j && present < 0) return false;
        }
    return true;
}

/* In a cooperative system the leading root is real, so orders and delays do not matter. */
static Verdict judge_cooperative(Stability *stability) {
    const int size = stability->matrix.size;
    for (int at = 0; at < size * size; at++) stability->work[at] = -stability->matrix.jacobian[at];
    const int sign = m_matrix_factor(stability->work, size, stability->noise, stability->pivots);
    return sign ? whatever_the_delay(sign > 0) : undecided(DOUBT_MARGINAL);
}

/* Matignon's condition: every eigenvalue has |arg| > order pi/2. With several orders it only looks
 * for an eigenvalue at zero, which is a root whatever they are. */
static Verdict judge_eigenvalues(Stability *stability, bool has_one_order) {
    const Characteristic *matrix = &stability->matrix;
    const double complex *values = stability->eigenvalues;
    if (!blocks_plain_eigenvalues(stability->blocks, matrix->jacobian, matrix->size,
                                  stability->eigenvalues))
        return undecided(DOUBT_MARGINAL);
    const double sine = sin(M_PI_2 * matrix->orders[0]), cosine = cos(M_PI_2 * matrix->orders[0]);
    double noise = 0, least = INFINITY;
    for (int i = 0; i < matrix->size; i++) {
        const double x = creal(values[i]), y = fabs(cimag(values[i]));
        noise = fmax(noise, fmax(stability->noise[i], ROUNDING * (fabs(x) + y)));
        least = fmin(least, has_one_order ? y * cosine - x * sine : fabs(x) + y);
    }
    return fabs(least) > noise ? whatever_the_delay(least > 0) : undecided(DOUBT_MARGINAL);
}

static Verdict judge_by_counting(Characteristic *matrix) {
    int count = 0;
    const Doubt doubt = characteristic_count(matrix, &count);
    return doubt ? undecided(doubt) : whatever_the_delay(count == 0);
}

static Verdict judge_without_delays(Stability *stability) {
    Characteristic *matrix = &stability->matrix;
    if (is_cooperative(matrix, 0)) return judge_cooperative(stability);
    bool has_one_order = true;
    for (int i = 1; i < matrix->size; i++) has_one_order &= matrix->orders[i] == matrix->orders[0];
    Verdict verdict = judge_eigenvalues(stability, has_one_order);
    if (has_one_order || verdict.doubt) return verdict;
    const int delay_count = matrix->delay_count;
    matrix->delay_count = 0;
    verdict = judge_by_counting(matrix);
    matrix->delay_count = delay_count;
    return verdict;
}

/* A determinant that is negative at s = 0 has a positive real zero, whatever the delays. */
static bool is_saddle(Characteristic *matrix) {
    return characteristic_invert(matrix, 0) && creal(matrix->phase) < 0;
}

static Verdict judge_with_delays(Stability *stability) {
    Characteristic *matrix = &stability->matrix;
    Crossing *crossing = &stability->crossing;
    Verdict verdict = judge_without_delays(stability);
    if (verdict.doubt && judge_eigenvalues(stability, false).doubt) return verdict;
    if (!verdict.is_stable && is_saddle(matrix)) return verdict;
    if (stability->system->plan->model->delay_count == 1 && verdict.is_stable) {
        verdict.delay_doubt = crossing_find(crossing);
        verdict.critical_delay = verdict.delay_doubt ? NAN : crossing->delay;
        const double ratio = matrix->delays[0] / verdict.critical_delay;
        if (fabs(ratio - 1) <= 1e-10) verdict.doubt = DOUBT_MARGINAL;
        verdict.is_stable = ratio < 1 && !verdict.doubt;
        if (verdict.doubt || ratio < 1 || (ratio > 1 && !crossing->may_return)) return verdict;
    }
    const Verdict counted = judge_by_counting(matrix);
    verdict.doubt = counted.doubt;
    verdict.is_stable = counted.is_stable;
    return verdict;
}

static Verdict judge_block(Stability *stability, int block) {
    const Characteristic *matrix = &stability->matrix;
    if (!load_block(stability, block)) return undecided(DOUBT_TOTAL_NOT_KEPT);
    if (!matrix->delay_count) return judge_without_delays(stability);
    return is_cooperative(matrix, matrix->delay_count) ? judge_cooperative(stability)
                                                       : judge_with_delays(stability);
}

static bool is_unstable(Verdict verdict) { return !verdict.doubt && !verdict.is_stable; }

/* One unstable block settles the matter, whatever doubts there are about others. */
static Verdict combine(Verdict a, Verdict b) {
    Verdict both = {.is_stable = a.is_stable && b.is_stable};
    if (!is_unstable(a) && !is_unstable(b)) both.doubt = a.doubt ? a.doubt : b.doubt;
    if (a.critical_delay == 0 || b.critical_delay == 0) return both;
    both.delay_doubt = a.delay_doubt ? a.delay_doubt : b.delay_doubt;
    both.critical_delay = both.delay_doubt ? NAN : fmin(a.critical_delay, b.critical_delay);
    return both;
}

Verdict stability_judge(Stability *stability, const double *state, const Laws *laws,
                        const Subset *scope) {
    const Linearised *linear = &stability->linear;
    if (!linearised_form(&stability->linear, stability->system, state, laws, scope))
        return undecided(DOUBT_NOT_SMOOTH);
    const int cells = linear->size * linear->size;
    for (int at = 0; at < cells; at++) {
        stability->work[at] = fabs(linear->jacobian[at]);
        for (int k = 0; k < stability->system->plan->model->delay_count; k++)
            stability->work[at] += fabs(linear->delayed[k * cells + at]);
    }
    blocks_find(stability->blocks, stability->work, linear->size);
    Verdict verdict = whatever_the_delay(true);
    for (int block = 0; block < stability->blocks->count; block++) {
        if (system_must_stop(stability->system)) break;
        verdict = combine(verdict, judge_block(stability, block));
        if (is_unstable(verdict) && verdict.critical_delay == 0) break;
    }
    return verdict;
}
