/* The distributions that a sample may draw from. */
#pragma once

#include "base/yaml.h"

typedef struct Family Family;

typedef struct {
    const Family *family;
    double a, b;      /* the family's own numbers, such as the mean and the deviation */
    double low, high; /* no draw is outside these; they may be infinite */
} Distribution;

/* Reads text such as uniform(0.05, 0.15). */
bool distribution_read(const Yaml *node, Distribution *distribution, Error *error);

/* The value that has this share of the distribution below it, for a share in (0, 1). */
double distribution_quantile(const Distribution *distribution, double share);
