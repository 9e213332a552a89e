/* A control problem, compiled once and shared by all threads. */
#pragma once

#include "control/settings.h"
#include "solve/method.h"

/* A row of the problem that some control moves. */
typedef struct {
    int row, control;
} Lever;

/* The rows of the problem are the equations, then the rate of the cost. */
typedef struct {
    const Job *job;
    const ControlSettings *settings;
    int state_count, past_count, control_count;
    double span;
    const SolverPlan *model; /* for its delays, switch times and history */

    const Tape *rates; /* the equations, the burden and the effort */
    const Tape *outputs;
    const Tape *ordinary; /* each control where it is not optimised */
    const Tape *forcing;  /* see control/forcing.h */
    Jacobian jacobian;    /* of the rows */
    const Tape *jacobian_tape;
    int lever_count;
    Lever *levers;
    const Tape *lever_tape; /* for each lever, the first and second derivative by its control */
} ControlPlan;

/* It lives in the job's arena. Refuses a control that cannot change with time, or does nothing. */
const ControlPlan *control_plan(const Job *job, Error *error);
