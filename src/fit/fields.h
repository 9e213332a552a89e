/* The result variables of a fit. */
#pragma once

#include "fit/fit.h"

#define FIELD_SSE "sse"
#define FIELD_AIC "aic"
#define FIELD_FIT_START "fit_start"
#define FIELD_CLASSICAL_SSE "sse_order1"
#define FIELD_AUTOCORRELATION "residual_autocorrelation"
#define SUFFIX_STANDARD_ERROR "_stderr"
#define SUFFIX_VERDICT "_verdict"

/* Offsets in a record. */
typedef struct {
    size_t sse, aic, start, solves, autocorrelation;
    size_t classical_sse;               /* only if an order can be 1 */
    size_t error_estimate;              /* only with solver.verify */
    size_t *standard_errors, *verdicts; /* by estimate */
} FitFields;

/* If memory is short, the arena says so. */
void fit_add_fields(const Job *job, bool estimates_error, Layout *layout, FitFields *fields);
