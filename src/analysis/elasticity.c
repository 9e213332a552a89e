/* With eigenvectors w and u, dR0 = w.(dF - R0 dV) u. That change is passed backwards through the
 * disease-free state to the values, so one linear solve serves every parameter. */
#include "analysis/elasticity.h"

#include <math.h>
#include <string.h>

static void list_formulas(const ElasticityPlan *plan, const SystemPlan *system, NodeId *formulas) {
    const Model *model = system->model;
    for (int k = 0; k < system->jacobian.count; k++) {
        const JacobianEntry entry = system->jacobian.entries[k];
        if (model->infected[entry.row % system->size] && model->infected[entry.state])
            formulas[k] = system->jacobian.nodes[k];
    }
    for (int slot = 0; slot < system->uninfected.count; slot++) {
        const int i = system->uninfected.states[slot];
        formulas[plan->first_rate + i] = system->parts[i];
        formulas[plan->first_origin + i] = system->origin[i];
    }
    for (int i = 0; i < model->value_count; i++)
        if (!model->values[i].is_input)
            formulas[plan->first_value + i] = model->values[i].formula.node;
    system_plan_without_disease(system, formulas, plan->first_origin, formulas);
}

typedef struct {
    ElasticityPlan *plan;
    const Model *model;
    NodeId *formulas, *column, *nodes;
} Deriver;

static bool derive(Deriver *deriver, int formula_count, Op op, int leaf) {
    ElasticityPlan *plan = deriver->plan;
    Graph *graph = deriver->model->graph;
    Arena *arena = deriver->model->arena;
    graph_derive(graph, deriver->formulas, formula_count, graph_leaf(graph, op, leaf),
                 deriver->column);
    for (int i = 0; i < formula_count; i++) {
        if (deriver->column[i] == NODE_ZERO) continue;
        plan->partials = arena_extend(arena, plan->partials, (size_t)plan->count, sizeof(Partial));
        deriver->nodes = arena_extend(arena, deriver->nodes, (size_t)plan->count, sizeof(NodeId));
        if (!plan->partials || !deriver->nodes) return false;
        plan->partials[plan->count] = (Partial){i, leaf};
        deriver->nodes[plan->count++] = deriver->column[i];
    }
    return !graph->failed;
}

bool elasticity_plan(ElasticityPlan *plan, const SystemPlan *system) {
    const Model *model = system->model;
    *plan = (ElasticityPlan){.first_rate = system->jacobian.count};
    plan->first_origin = plan->first_rate + system->size;
    plan->first_value = plan->first_origin + system->size;
    plan->formula_count = plan->first_value + model->value_count;
    Deriver deriver = {plan, model, ARENA_NEW(model->arena, NodeId, plan->formula_count),
                       .column = ARENA_NEW(model->arena, NodeId, plan->formula_count)};
    if (!deriver.formulas || !deriver.column) return false;
    list_formulas(plan, system, deriver.formulas);
    for (int slot = 0; slot < system->uninfected.count; slot++)
        if (!derive(&deriver, plan->first_rate, OP_STATE, system->uninfected.states[slot]))
            return false;
    plan->by_states = plan->count;
    for (int i = model->value_count - 1; i >= 0; i--)
        if (!derive(&deriver, plan->formula_count, OP_VALUE, model->value_order[i])) return false;
    plan->tape = tape_compile(model, deriver.nodes, plan->count, NULL);
    return plan->tape != NULL;
}

void elasticity_open(Elasticity *elasticity, const ElasticityPlan *plan, const SystemPlan *system,
                     Arena *arena) {
    elasticity->plan = plan;
    elasticity->seeds = ARENA_NEW(arena, double, plan->formula_count);
    elasticity->by_state = ARENA_NEW(arena, double, 2 * system->size);
    if (frame_open(&elasticity->frame, plan->tape, 1, arena))
        frame_set_time(&elasticity->frame, system->start);
}

static void begin_at(Elasticity *elasticity, const double *state) {
    Frame *frame = &elasticity->frame;
    memcpy(frame->states, state, (size_t)frame->tape->state_count * sizeof *state);
    frame_run(frame);
    memset(elasticity->seeds, 0, (size_t)elasticity->plan->formula_count * sizeof(double));
}

static void pass_back(const Elasticity *elasticity, int first, int end, double *by_leaf) {
    for (int k = first; k < end; k++) {
        const Partial partial = elasticity->plan->partials[k];
        const double seed = elasticity->seeds[partial.formula];
        if (seed != 0) by_leaf[partial.leaf] += seed * elasticity->frame.results[k];
    }
}

/* A value's derivative is the seed of its own formula, so one pass follows every chain. */
static const double *pass_to_values(const Elasticity *elasticity) {
    const ElasticityPlan *plan = elasticity->plan;
    double *by_value = elasticity->seeds + plan->first_value;
    pass_back(elasticity, plan->by_states, plan->count, by_value);
    return by_value;
}

