/* What a fixed-step method is made of, and the grid that it steps along. */
#pragma once

#include "solve/fixed/rule.h"
#include "solve/method.h"

enum {
    MOST_RULES = 2,
    WINDOW = 4, /* the latest slopes are summed directly, and older ones in exponential modes */
};

typedef struct March March;
typedef struct MemoryKind MemoryKind;

typedef struct {
    /* The history sums that a step needs: none at order 1, or one, or a predictor's and a
     * corrector's. */
    int rule_count;
    const Rule *rules[MOST_RULES];
    bool is_implicit;
    double stable_radius; /* without rules: the largest rate times step that is safe */
    /* A workspace of its own, for March.own. May be NULL. */
    void *(*open)(const SolverPlan *plan, Arena *arena);
    /* Takes the frame to March.step. False means a stop. */
    bool (*advance)(March *march);
} Scheme;

typedef struct {
    const Scheme *scheme;
    const MemoryKind *memory; /* NULL without rules */
    int step_count;
    double step; /* divides the span, and is no longer than the job asks */

    int mode_count;
    double *losses; /* the share of each mode that decays in a step; then a vector of zeros */
    Moments (*mode_around)[3]; /* of each mode's exponential, around the lag WINDOW + 1 */
} Grid;

static inline const Grid *grid_of(const SolverPlan *plan) { return plan->data; }

/* For Method.prepare. */
bool grid_prepare(SolverPlan *plan, const Scheme *scheme, Error *error);

/* A length of time in steps. Within rounding of a whole number, it is that number. */
double grid_steps(const Grid *grid, double time);

/* For Method.convergence: a slope that starts like t^order costs a second-order rule this much. */
double grid_linear_convergence(double order);
