/* Levenberg and Marquardt's method in the unit box. GSL's has no bounds, and mapping the box onto
 * the whole line would keep an estimate from ever reaching one, as the order must. */
#pragma once

#include "fit/objective.h"
#include "fit/quadratic.h"

typedef struct {
    double *point, *residuals;
    double sse; /* NaN if the point has no residuals */
} Candidate;

/* On failure the arena says so. */
void candidate_open(Candidate *candidate, int size, int count, Arena *arena);
void candidate_swap(Candidate *a, Candidate *b);
bool candidate_evaluate(Candidate *candidate, const Objective *objective, Error *error);

typedef struct {
    Slopes slopes;
    Quadratic quadratic;
    Candidate trial, bent;
    double *step, *remainder;
} LeastSquares;

/* For objectives up to these sizes. On failure the arena says so. */
void least_squares_open(LeastSquares *work, int size, int count, Arena *arena);

typedef struct {
    double gain;   /* a share of the sum of squares that is not worth going on for */
    double radius; /* of the first step */
    int iterations;
} Goal;

/* Moves an evaluated candidate downhill; its sum of squares never rises. It is settled unless the
 * iterations ran out, or points without residuals blocked the way. */
bool least_squares_run(LeastSquares *work, const Objective *objective, Goal goal, Candidate *best,
                       bool *is_settled, Error *error);
