/* The endemic equilibria. Each strain that is absent from an equilibrium starts a curve from it,
 * beginning with the disease-free one, so strains are found alone and then together. */
#pragma once

#include "analysis/closed.h"
#include "analysis/curve.h"
#include "analysis/generation.h"
#include "analysis/species.h"

enum { MOST_ENDEMIC = 64 };

typedef struct {
    int count;
    double *states; /* [equilibrium][state], the most infected first; tallies are zero */
    Closed closed;  /* its laws hold at each of them */

    Steady *steady; /* scratch from here on */
    Generation *generation;
    Curve curve;
    Species species;
    Subset subset;
    bool *reach; /* [entry][state]: what is present once that entry is infected */
    bool *strain, *absent;
    double *point, *cases;
} Endemic;

void endemic_open(Endemic *endemic, Steady *steady, Generation *generation, Arena *arena);

/* With a doubt, those found are true equilibria, but there may be others. */
Doubt endemic_find(Endemic *endemic, const DiseaseFree *disease_free);
/* Without an R0 there is no curve. This looks for one equilibrium, from the initial state. */
Doubt endemic_find_nearest(Endemic *endemic);

/* The steps of the search. Unless they say otherwise, false means that some may be missed. */

/* A RootTaker: keeps `state` if it is a new equilibrium. */
bool endemic_take(void *context, const double *state);
/* Takes the equilibrium that `base` settles at once `invader` has come, if it is endemic. */
bool endemic_introduce(Endemic *endemic, const double *base, int invader);
/* Takes those on the curve of each strain that `base` lacks. */
bool endemic_invade(Endemic *endemic, const double *base);
/* After that, at a disease-free state: whether one entry can be infected without another. */
bool endemic_has_strains(const Endemic *endemic);
