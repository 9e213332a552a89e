#include "control/adapt.h"

#include "control/indicator.h"
#include "control/slide.h"

enum {
    MOST_STEPS = 8192,
    MOST_RESCUES = 200,
    BRIEF = 30,        /* iterations on a mesh that may yet change */
    MOST_THOROUGH = 3, /* longer descents, on one that seemed to have settled */
    STILL_CYCLES = 20  /* without a slide, which show that the switches are in place */
};

bool adapt_has_room(const Plant *plant, int steps) {
    return 2 * steps <= MOST_STEPS && 2 * steps <= plant->plan->job->solver.max_steps;
}

/* Says into how many pieces each step is to be cut. */
typedef int Cutter(const Path *path, int step, const double *sizes, double tolerance);

/* The same controls on the cut mesh. NULL if that is no finer, or does not fit. */
static Path *cut(const Path *path, Cutter *cutter, double tolerance, bool must_fit) {
    Plant *plant = path->plant;
    Arena arena = {0};
    int *pieces = ARENA_NEW(&arena, int, path->mesh.count), total = 0;
    const double *sizes = indicator_state_sizes(path);
    for (int step = 0; pieces && step < path->mesh.count; step++)
        total += pieces[step] =
            mesh_can_split(&path->mesh, step) ? cutter(path, step, sizes, tolerance) : 1;
    Path *finer = NULL;
    if (total > path->mesh.count && (!must_fit || adapt_has_room(plant, total))) {
        const Mesh mesh = mesh_split(&path->mesh, pieces, &arena);
        const Schedule guess = path_schedule(path);
        finer = path_open(plant, &mesh, &guess);
    }
    plant->lacks_memory = plant->lacks_memory || arena.failed;
    arena_free(&arena);
    return finer;
}

static int pieces_for(double excess) { return excess > 16 ? 4 : excess > 1 ? 2 : 1; }

static int cut_in_half(const Path *path, int step, const double *sizes, double tolerance) {
    (void)path, (void)step, (void)sizes, (void)tolerance;
    return 2;
}

static int cut_by_error(const Path *path, int step, const double *sizes, double tolerance) {
    return pieces_for(indicator_excess(path, step, sizes, tolerance));
}

/* A step may fail only because an earlier one went astray. */
static int cut_to_rescue(const Path *path, int step, const double *sizes, double tolerance) {
    if (step >= path->failed_step) return step == path->failed_step ? 4 : 1;
    return pieces_for(indicator_state_excess(path, step, sizes, tolerance));
}

Path *adapt_halve(const Path *path) { return cut(path, cut_in_half, 0, false); }

static bool replace(Attempt *attempt, Path *path) {
    if (!path) return false;
    path_close(attempt->path);
    attempt->path = path;
    return true;
}

bool adapt_solve(Attempt *attempt) {
    for (int rescue = 0; attempt->path && !path_solve(attempt->path); rescue++) {
        const Path *path = attempt->path;
        if (plant_is_halted(path->plant)) return false;
        if (rescue < MOST_RESCUES && replace(attempt, cut(path, cut_to_rescue, 1e-3, true)))
            continue;
        const bool has_vanished = !mesh_can_split(&path->mesh, path->failed_step);
        attempt->outcome.cause = has_vanished ? CAUSE_STEP_VANISHED : CAUSE_TOO_MANY_STEPS;
        attempt->outcome.time = path->plant->plan->job->start + path->mesh.edges[path->failed_step];
        return false;
    }
    return attempt->path != NULL;
}

/* Moves the switches and cuts the steps, and returns whether anything changed. `still` counts
 * the calls since a switch last moved. */
static bool change_mesh(Attempt *attempt, Aim aim, int *still) {
    const bool has_slid = replace(attempt, slide_switches(attempt->path, aim.goal.enough));
    *still = has_slid ? 0 : *still + 1;
    if (has_slid && !path_derive(attempt->path)) return true;
    return replace(attempt, cut(attempt->path, cut_by_error, aim.tolerance, true)) || has_slid;
}

bool adapt_settle(Attempt *attempt, Aim aim) {
    const Plant *plant = attempt->path->plant;
    const Goal brief = {fmax(aim.goal.residual, 0.01 * aim.goal.enough), aim.goal.enough, BRIEF};
    int thorough_count = 0, still = 0;
    attempt->settled = SETTLED_ALL;
    for (int cycle = 0; cycle < aim.cycles && !plant_is_spent(plant); cycle++) {
        if (!descend(attempt->path, brief)) return false;
        if (!change_mesh(attempt, aim, &still)) {
            if (attempt->path->residual <= aim.goal.residual) return true;
            if (!descend(attempt->path, aim.goal)) return false;
            if (++thorough_count == MOST_THOROUGH || !change_mesh(attempt, aim, &still))
                return true;
        }
        if (!adapt_solve(attempt)) return false;
    }
    /* Where a control rests between its bounds, noise in it can go on asking for cuts. */
    const bool is_still = still >= STILL_CYCLES && !plant_is_spent(plant);
    attempt->settled = is_still ? SETTLED_SWITCHES : SETTLED_NOTHING;
    return descend(attempt->path, brief);
}
