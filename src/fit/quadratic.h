/* The best step for a linear model of the residuals, within the unit box and a trust radius. */
#pragma once

#include "base/arena.h"

typedef struct {
    int size;
    double *matrix;   /* J'J, [size][size] */
    double *gradient; /* J'r */
    double damping;   /* of the last step that quadratic_step found */
    double *factors, *target;
    int *pivots, *held;
} Quadratic;

/* For problems up to this size. On failure the arena says so. */
void quadratic_open(Quadratic *quadratic, int size, Arena *arena);

/* Writes the step from `point`. The radius may be infinite. */
void quadratic_step(Quadratic *quadratic, const double *point, double radius, double *step);
/* The same with the damping as it is, whatever length that gives. */
void quadratic_damped_step(Quadratic *quadratic, const double *point, double *step);
/* How much the model expects a step to lower the sum of squares. */
double quadratic_gain(const Quadratic *quadratic, const double *step);
