/* What a scheme does to one linear mode. A rate is an eigenvalue of the Jacobian times step^order.
 */
#pragma once

#include "solve/fixed/weights.h"

/* A larger rate is unstable at once. */
double stable_limit(const Grid *grid, const Weights *weights);

/* The logarithm of the scheme's growth in a step of an oscillation, beyond twice the true one. */
double false_growth_rate(const Grid *grid, const Weights *weights, double complex rate);

/* A delay of few steps makes an explicit scheme unstable sooner than none. Its rate then counts
 * this many times against stable_limit. Gives 0 where the scheme is as stable as the model. */
double short_delay_factor(const Grid *grid, const Weights *weights, double lag);