static void seed_matrices(Elasticity *elasticity, const SystemPlan *system,
                          const Generation *generation) {
    for (int k = 0; k < system->jacobian.count; k++) {
        const JacobianEntry entry = system->jacobian.entries[k];
        const bool is_infection = entry.row >= system->size;
        const int row = system->infected.slots[entry.row - (is_infection ? system->size : 0)];
        const int column = system->infected.slots[entry.state];
        if (row >= 0 && column >= 0)
            elasticity->seeds[k] = generation->worth[row] * generation->cases[column] *
                                   (is_infection ? 1 : generation->radius);
    }
}

static void transpose(double *matrix, int size) {
    for (int i = 0; i < size; i++)
        for (int j = 0; j < i; j++) {
            const double kept = matrix[i * size + j];
            matrix[i * size + j] = matrix[j * size + i];
            matrix[j * size + i] = kept;
        }
}

/* The adjoint of the equations that fix the disease-free state. */
static bool seed_state(Elasticity *elasticity, Steady *steady, const DiseaseFree *disease_free) {
    const ElasticityPlan *plan = elasticity->plan;
    const Subset *unknowns = &steady->unknowns;
    const Laws *laws = &disease_free->laws;
    double *adjoint = elasticity->by_state + laws->size;
    memset(elasticity->by_state, 0, (size_t)laws->size * sizeof(double));
    pass_back(elasticity, 0, plan->by_states, elasticity->by_state);
    steady_pose(steady, disease_free->unknowns, laws);
    steady_linearise(steady, disease_free->state, NULL, 1);
    transpose(steady->matrix, unknowns->count);
    if (!lu_factor(steady->matrix, unknowns->count, steady->pivots)) return false;
    for (int slot = 0; slot < unknowns->count; slot++)
        adjoint[slot] = elasticity->by_state[unknowns->states[slot]];
    lu_solve(steady->matrix, unknowns->count, steady->pivots, adjoint);
    for (int slot = 0; slot < unknowns->count; slot++)
        if (!steady->is_law[slot])
            elasticity->seeds[plan->first_rate + unknowns->states[slot]] = -adjoint[slot];
    for (int law = 0; law < laws->count; law++)
        for (int i = 0; i < laws->size; i++)
            elasticity->seeds[plan->first_origin + i] +=
                adjoint[unknowns->slots[laws->owners[law]]] * law_weights(laws, law)[i];
    return true;
}

/* The laws were held fixed. That is wrong for a value that would break or bend one at `state`. */
static void drop_lawbreakers(Elasticity *elasticity, System *system, const Laws *laws,
                             const double *state, double *out) {
    for (int law = 0; law < laws->count; law++) {
        double size = 0;
        if (law == 0) system_examine(system, state);
        begin_at(elasticity, state);
        for (int i = 0; i < laws->size; i++) {
            const double weight = law_weights(laws, law)[i];
            elasticity->seeds[elasticity->plan->first_rate + i] = weight;
            if (weight != 0) size += fabs(weight) * system_rate(&system->sizes, i);
        }
        const double *drift = pass_to_values(elasticity);
        for (int i = 0; i < system->plan->model->value_count; i++)
            if (fabs(drift[i] * system->values[i]) > 1e3 * ROUNDING * size) out[i] = NAN;
    }
}

Doubt elasticity_solve(Elasticity *elasticity, Steady *steady, const DiseaseFree *disease_free,
                       const Generation *generation, double *out) {
    System *system = steady->system;
    const int count = system->plan->model->value_count;
    if (generation->radius == 0) return DOUBT_ZERO_R0;
    if (!generation->is_simple) return DOUBT_TIED_STRAINS;
    frame_load(&elasticity->frame, system->values);
    begin_at(elasticity, disease_free->state);
    seed_matrices(elasticity, system->plan, generation);
    if (!seed_state(elasticity, steady, disease_free)) return DOUBT_NO_DERIVATIVE;
    const double *slopes = pass_to_values(elasticity);
    for (int i = 0; i < count; i++) {
        const bool is_zero = system->values[i] == 0 || slopes[i] == 0;
        out[i] = is_zero ? 0 : system->values[i] * slopes[i] / generation->radius;
    }
    drop_lawbreakers(elasticity, system, &disease_free->laws, disease_free->state, out);
    drop_lawbreakers(elasticity, system, &disease_free->laws, system->origin.results, out);
    Doubt doubt = DOUBT_NONE;
    for (int i = system->size; i < count; i++)
        if (!isfinite(out[i])) out[i] = NAN, doubt = DOUBT_NO_DERIVATIVE;
    return doubt;
}
