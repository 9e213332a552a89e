#include "analysis/blocks.h"

#include <limits.h>
#include <math.h>
#include <string.h>

void blocks_open(Blocks *blocks, int capacity, Arena *arena) {
    *blocks = (Blocks){0};
    blocks->starts = ARENA_NEW(arena, int, capacity + 1);
    blocks->members = ARENA_NEW(arena, int, capacity);
    blocks->ranks = ARENA_NEW(arena, int, capacity);
    blocks->stack = ARENA_NEW(arena, int, capacity);
    blocks->matrix = ARENA_NEW(arena, double, capacity *capacity);
    blocks->eigen = ARENA_NEW(arena, Eigen *, capacity + 1);
    for (int size = 2; blocks->eigen && size <= capacity; size++)
        blocks->eigen[size] = eigen_open(arena, size);
}

typedef struct {
    Blocks *blocks;
    const double *matrix;
    int size, height;
} Search;

/* Tarjan's algorithm. A row's rank is 0, then its height on the stack, and at last INT_MAX. Returns
 * the least rank that the row reaches. */
static int visit(Search *search, int row) {
    Blocks *blocks = search->blocks;
    blocks->stack[search->height++] = row;
    const int rank = blocks->ranks[row] = search->height;
    int least = rank;
    for (int j = 0; j < search->size; j++) {
        if (search->matrix[row * search->size + j] == 0) continue;
        const int reached = blocks->ranks[j] ? blocks->ranks[j] : visit(search, j);
        if (reached < least) least = reached;
    }
    if (least < rank) return least;
    int end = blocks->starts[blocks->count];
    for (int i = rank - 1; i < search->height; i++) {
        blocks->members[end++] = blocks->stack[i];
        blocks->ranks[blocks->stack[i]] = INT_MAX;
    }
    blocks->starts[++blocks->count] = end;
    search->height = rank - 1;
    return INT_MAX;
}

void blocks_find(Blocks *blocks, const double *matrix, int size) {
    Search search = {blocks, matrix, size, 0};
    blocks->count = 0;
    memset(blocks->ranks, 0, (size_t)size * sizeof *blocks->ranks);
    for (int row = 0; row < size; row++)
        if (!blocks->ranks[row]) visit(&search, row);
}

void block_copy(const Blocks *blocks, int block, const double *matrix, int size, double *out) {
    const int *members = blocks->members + blocks->starts[block];
    const int count = block_size(blocks, block);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++) out[i * count + j] = matrix[members[i] * size + members[j]];
}

static bool solve_copy(Blocks *blocks, int size, double complex *values) {
    if (size > 1) return eigen_values(blocks->eigen[size], blocks->matrix, values);
    values[0] = blocks->matrix[0];
    return isfinite(blocks->matrix[0]);
}

bool blocks_plain_eigenvalues(Blocks *blocks, const double *matrix, int size,
                              double complex *values) {
    memcpy(blocks->matrix, matrix, (size_t)size * size * sizeof *matrix);
    return solve_copy(blocks, size, values);
}

bool blocks_eigenvalues(Blocks *blocks, const double *matrix, int size, double complex *values) {
    blocks_find(blocks, matrix, size);
    for (int block = 0; block < blocks->count; block++) {
        block_copy(blocks, block, matrix, size, blocks->matrix);
        if (!solve_copy(blocks, block_size(blocks, block), values + blocks->starts[block]))
            return false;
    }
    return true;
}

/* Without pivoting every sign and every zero is kept, and the pivots are the ratios of the leading
 * minors, which decide the matter. */
int m_matrix_factor(double *matrix, int size, const double *noise, int *pivots) {
    for (int k = 0; k < size; k++) {
        const double *top = matrix + k * size;
        pivots[k] = k;
        if (!(top[k] > noise[k])) return top[k] < -noise[k] ? -1 : 0;
        for (double *row = matrix + (k + 1) * size; row < matrix + size * size; row += size) {
            const double factor = row[k] /= top[k];
            for (int j = k + 1; factor != 0 && j < size; j++) row[j] -= factor * top[j];
        }
    }
    return 1;
}
