/* Residuals as a function of a point in the unit box, and their Jacobian by differences.
 *
 * Differences serve every method, the order and the delays alike. Throughout, false means a stop or
 * a lack of memory. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

typedef struct {
    int size, count;  /* of a point, and of its residuals */
    double magnitude; /* of the numbers that the residuals are differences of, as a norm */
    double accuracy;  /* of the residuals, relative to that */
    /* Takes several points. One that has no residuals gets NaN as its first. */
    bool (*evaluate)(void *context, const double *points, int point_count, double *residuals,
                     Error *error);
    void *context;
} Objective;

typedef struct {
    double *columns; /* [size][count] */
    double *norms;   /* of the columns; they guide the next differences, and 0 is unknown */
    double *points, *steps, *spare;
} Slopes;

/* For objectives up to these sizes. On failure the arena says so. */
void slopes_open(Slopes *slopes, int size, int count, Arena *arena);

/* One evaluation a column. A column that cannot be had on either side is 0. */
bool slopes_rough(Slopes *slopes, const Objective *objective, const double *point,
                  const double *residuals, Error *error);
/* Two evaluations a column, for an error of second order. */
bool slopes_precise(Slopes *slopes, const Objective *objective, const double *point,
                    const double *residuals, Error *error);
