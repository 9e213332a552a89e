/* As a function of z = log x (gamma) or z = logit x (beta), the logarithm of either tail is
 * concave, so Newton's method suits it. A bracket covers the places where a tail underflows. */
#include "stats/inverse_cdf.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>
#include <stdbool.h>

enum { MOST_STEPS = 200 };
static const double FARTHEST_Z = 700;

typedef struct Tail Tail;
struct Tail {
    /* The share of the distribution in the tail that ends at z, and the density of z there. */
    double (*measure)(const Tail *, double z, double *density);
    double a, b, log_norm;
    bool is_upper;
};

static double logistic(double z) { return 1 / (1 + exp(-z)); }

static double measure_gamma(const Tail *tail, double z, double *density) {
    const double x = exp(z);
    *density = exp(tail->a * z - x - tail->log_norm);
    return tail->is_upper ? gsl_cdf_gamma_Q(x, tail->a, 1) : gsl_cdf_gamma_P(x, tail->a, 1);
}

/* Passes whichever of x and 1 - x is small, since that one is exact. */
static double measure_beta(const Tail *tail, double z, double *density) {
    const double x = logistic(z), rest = logistic(-z), a = tail->a, b = tail->b;
    *density = exp(a * log(x) + b * log(rest) - tail->log_norm);
    if (z < 0) return tail->is_upper ? gsl_cdf_beta_Q(x, a, b) : gsl_cdf_beta_P(x, a, b);
    return tail->is_upper ? gsl_cdf_beta_P(rest, b, a) : gsl_cdf_beta_Q(rest, b, a);
}

static double invert(const Tail *tail, double share, double z) {
    const double wanted = tail->is_upper ? 1 - share : share, sign = tail->is_upper ? -1 : 1;
    double low = -FARTHEST_Z, high = FARTHEST_Z;
    for (int i = 0; i < MOST_STEPS; i++) {
        double density = 0;
        const double found = tail->measure(tail, z, &density);
        *(sign * (found - wanted) > 0 ? &high : &low) = z;
        const double step = sign * log(wanted / found) * found / density;
        if (fabs(step) < 1e-10) return z + step;
        z = z + step > low && z + step < high ? z + step : (low + high) / 2;
        if (high - low < 1e-13 * (1 + fabs(z))) break;
    }
    return z;
}

double inverse_gamma_cdf(double share, double shape) {
    const Tail tail = {measure_gamma, shape, 0, gsl_sf_lngamma(shape), share > 0.5};
    return exp(invert(&tail, share, log(shape)));
}

double inverse_beta_cdf(double share, double a, double b) {
    const Tail tail = {measure_beta, a, b, gsl_sf_lnbeta(a, b), share > 0.5};
    return logistic(invert(&tail, share, log(a / b)));
}
