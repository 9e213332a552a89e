/* Cubics on one step, which is scaled to [0, 1]. Each is known by its values at the Gauss nodes.
 *
 * The equations are solved as x = x(0) + the fractional integral of f, by Galerkin's method: f is
 * a cubic on each step, and x is the nearest cubic to its exact integral. The transpose of that is
 * the same method run backwards, so the exact gradient of the discrete cost is also an accurate,
 * smooth approximation of the true one. Collocation lacks this below order 1. */
#pragma once

enum { NODES = 4 };

typedef struct {
    double at[NODES];
} Nodal;

/* A linear map from one cubic to another. */
typedef struct {
    double at[NODES][NODES];
} Block;

extern const Nodal NODE_PLACES, NODE_WEIGHTS;

/* The share of each node's value in the value at `place`. */
Nodal element_basis(double place);
double element_value(const Nodal *cubic, double place);
/* The size of the cubic's last Legendre term: more than what a cubic misses of a smooth curve. */
double element_roughness(const Nodal *cubic);
double element_size(const Nodal *cubic);

/* The integral of this order from the start of the step. */
Block element_integral(double order);
Block block_inverse(const Block *block);
/* The map that takes the integrals of a function against the Legendre polynomials on [0, 1] to the
 * nearest cubic. */
Block element_from_moments(void);

static inline Nodal nodal_constant(double value) { return (Nodal){{value, value, value, value}}; }

static inline double nodal_dot(const Nodal *a, const Nodal *b) {
    return (a->at[0] * b->at[0] + a->at[1] * b->at[1]) +
           (a->at[2] * b->at[2] + a->at[3] * b->at[3]);
}

/* Adds factor*block*cubic to `sum`. */
static inline void block_add(const Block *block, double factor, const Nodal *cubic, Nodal *sum) {
    for (int i = 0; i < NODES; i++) {
        const double *row = block->at[i], *x = cubic->at;
        sum->at[i] += factor * ((row[0] * x[0] + row[1] * x[1]) + (row[2] * x[2] + row[3] * x[3]));
    }
}

static inline void block_add_transposed(const Block *block, double factor, const Nodal *cubic,
                                        Nodal *sum) {
    Nodal total = *sum;
    for (int i = 0; i < NODES; i++)
        for (int j = 0; j < NODES; j++) total.at[j] += factor * cubic->at[i] * block->at[i][j];
    *sum = total;
}
