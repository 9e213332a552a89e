/* A model with a closed-form solution, and fits of it to data in memory. */
#pragma once

#include "support/support.h"

#include <math.h>

/* x decays into y at the rate a, and y decays at the rate b. Times are in years. */
#define CHAIN_MODEL                                                                                \
    "states: {x: 1, y: 0}\n"                                                                       \
    "parameters: {a: {value: 1, min: 0}, b: 1, c: 1, idle: 1}\n"                                   \
    "equations: {x: -a*c*x, y: a*c*x - b*y}\n"

static const double TRUE_A = 0.8, TRUE_B = 0.3;

/* The Mittag-Leffler function, for |z| up to about 3. */
static inline double mittag_leffler(double order, double z) {
    double sum = 0;
    for (int k = 0; k < 150; k++) sum += pow(z, k) / tgamma(order * k + 1);
    return sum;
}

static inline double chain_x(double order, double t) {
    return mittag_leffler(order, -TRUE_A * pow(t, order));
}

static inline double chain_y(double order, double t) {
    const double slow = mittag_leffler(order, -TRUE_B * pow(t, order));
    return TRUE_A / (TRUE_B - TRUE_A) * (chain_x(order, t) - slow);
}

/* Normal, by Box and Muller. */
static inline double random_normal(uint64_t *seed) {
    const double radius = sqrt(-2 * log(1 - random_between(seed, 0, 1)));
    return radius * cos(random_between(seed, 0, 2 * M_PI));
}

/* Columns time, x and y at uneven times up to 4, with noise of this deviation. */
static inline const char *chain_data(double order, int rows, double noise, uint64_t seed) {
    const char *text = "time,x,y\n";
    for (int i = 1; i <= rows; i++) {
        const double t = 4 * pow((double)i / rows, 1.5);
        const double x = chain_x(order, t) + noise * random_normal(&seed);
        const double y = chain_y(order, t) + noise * random_normal(&seed);
        text = test_format("%s%.17g,%.17g,%.17g\n", text, t, x, y);
    }
    return text;
}

/* `rest` continues the `fit` section, and may then start others. */
static inline const char *fit_job(const char *data, const char *rest) {
    write_file("data.csv", data);
    return test_format("model: model.yaml\nfit:\n  data: data.csv\n%s\n", rest);
}
