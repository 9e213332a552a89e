#include "control/lag.h"

#include <math.h>

static double clamp_place(double place) { return fmin(fmax(place, 0), 1); }

/* Where on `step` the delayed curve shows what happened at `time`. */
static double place_seen(const Mesh *mesh, int step, double delay, double time) {
    return clamp_place((time - (mesh->edges[step] - delay)) / mesh_length(mesh, step));
}

double lag_share_before(const Mesh *mesh, int step, double delay) {
    return place_seen(mesh, step, delay, 0);
}

Nodal lag_project(double from, double to, const Nodal *values) {
    Nodal cubic = {0};
    for (int q = 0; q < NODES; q++) {
        const Nodal basis = element_basis(from + (to - from) * NODE_PLACES.at[q]);
        const double part = (to - from) * NODE_WEIGHTS.at[q] * values->at[q];
        for (int i = 0; i < NODES; i++) cubic.at[i] += part * basis.at[i] / NODE_WEIGHTS.at[i];
    }
    return cubic;
}

static Link link_part(const Mesh *mesh, int step, double delay, int source, double from,
                      double to) {
    const double offset = mesh->edges[step] - delay - mesh->edges[source];
    Nodal bases[NODES];
    for (int q = 0; q < NODES; q++) {
        const double place = from + (to - from) * NODE_PLACES.at[q];
        const double time = offset + place * mesh_length(mesh, step);
        bases[q] = element_basis(clamp_place(time / mesh_length(mesh, source)));
    }
    Link link = {.source = source};
    for (int j = 0; j < NODES; j++) {
        const Nodal values = {{bases[0].at[j], bases[1].at[j], bases[2].at[j], bases[3].at[j]}};
        const Nodal column = lag_project(from, to, &values);
        for (int i = 0; i < NODES; i++) link.block.at[i][j] = column.at[i];
    }
    return link;
}

/* Each link ends at an edge of the mesh or of its delayed copy, so there are under two a step. */
bool lag_open(Lag *lag, const Mesh *mesh, double delay, Arena *arena) {
    *lag = (Lag){ARENA_NEW(arena, Link, 2 * mesh->count), ARENA_NEW(arena, int, mesh->count + 1)};
    if (!lag->links || !lag->firsts) return false;
    int count = 0, source = 0;
    for (int step = 0; step < mesh->count; step++) {
        for (double from = lag_share_before(mesh, step, delay); from < 1;) {
            const double to =
                source == step ? 1 : place_seen(mesh, step, delay, mesh->edges[source + 1]);
            if (to > from) lag->links[count++] = link_part(mesh, step, delay, source, from, to);
            from = fmax(from, to);
            source += to < 1;
        }
        lag->firsts[step + 1] = count;
    }
    return true;
}

const Block *lag_within(const Lag *lag, int step) {
    const int last = lag->firsts[step + 1] - 1;
    const bool has_one = last >= lag->firsts[step] && lag->links[last].source == step;
    return has_one ? &lag->links[last].block : NULL;
}
