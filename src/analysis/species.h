/* Uninfected states that breed from themselves, as predators and immune cells do. Each can be
 * present or absent at an equilibrium, whatever it is at the disease-free one. */
#pragma once

#include "analysis/steady.h"

/* The 2^n ways to leave out the species of a disease-free state are tried up to this n. */
enum { MOST_SPECIES = 4 };

typedef struct {
    double *state; /* the result of a solve */

    Steady *steady; /* scratch from here on */
    Subset subset;
    bool *flags;
    double *noise;
} Species;

void species_open(Species *species, Steady *steady, Arena *arena);

/* How many are present in `base`; 0 if one lives there alone, for the disease needs it then. */
int species_count(const Species *species, const double *base);

typedef enum { REST_FOUND, REST_NONE, REST_UNKNOWN } RestSearch;

/* Finds where the disease-free state `base` goes without the species whose bits are in `mask`. */
RestSearch species_remove(Species *species, const double *base, unsigned mask, const Laws *laws);

/* Whether some of the uninfected states that are empty at this equilibrium would grow. */
bool species_can_invade(Species *species, const double *base);
/* Finds where the equilibrium `base` goes once a few are put into the empty state `invader`. */
bool species_introduce(Species *species, const double *base, int invader, const Laws *laws);
