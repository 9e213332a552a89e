#include "control/slide.h"

#include "control/indicator.h"

#include <math.h>

enum { MOST_SWITCHES = 8 };

/* A switch would cross a dial's range this many times over the span. Edges that are nearer than
 * APART of the span belong to the same one. */
static const double STEEP = 30, APART = 0.01;
/* A shift is a share of the room between the switch and its nearer neighbour. */
static const double FIRST_SHIFT = 0.01, MOST_SHIFT = 0.7;

typedef struct {
    const Path *from;
    int before, edge, after; /* the edge that moves, between two that stay */
    double most_strain;
    Path *best; /* NULL until one is cheaper than `to_beat` */
    double to_beat;
} Slide;

static double mean_setting(const Path *path, int step, int control) {
    const Nodal *values = &path->controls[step * path->plant->plan->control_count + control];
    return dial_setting(&path->plant->dials[control], nodal_dot(values, &NODE_WEIGHTS));
}

static double steepness(const Path *path, int edge) {
    const Plant *plant = path->plant;
    double change = 0;
    for (int i = 0; i < plant->plan->control_count; i++)
        if (plant_moves(plant, i))
            change =
                fmax(change, fabs(mean_setting(path, edge, i) - mean_setting(path, edge - 1, i)));
    const double *edges = path->mesh.edges;
    return change * 2 * plant->plan->span / (edges[edge + 1] - edges[edge - 1]);
}

static bool is_apart(const Path *path, int edge, const int *switches, int count) {
    const double time = path->mesh.edges[edge], least = APART * path->plant->plan->span;
    for (int i = 0; i < count; i++)
        if (fabs(path->mesh.edges[switches[i]] - time) < least) return false;
    return time > least / 10 && time < path->plant->plan->span - least / 10 &&
           !plant_has_break(path->plant, time);
}

/* Lists their edges, the steepest first. */
static int find_switches(const Path *path, int *switches) {
    for (int count = 0; count < MOST_SWITCHES; count++) {
        double steepest = STEEP;
        for (int edge = 1; edge < path->mesh.count; edge++) {
            const double own = steepness(path, edge);
            if (own > steepest && is_apart(path, edge, switches, count))
                steepest = own, switches[count] = edge;
        }
        if (steepest == STEEP) return count;
    }
    return MOST_SWITCHES;
}

static int next_fixed(const Path *path, int edge, int direction, const int *switches, int count) {
    for (edge += direction; edge > 0 && edge < path->mesh.count; edge += direction) {
        if (plant_has_break(path->plant, path->mesh.edges[edge])) return edge;
        for (int i = 0; i < count; i++)
            if (switches[i] == edge) return edge;
    }
    return edge;
}

/* False if rounding would swallow a step. */
static bool stretch(const Slide *slide, double shift, double *edges) {
    const double first = edges[slide->before], at = edges[slide->edge], last = edges[slide->after];
    const double distance = shift * fmin(at - first, last - at);
    for (int i = slide->before + 1; i < slide->after; i++)
        edges[i] += distance * (i <= slide->edge ? (edges[i] - first) / (at - first)
                                                 : (last - edges[i]) / (last - at));
    for (int i = slide->before; i < slide->after; i++)
        if (edges[i] >= edges[i + 1] * (1 - JUST_BEFORE)) return false;
    return true;
}

/* Returns the cost with the switch shifted, and keeps the path if it is the best so far. */
static double try_shift(Slide *slide, double shift) {
    Arena arena = {0};
    const Schedule shifted = {mesh_split(&slide->from->mesh, NULL, &arena), slide->from->controls};
    const bool fits = !shifted.mesh.edges || stretch(slide, shift, shifted.mesh.edges);
    Path *path = fits ? path_open(slide->from->plant, &shifted.mesh, &shifted) : NULL;
    arena_free(&arena);
    const bool is_sound = path && path_solve(path) && indicator_strain(path) <= slide->most_strain;
    const double cost = is_sound ? path->cost.total : INFINITY;
    const bool is_best = cost < slide->to_beat;
    path_close(is_best ? slide->best : path);
    if (is_best) slide->best = path, slide->to_beat = cost;
    return cost;
}

/* Walks downhill with growing strides, and ends on the parabola through the last three points. */
static void search_shift(Slide *slide) {
    const double back = try_shift(slide, -FIRST_SHIFT), forth = try_shift(slide, FIRST_SHIFT);
    const double sign = forth < back ? 1 : -1;
    double a = -FIRST_SHIFT, b = 0, c = FIRST_SHIFT;
    double at_a = fmax(back, forth), at_b = slide->from->cost.total, at_c = fmin(back, forth);
    while (at_c < at_b) {
        if (c == MOST_SHIFT) return;
        a = b, at_a = at_b, b = c, at_b = at_c;
        c = fmin(3 * c, MOST_SHIFT);
        at_c = try_shift(slide, sign * c);
    }
    const double left = (b - a) * (at_c - at_b), right = (c - b) * (at_a - at_b);
    const double vertex = b + ((c - b) * right - (b - a) * left) / (2 * (left + right));
    if (vertex > a && vertex < c) try_shift(slide, sign * vertex);
}

Path *slide_switches(const Path *path, double least_gain) {
    int switches[MOST_SWITCHES] = {0};
    const int count = find_switches(path, switches);
    Path *best = NULL;
    for (int i = 0; i < count; i++) {
        const Path *from = best ? best : path;
        Slide slide = {from,
                       next_fixed(from, switches[i], -1, switches, count),
                       switches[i],
                       next_fixed(from, switches[i], 1, switches, count),
                       2 * indicator_strain_limit(path),
                       .to_beat = from->cost.total - least_gain * from->cost.magnitude};
        search_shift(&slide);
        if (!slide.best) continue;
        path_close(best);
        best = slide.best;
    }
    return best;
}
