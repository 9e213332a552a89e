/* Pontryagin's principle asks for the least Hamiltonian over all of a control's range. Where that
 * is not convex, as with an effort of sqrt(u), no gradient leads to it, and the control must jump.
 */
#pragma once

#include "control/path.h"

/* Both arrays are laid out like the path's controls. */
typedef struct {
    Nodal *targets; /* the best of a few values across the range */
    Nodal *falls;   /* how much lower the Hamiltonian is there */
    double saving;  /* the integral of the falls, relative to the cost */
    double deepest;
} Needles;

/* False if memory is short. */
bool needles_open(Needles *needles, const Path *path, Arena *arena);
/* Takes a solved and derived path. */
void needles_find(Needles *needles, const Path *path);
/* Makes as many of the deepest jumps as lower the cost, and leaves the path solved. False if none
 * does, within this strain. */
bool needles_apply(Needles *needles, Path *path, double most_strain);
