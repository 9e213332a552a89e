/* Polynomials on the Radau nodes of a step, and their fractional integrals. A position in the step
 * runs from 0 to 1. */
#pragma once

#include "model/tape.h"

/* One node in each lane of a frame. The last is the end of the step. */
enum { NODES = LANES, PAIRS = NODES / 2 };

/* A linear map of NODES numbers: out[j] is the sum of in[i] at[i][j]. */
typedef struct {
    double at[NODES][NODES];
} Map;

typedef struct {
    double nodes[NODES], weights[NODES];
    double at_start[NODES]; /* weights that extrapolate to position 0 */
    Map to_legendre;        /* from values at the nodes to coefficients 0 to NODES - 1 */
    Map to_shape;           /* from rises since the start to coefficients 1 to NODES */
} Nodes;

void nodes_compute(Nodes *nodes);

/* P(2 position - 1) - P(-1) for the Legendre polynomials 1 to NODES. With a shape's coefficients,
 * these give the rise since the start. */
void shape_basis(double position, double *basis);
double shape_rise(const double *shape, const double *basis);

/* For a step of length 1. */
typedef struct {
    double order;
    Map integral; /* from slopes at the nodes to their integral up to each node */
    Map inverse;
    double
        opening_weight; /* about the integral of a slope that falls from 1 to 0 by the first node */
} Collocation;

void collocation_set(Collocation *collocation, const Nodes *nodes, double order);

/* The integral's eigenvalues are PAIRS complex ones and their conjugates. In their basis, a Newton
 * system falls apart into PAIRS small ones. Arrays hold the real parts, then the imaginary ones. */
typedef struct {
    double eigenvalues[NODES];
    Map to_pairs, from_pairs;
} Split;

/* False if memory is short. */
bool split_compute(Split *split, const Nodes *nodes, double order);
