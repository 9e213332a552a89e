/* For the tests of the solvers. */
#pragma once

#include "support/support.h"

/* One scenario. `model` is a bundled name or a model's text, `settings` is like "alpha=0.9 S=7",
 * and `time` and `solver` are the insides of those sections. */
Records solve(const char *model, const char *settings, const char *time, const char *solver);

Cause cause_of(const Records *records);

/* For each state, the largest difference over time divided by that state's largest size in
 * `reference`; then the largest of these. NaN if a number is missing. */
double error_between(const Records *records, const Records *reference);

/* The same for the first state, against a function of time. */
double error_against(const Records *records, double (*exact)(double time, const void *data),
                     const void *data);

/* The cases of tests/data/trajectories.csv. */
typedef struct {
    const char *model, *settings;
    const char *time; /* the section that gives its times */
    int first_row, row_count;
} ReferenceCase;

const ReferenceCase *reference_cases(int *count);
/* The error of a solver's settings on a case. */
double reference_error(const ReferenceCase *reference, const char *solver);

/* Problems with known answers, as model texts; `data` points to the order. */
extern const char DECAY_MODEL[], DELAY_MODEL[], POLYNOMIAL_MODEL[];
double decay_at_half(double time, const void *rate);
double delay_solution(double time, const void *order);
double polynomial_solution(double time, const void *order);
