/* The polynomials of the delayed states on recent steps. */
#pragma once

#include "solve/method.h"
#include "solve/radau/collocation.h"

/* A time in two parts, so that the offset keeps its digits however small it is. */
typedef struct {
    double anchor, offset;
} Instant;

typedef struct Archive Archive;

/* NULL if memory is short. */
Archive *archive_open(const SolverPlan *plan, Arena *arena);
/* Keeps what lies within `reach` of the start of the newest step. */
void archive_begin(Archive *archive, double reach);

/* Takes every state's value at the start of the step, and its shape. False if memory is short. */
bool archive_add(Archive *archive, Instant begin, double length, const double *starts,
                 const double *shapes);

/* Needs one step at least. A time outside the steps reads as their nearest end. */
double archive_read(Archive *archive, int past, Instant instant);
