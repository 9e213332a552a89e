/* Ranks strategies by their incremental cost-effectiveness: the effort that each further unit of
 * averted burden takes. */
#pragma once

#include "control/settings.h"

typedef enum {
    STANDING_EFFICIENT, /* the best for some price of the burden */
    STANDING_SAME,      /* cannot be told from a rival with no more controls */
    STANDING_DOMINATED, /* a rival averts as much, for no more effort */
    STANDING_MIXED,     /* so does a mix of two rivals: extended dominance */
    STANDING_FAILED,
} Standing;

typedef struct {
    double burden, effort; /* NaN if it failed */
    Strategy strategy;

    Standing standing;
    Strategy rival, other_rival; /* for an efficient one, the rival is the one before it */
    double ratio;                /* of an efficient one against its rival; NaN for the first */
} Choice;

/* Judges the choices, and sorts them by falling burden, with the failed ones last. Two numbers that
 * differ by less than `accuracy` of the cost count as equal. */
void ranking_judge(Choice *choices, int count, double accuracy);

/* After that: the choice of least burden + effort, or NULL if all failed. */
const Choice *ranking_cheapest(const Choice *choices, int count);
