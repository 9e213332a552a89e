/* Each function u(a) has a simple derivative d, and u' = d a' gives u's next coefficient. */
#include "solve/series/taylor.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_sf_zeta.h>
#include <math.h>

/* Whole powers up to this are products, which also hold where the base is 0. */
enum { MOST_FACTORS = 16 };

struct Taylor {
    const Frame *frame;
    int length;
    Coefficient *registers; /* [register][length] */
    Coefficient **helpers;  /* for each instruction, rows of its own */
};

/* One coefficient of one instruction. */
typedef struct {
    int k, length;
    const Coefficient *a, *b;
    Coefficient *u, *helper;
} Task;

static int helper_rows(Op op, int length) {
    return op == OP_POWER ? MOST_FACTORS + 2 : op == OP_GAMMA ? length + 1 : 1;
}

Taylor *taylor_open(const Frame *frame, int length, Arena *arena) {
    const Tape *tape = frame->tape;
    Taylor *taylor = ARENA_NEW(arena, Taylor, 1);
    if (!taylor) return NULL;
    *taylor = (Taylor){frame, length,
                       ARENA_NEW(arena, Coefficient, (size_t)tape->register_count * length),
                       ARENA_NEW(arena, Coefficient *, tape->count)};
    for (int i = tape->setup_count; taylor->helpers && i < tape->count; i++)
        taylor->helpers[i] =
            ARENA_NEW(arena, Coefficient, helper_rows(tape->code[i].op, length) * length);
    return arena->failed ? NULL : taylor;
}

static Coefficient *series_in(const Taylor *taylor, ptrdiff_t index) {
    return taylor->registers + index * taylor->length;
}

Coefficient *taylor_series(const Taylor *taylor, const double *number) {
    return series_in(taylor, number - taylor->frame->time);
}

/* Coefficient k of a b, without the first `skip` coefficients of a. */
static Coefficient product(const Coefficient *a, const Coefficient *b, int k, int skip) {
    Coefficient sum = 0;
    for (int j = skip; j <= k; j++) sum += a[j] * b[k - j];
    return sum;
}

/* The part of coefficient k of the integral of d a' that comes from a's coefficients up to `last`.
 */
static Coefficient chain(const Coefficient *a, const Coefficient *d, int k, int last) {
    Coefficient sum = 0;
    for (int j = 1; j <= last; j++) sum += j * a[j] * d[k - j];
    return sum / k;
}

static Coefficient logarithm(const Coefficient *a, const Coefficient *u, int k) {
    return (a[k] - chain(u, a, k, k - 1)) / a[0];
}

static bool is_constant(const Coefficient *series, int k) {
    while (k > 0 && series[k] == 0) k--;
    return k == 0;
}

/* In general exp(b log a). Both ways are kept up, since b may start to change at any coefficient.
 */
static Coefficient power(const Task *task) {
    const Coefficient *a = task->a, *b = task->b, *factors = a;
    const int k = task->k;
    Coefficient *log_a = task->helper, *exponent = log_a + task->length, *row = exponent;
    log_a[0] = logl(fabsl(a[0]));
    log_a[k] = logarithm(a, log_a, k);
    exponent[k] = product(b, log_a, k, 0);
    if (!is_constant(b, k) || b[0] != floorl(b[0]) || b[0] < 0 || b[0] > MOST_FACTORS)
        return chain(exponent, task->u, k, k);
    for (int count = 2; count <= b[0]; count++, factors = row) {
        row += task->length;
        row[0] = a[0] * factors[0];
        row[k] = product(a, factors, k, 0);
    }
    return b[0] == 0 ? 0 : factors[k];
}

/* Coefficient m of log gamma about x. */
static Coefficient log_gamma_coefficient(int m, double x) {
    gsl_sf_result zeta;
    if (m == 1) return op_apply(OP_POLYGAMMA, x, 0);
    const int status = gsl_sf_hzeta_e(m, x, &zeta);
    return status == GSL_SUCCESS || status == GSL_EUNDRFLW ? (m % 2 ? -zeta.val : zeta.val) / m
                                                           : NAN;
}

/* Row 0 of the helper is log gamma(a), and row m is (a - a[0])^m. */
static Coefficient gamma_function(const Task *task) {
    const int k = task->k;
    Coefficient *log_gamma = task->helper;
    log_gamma[k] = 0;
    for (int m = 1; m <= k; m++) {
        Coefficient *row = task->helper + m * task->length;
        row[k] = m == 1 ? task->a[k] : product(task->a, row - task->length, k, 1);
        log_gamma[k] += row[k] * log_gamma_coefficient(m, (double)task->a[0]);
    }
    return chain(log_gamma, task->u, k, k);
}

/* The helper is the derivative d, whose own derivative is -u. */
static Coefficient wave(const Task *task, Coefficient first) {
    task->helper[0] = first;
    task->helper[task->k] = -chain(task->a, task->u, task->k, task->k);
    return chain(task->a, task->helper, task->k, task->k);
}

/* The helper is the derivative, 1 + sign u^2. */
static Coefficient tangent(const Task *task, int sign) {
    const int k = task->k;
    task->helper[k - 1] = (k == 1) + sign * product(task->u, task->u, k - 1, 0);
    return chain(task->a, task->helper, k, k);
}

static Coefficient next_coefficient(Op op, const Task *task) {
    const Coefficient *a = task->a, *b = task->b, *u = task->u;
    const int k = task->k;
    switch (op) {
    case OP_COPY: return a[k];
    case OP_NEGATE: return -a[k];
    case OP_ADD: return a[k] + b[k];
    case OP_SUBTRACT: return a[k] - b[k];
    case OP_MULTIPLY: return product(a, b, k, 0);
    case OP_DIVIDE: return (a[k] - product(b, u, k, 1)) / b[0];
    case OP_SQRT: return (a[k] - product(u + 1, u + 1, k - 2, 0)) / (2 * u[0]);
    case OP_EXP: return chain(a, u, k, k);
    case OP_LOG: return logarithm(a, u, k);
    case OP_POWER: return power(task);
    case OP_GAMMA: return gamma_function(task);
    case OP_SIN: return wave(task, cosl(a[0]));
    case OP_COS: return wave(task, -sinl(a[0]));
    case OP_TAN: return tangent(task, 1);
    case OP_TANH: return tangent(task, -1);
    default: return NAN;
    }
}

void taylor_begin(Taylor *taylor) {
    for (int i = 0; i < taylor->frame->tape->register_count; i++)
        *series_in(taylor, i) = taylor->frame->time[i];
}

void taylor_extend(Taylor *taylor, int k) {
    const Tape *tape = taylor->frame->tape;
    for (int i = tape->setup_count; i < tape->count; i++) {
        const Instruction code = tape->code[i];
        const Task task = {k,
                           taylor->length,
                           series_in(taylor, code.left),
                           series_in(taylor, code.right),
                           series_in(taylor, code.target),
                           taylor->helpers[i]};
        task.u[k] = next_coefficient(code.op, &task);
    }
}
