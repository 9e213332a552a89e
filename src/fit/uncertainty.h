/* What the Jacobian and the residuals at a minimum say about the estimates. */
#pragma once

#include "fit/fit.h"
#include "fit/least_squares.h"

/* Result files store these numbers: add to the end only. */
typedef enum {
    VERDICT_DETERMINED,
    VERDICT_LOOSE,      /* the standard error is as large as the estimate's own scale */
    VERDICT_CONFOUNDED, /* other estimates can make up for a change in it */
    VERDICT_NO_EFFECT,  /* the fitted curves do not depend on it */
} Verdict;
#define VERDICT_NAMES "determined loose confounded no_effect"

typedef struct {
    double standard_error; /* NaN if the data set no limit */
    Verdict verdict;
} Uncertainty;

typedef struct {
    Uncertainty *estimates;
    double *left, *right, *singular, *spare; /* of the decomposition */
} Appraisal;

/* On failure the arena says so. */
void appraisal_open(Appraisal *appraisal, const Fit *fit, Arena *arena);
void appraisal_run(Appraisal *appraisal, const Fit *fit, const Objective *objective,
                   const Slopes *slopes, const Candidate *minimum);

/* The correlation of each residual with the next of its column. */
double residual_autocorrelation(const Fit *fit, const double *residuals);
/* The sum of squares that the best constant for each column leaves. */
double fit_constant_sse(const Fit *fit);
/* Akaike's criterion for least squares, without its constant. */
double fit_aic(const Fit *fit, double sse, int estimate_count);
