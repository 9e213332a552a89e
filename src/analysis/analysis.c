#include "analysis/analysis.h"

#include "analysis/elasticity.h"
#include "analysis/endemic.h"

#include <math.h>
#include <stdlib.h>

struct AnalysisPlan {
    SystemPlan system;
    ElasticityPlan elasticity;
    bool delay_sets_rates;
};

struct Analyst {
    const AnalysisPlan *plan;
    Findings findings;
    System system;
    Steady steady;
    Blocks blocks;
    DiseaseFree disease_free;
    Generation generation;
    Elasticity elasticity;
    Endemic endemic;
    Stability stability;
};

bool analysis_value_sets_rates(const Model *model, int value) {
    bool *varying = ARENA_NEW(model->arena, bool, model->value_count);
    NodeId *roots = ARENA_NEW(model->arena, NodeId, model->state_count);
    if (!varying || !roots) return true;
    varying[value] = true;
    for (int i = 0; i < model->state_count; i++) roots[i] = model->equations[i].node;
    model_expand(model, roots, model->state_count, varying, roots);
    const NodeId leaf = graph_leaf(model->graph, OP_VALUE, value);
    bool *reached = graph_reach(model->graph, roots, model->state_count);
    const bool is_read = !reached || reached[leaf];
    free(reached);
    return is_read;
}

/* With a survival factor such as exp(-mu*tau), another delay has other equilibria. A critical delay
 * for the present ones would mislead. */
static bool is_tied_to_rates(const Model *model, NodeId delay) {
    Graph *graph = model->graph;
    if (!(graph->nodes[delay].uses & USES_VALUE)) return false;
    for (int i = 0; i < model->value_count; i++)
        if (graph_contains(graph, delay, graph_leaf(graph, OP_VALUE, i)) &&
            !analysis_value_sets_rates(model, i))
            return false;
    return true;
}

const AnalysisPlan *analysis_plan(const Model *model, double start, Error *error) {
    AnalysisPlan *plan = ARENA_NEW(model->arena, AnalysisPlan, 1);
    if (plan && system_plan(&plan->system, model, start) &&
        elasticity_plan(&plan->elasticity, &plan->system) && model->delay_count == 1)
        plan->delay_sets_rates = is_tied_to_rates(model, model->delays[0].node);
    return model_check_built(model, error) ? plan : NULL;
}

Analyst *analyst_open(const AnalysisPlan *plan, Arena *arena) {
    const SystemPlan *system = &plan->system;
    Analyst *analyst = ARENA_NEW(arena, Analyst, 1);
    if (!analyst) return NULL;
    analyst->plan = plan;
    system_open(&analyst->system, system, arena);
    steady_open(&analyst->steady, &analyst->system, arena);
    blocks_open(&analyst->blocks, system->size, arena);
    disease_free_open(&analyst->disease_free, system, arena);
    generation_open(&analyst->generation, system->infected.count, &analyst->blocks, arena);
    elasticity_open(&analyst->elasticity, &plan->elasticity, system, arena);
    endemic_open(&analyst->endemic, &analyst->steady, &analyst->generation, arena);
    stability_open(&analyst->stability, &analyst->system, &analyst->blocks, arena);

    Findings *findings = &analyst->findings;
    findings->elasticities = ARENA_NEW(arena, double, system->model->value_count);
    findings->disease_free.state = ARENA_NEW(arena, double, system->size);
    findings->endemic = ARENA_NEW(arena, Equilibrium, MOST_ENDEMIC);
    for (int i = 0; findings->endemic && i < MOST_ENDEMIC; i++)
        findings->endemic[i].state = ARENA_NEW(arena, double, system->size);
    return arena->failed ? NULL : analyst;
}

/* An equilibrium as the parts of the analysis hold it. */
typedef struct {
    const double *state;
    const Laws *laws;
    const Subset *scope;
} Rest;

static Rest rest_of(const Analyst *analyst, int index) {
    const SystemPlan *plan = &analyst->plan->system;
    if (index < 0)
        return (Rest){analyst->disease_free.state, &analyst->disease_free.laws, &plan->uninfected};
    return (Rest){analyst->endemic.states + index * plan->size, &analyst->endemic.closed.laws,
                  &plan->core};
}

