/* The equilibria of a model whose new infections are multiplied by a factor, the scale, form a
 * curve. It leaves an equilibrium without the infection at a scale of 1/R0, and wherever it passes
 * a scale of 1 it meets an equilibrium of the model itself.
 *
 * States are measured by their logarithms. The curve is then straight but for a few bends, whatever
 * the sizes of the populations. */
#pragma once

#include "analysis/steady.h"

/* By the slot of each unknown, with the scale after them. */
typedef struct {
    double *amounts;
    double *slopes; /* of their logarithms, along the curve */
} CurvePoint;

typedef struct {
    Steady *steady;     /* posed with the states that are not zero on the curve */
    const bool *scaled; /* whose new infections are scaled */
    int lead;           /* the slot of one of those, which measures progress */
    bool has_folded;    /* after curve_follow: the scale fell, and rose again */
    CurvePoint here, next, root;
    double *state, *cells, **rows;
} Curve;

void curve_open(Curve *curve, Steady *steady, Arena *arena);

static inline int curve_scale_slot(const Curve *curve) { return curve->steady->unknowns.count; }

/* Newton's method with the amount in slot `fixed` held. The slopes are by its logarithm. It stops
 * at a change of `slack` times the scale's distance from 1, so 0 asks for full accuracy. */
bool curve_correct(Curve *curve, CurvePoint *point, int fixed, double slack);
/* The point as a state of the model, valid until the next call. */
const double *curve_state(Curve *curve, const CurvePoint *point);

/* Sets `here` close to the equilibrium `base`. `cases`, by state, is the direction in which the
 * curve leaves it, and `radius` the reproduction number there. */
bool curve_start(Curve *curve, const double *base, const double *cases, double radius);

/* Returns false to end the search. */
typedef bool RootTaker(void *context, const double *state);

/* Follows the curve from `here` to its end. False if an equilibrium on it may have been missed. */
bool curve_follow(Curve *curve, const double *base, RootTaker *take, void *context);
