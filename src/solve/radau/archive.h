/* The polynomials of the delayed states on recent steps. Times count from the start of the run. */
#pragma once

#include "solve/radau/collocation.h"

typedef struct Archive Archive;

/* NULL if memory is short. */
Archive *archive_open(const Model *model, Arena *arena);
/* Keeps what lies within `reach` of the start of the newest step. */
void archive_begin(Archive *archive, double reach);

/* Takes every state's value at the start of the step, and its shape. False if memory is short. */
bool archive_add(Archive *archive, double time, double length, const double *starts,
                 const double *shapes);

/* Needs one step at least. A time outside the steps reads as their nearest end. */
double archive_read(Archive *archive, int past, double time);