static void describe(Analyst *analyst, int index, Equilibrium *out) {
    const Rest rest = rest_of(analyst, index);
    const System *system = &analyst->system;
    out->verdict = stability_judge(&analyst->stability, rest.state, rest.laws, rest.scope);
    if (analyst->plan->delay_sets_rates) out->verdict.delay_doubt = DOUBT_DELAY_IN_RATES;
    if (system->plan->model->delay_count != 1) out->verdict.delay_doubt = DOUBT_NONE;
    if (system->plan->model->delay_count != 1 || out->verdict.delay_doubt)
        out->verdict.critical_delay = NAN;
    for (int i = 0; i < system->size; i++) {
        const bool is_tally = !subset_has(&system->plan->core, i);
        out->state[i] = !is_tally || (index < 0 && system_rests(system, i)) ? rest.state[i] : NAN;
    }
}

static void find_r0(Analyst *analyst) {
    Findings *findings = &analyst->findings;
    const SystemPlan *plan = &analyst->plan->system;
    findings->r0 = NAN;
    findings->r0_doubt = disease_free_find(&analyst->disease_free, &analyst->steady);
    findings->culprit = analyst->disease_free.culprit;
    findings->has_disease_free = !findings->r0_doubt;
    findings->is_closed = analyst->disease_free.laws.count > 0;
    if (findings->r0_doubt) return;
    findings->r0_doubt =
        generation_solve(&analyst->generation, &analyst->system, &plan->infected, plan->is_entry);
    findings->culprit = analyst->generation.culprit;
    if (!findings->r0_doubt) findings->r0 = analyst->generation.radius;
}

/* With R0 below 1 the infected have no positive eigenvalue, so one must belong to the others. They
 * then grow away from the state, as from S = 0 when births exceed deaths, and R0 says nothing. */
static bool is_left_without_disease(Analyst *analyst) {
    const Findings *findings = &analyst->findings;
    const Verdict verdict = findings->disease_free.verdict;
    if (!(findings->r0 < 1) || verdict.is_stable || verdict.doubt) return false;
    const double complex *values = analyst->stability.eigenvalues;
    const int count = analyst_eigenvalues(analyst, -1, analyst->stability.eigenvalues);
    for (int i = 0; i < count; i++)
        if (cimag(values[i]) == 0 && creal(values[i]) > 0) return true;
    return false;
}

const Findings *analyst_run(Analyst *analyst, const double *values, const atomic_bool *stop) {
    Findings *findings = &analyst->findings;
    analyst->system.stop = stop;
    system_load(&analyst->system, values);
    find_r0(analyst);
    if (findings->has_disease_free) describe(analyst, -1, &findings->disease_free);
    if (is_left_without_disease(analyst)) {
        findings->r0 = NAN;
        findings->r0_doubt = DOUBT_NO_DISEASE_FREE;
    }
    for (int i = 0; i < analyst->plan->system.model->value_count; i++)
        findings->elasticities[i] = NAN;
    findings->elasticity_doubt =
        findings->r0_doubt
            ? findings->r0_doubt
            : elasticity_solve(&analyst->elasticity, &analyst->steady, &analyst->disease_free,
                               &analyst->generation, findings->elasticities);
    findings->endemic_doubt = findings->r0_doubt
                                  ? endemic_find_nearest(&analyst->endemic)
                                  : endemic_find(&analyst->endemic, &analyst->disease_free);
    findings->endemic_count = analyst->endemic.count;
    for (int i = 0; i < findings->endemic_count; i++) describe(analyst, i, &findings->endemic[i]);
    return findings;
}

int analyst_eigenvalues(Analyst *analyst, int index, double complex *values) {
    const Rest rest = rest_of(analyst, index);
    Linearised *linear = &analyst->stability.linear;
    const bool ok = linearised_form(linear, &analyst->system, rest.state, rest.laws, rest.scope) &&
                    blocks_eigenvalues(&analyst->blocks, linear->jacobian, linear->size, values);
    return ok ? linear->size : -1;
}
