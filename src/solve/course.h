/* What every method keeps for one run: its delays and switch times, the time before the start, and
 * the results. */
#pragma once

#include "solve/method.h"

typedef struct {
    const SolverPlan *plan;
    Run *run;
    const double *delays, *switches;
    Frame timing, history, reports;
    double *sizes;                 /* the largest of each state so far */
    double *lowest, *lowest_times; /* likewise */
    int next;                      /* the first output time that is not yet written */
} Course;

bool course_open(Course *course, const SolverPlan *plan, Arena *arena);
void course_begin(Course *course, Run *run);

double course_longest_delay(const Course *course);

/* A state at or before the start. `clock` is the time for after(). */
double course_history(Course *course, int state, double time, double clock);

/* Watches for dips below a minimum. `states` has one state every `stride` doubles. Returns whether
 * all are finite. */
bool course_watch(Course *course, double time, const double *states, int stride);

/* Writes the next output from the states and pasts that the caller put in `reports`. */
void course_report(Course *course);
/* Does so for the start, if that is an output time. */
void course_report_start(Course *course);

void course_fail(Course *course, Cause cause, double time);
/* Flags what went wrong, and blanks a failed run. `accuracy` is relative to a state's size: a dip
 * that is smaller is no dip. */
void course_end(Course *course, double accuracy);
