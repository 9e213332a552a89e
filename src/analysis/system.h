/* A model's equations at rest: each delayed state is the present one, and time stands at the start.
 *
 * Each equation is held in two parts, its new infections and its transitions, so that neither has
 * to be recovered from the other by a subtraction that would lose digits. */
#pragma once

#include "analysis/subset.h"
#include "model/jacobian.h"
#include "model/tape.h"

#include <stdatomic.h>

/* A sum that is less than this share of the size of its terms counts as zero. */
#define ROUNDING 1e-12

typedef struct {
    const Model *model;
    double start;
    int size;

    /* A tally, such as cumulative cases, is a state that no equation reads. It need not rest. */
    Subset core, infected, uninfected; /* none of them has a tally */
    bool *is_entry;                    /* it gets new infections */
    bool *is_species;                  /* it is uninfected, and once empty it stays so */

    NodeId *parts;     /* every state's transitions, then every state's new infections */
    Jacobian jacobian; /* of the parts */
    const Tape *tape;  /* the parts, then their Jacobian */
    const Tape *sizes; /* the same, with every term made positive */
    Jacobian delayed;  /* of the equations, by delayed states alone */
    const Tape *delayed_tape;
    NodeId *origin;          /* where the search for the disease-free state begins */
    const Tape *origin_tape; /* the origin, then the lengths of the delays */
    bool is_linear_without_disease;
} SystemPlan;

bool system_plan(SystemPlan *plan, const Model *model, double start);
/* Puts the present state for each delayed one. */
void system_drop_delays(const Model *model, NodeId *roots, int count);
/* Puts 0 for the infected states. `out` may be `roots`. */
void system_plan_without_disease(const SystemPlan *plan, const NodeId *roots, int count,
                                 NodeId *out);

typedef struct {
    const SystemPlan *plan;
    int size;
    const atomic_bool *stop; /* once set, long searches give up; may be NULL */
    const double *values, *delays;
    Frame frame, sizes, delayed, origin;
} System;

void system_open(System *system, const SystemPlan *plan, Arena *arena);
/* `values` must last while the system is in use. */
void system_load(System *system, const double *values);

/* Fills `frame`. */
void system_evaluate(System *system, const double *state);
/* Fills `sizes` and `delayed` too. */
void system_examine(System *system, const double *state);

static inline bool system_must_stop(const System *system) {
    return system->stop && atomic_load_explicit(system->stop, memory_order_relaxed);
}

static inline double system_order(const System *system, int state) {
    return system->values[system->plan->model->orders[state]];
}

/* These read `frame` or `sizes`. */

static inline double system_transitions(const Frame *frame, int state) {
    return frame->results[state];
}

static inline double system_infections(const Frame *frame, int state) {
    return frame->results[frame->tape->state_count + state];
}

static inline double system_rate(const Frame *frame, int state) {
    return system_transitions(frame, state) + system_infections(frame, state);
}

static inline const double *system_slopes(const Frame *frame) {
    return frame->results + 2 * frame->tape->state_count;
}

/* The Jacobian among some states. The new infections of those flagged in `scaled`, which may be
 * NULL, are multiplied by `scale`. */
void system_jacobian(const System *system, const Frame *frame, const Subset *subset,
                     const bool *scaled, double scale, double *matrix);

/* After system_examine: whether a state's equation is zero, up to the error of a solve. */
bool system_rests(const System *system, int state);

/* A number in [0, 1) that looks random. */
double system_scatter(int seed, int index);
/* A point of no special kind, one for each `seed`: positive on `subset` and zero elsewhere. Seed 0
 * is near the initial state, seed 1 has small numbers, and later ones range over many decades. */
void system_sample(const System *system, const Subset *subset, int seed, double *state);

/* Adds to `present` the states that those in it fill, directly or not. It ends with the system
 * evaluated at a point, `state`, where all of them, `subset`, are positive. */
void system_spread(System *system, bool *present, Subset *subset, double *state);
