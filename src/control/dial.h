/* The optimiser turns each control by a dial from 0 to 1. A dial is linear, unless the model has a
 * root of the control, such as c^alpha: its slope is unbounded at a bound, and the dial then moves
 * that root evenly instead. */
#pragma once

#include "control/plan.h"

typedef struct {
    double from, to; /* the control at 0 and at 1 */
    double power;    /* it moves as this power of the dial */
} Dial;

/* Finds each control's dial. `levers` is a frame of the plan's lever_tape, which has `values`. */
void dials_find(const ControlPlan *plan, Frame *levers, const double *values, Dial *dials);

/* These two keep within the bounds. */
double dial_control(const Dial *dial, double setting);
double dial_setting(const Dial *dial, double control);

/* The control at a few even settings, both ends among them, for searches over the whole range. */
enum { DIAL_MARKS = 5 };
static inline double dial_mark(const Dial *dial, int mark) {
    return dial_control(dial, (double)mark / (DIAL_MARKS - 1));
}

/* A control, and its first and second derivative by the dial. */
typedef struct {
    double control, slope, bend;
} DialPoint;

/* At the control, or just inside it where the model's slope is unbounded. */
DialPoint dial_point(const Dial *dial, double control);
