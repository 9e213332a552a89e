/* R0, its elasticities, the equilibria and their stability, for one set of values at a time. */
#pragma once

#include "analysis/stability.h"

typedef struct {
    double *state; /* NaN for a tally that has no one value */
    Verdict verdict;
} Equilibrium;

/* A number that a doubt concerns is NaN. */
typedef struct {
    double r0;
    Doubt r0_doubt;
    int culprit; /* the state that the doubt is about, or -1 */

    double *elasticities; /* by value */
    Doubt elasticity_doubt;

    bool has_disease_free;
    bool is_closed; /* the disease-free state is one of many */
    Equilibrium disease_free;

    Equilibrium *endemic; /* the most infected first */
    int endemic_count;
    Doubt endemic_doubt; /* there may be others */
} Findings;

/* Compiled once, in the model's arena, and shared by all threads. */
typedef struct AnalysisPlan AnalysisPlan;
/* One thread's workspace. Its findings depend on the plan and the values alone. */
typedef struct Analyst Analyst;

/* The model must list its infected states. Whatever depends on time is held as it is at `start`. */
const AnalysisPlan *analysis_plan(const Model *model, double start, Error *error);

/* NULL if memory is short. */
Analyst *analyst_open(const AnalysisPlan *plan, Arena *arena);

/* `values` are complete and checked. The findings last until the next run, and are of no use if
 * `stop`, which may be NULL, was set meanwhile. */
const Findings *analyst_run(Analyst *analyst, const double *values, const atomic_bool *stop);

/* After a run: the eigenvalues of the Jacobian with every delay zero, at the endemic equilibrium
 * with this index or for -1 the disease-free one. Tallies and conserved totals have none. Returns
 * their count, or -1. */
int analyst_eigenvalues(Analyst *analyst, int index, double complex *values);

/* Whether the equations depend on a value, directly or through others; a delay does not count. */
bool analysis_value_sets_rates(const Model *model, int value);
