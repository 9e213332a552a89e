/* Compiles what every method needs. */
#include "solve/method.h"

#include <stdlib.h>

enum { VERIFY_TIGHTENING = 100 };

const Method *const METHODS[METHOD_COUNT] = {&radau_method, &abm_method,       &lagrange_method,
                                             &euler_method, &trapezoid_method, &rk4_method,
                                             &ladm_method};

SolverSettings solver_defaults(void) {
    return (SolverSettings){.method = &radau_method,
                            .tolerance = radau_method.default_tolerance,
                            .terms = 10,
                            .max_steps = 100000};
}

void solver_describe(const SolverSettings *settings, FILE *out) {
    static const char *const HISTORIES[] = {"auto", "direct", "fast"};
    const unsigned takes = settings->method->takes;
    fputs(settings->method->name, out);
    if (takes & TAKES_STEP) fprintf(out, ", step %.10g", settings->step);
    if (takes & TAKES_HISTORY) fprintf(out, ", history %s", HISTORIES[settings->history]);
    if (takes & TAKES_TERMS) fprintf(out, ", %d terms", settings->terms);
    if (takes & TAKES_TOLERANCE) fprintf(out, ", tolerance %g", settings->tolerance);
    if (settings->verify) fputs(", verified by a finer run", out);
}

/* The equations, the reports and the histories, one after the other. */
static NodeId *gather_formulas(const Problem *problem, int *count) {
    const Model *model = problem->model;
    NodeId *nodes = ARENA_NEW(model->arena, NodeId,
                              2 * model->state_count + model->output_count + problem->extra_count);
    if (!nodes) return NULL;
    *count = 0;
    for (int i = 0; i < model->state_count; i++) nodes[(*count)++] = model->equations[i].node;
    for (int i = 0; i < model->output_count; i++)
        nodes[(*count)++] = model->outputs[i].formula.node;
    for (int i = 0; i < problem->extra_count; i++) nodes[(*count)++] = problem->extras[i];
    for (int i = 0; i < model->state_count; i++) nodes[(*count)++] = model->history[i].node;
    model_expand(model, nodes, *count, NULL, nodes);
    return nodes;
}

static void compile_timing(SolverPlan *plan, const NodeId *formulas, int formula_count) {
    const Model *model = plan->problem.model;
    Graph *graph = model->graph;
    const NodeId clock = graph_leaf(graph, OP_CLOCK, 0);
    bool *reached = graph_reach(graph, formulas, formula_count);
    NodeId *roots = malloc((size_t)(model->delay_count + graph->count) * sizeof *roots);
    graph->failed = graph->failed || !roots;
    if (roots && reached) {
        int count = 0;
        for (; count < model->delay_count; count++) roots[count] = model->delays[count].node;
        for (NodeId id = 0; id < graph->count; id++)
            if (reached[id] && graph->nodes[id].op == OP_AT_LEAST && graph->nodes[id].left == clock)
                roots[count++] = graph->nodes[id].right;
        plan->switch_count = count - model->delay_count;
        plan->timing = tape_compile(model, roots, count, NULL);
    }
    free(roots);
    free(reached);
}

static void compile(SolverPlan *plan) {
    const Model *model = plan->problem.model;
    const int states = plan->state_count;
    int count = 0;
    const NodeId *nodes = gather_formulas(&plan->problem, &count);
    if (!nodes || !jacobian_derive(model, nodes, states, &plan->jacobian)) return;
    for (int i = 0; i < states; i++) plan->uses |= model->graph->nodes[nodes[i]].uses;
    plan->equations = nodes;
    plan->histories = nodes + states + plan->report_count;
    plan->slopes = tape_compile(model, nodes, states, NULL);
    plan->jacobian_tape = tape_compile(model, plan->jacobian.nodes, plan->jacobian.count, NULL);
    plan->reports = tape_compile(model, nodes + states, plan->report_count, NULL);
    plan->history = tape_compile(model, plan->histories, states, NULL);
    compile_timing(plan, nodes, count);
}

static void group_orders(SolverPlan *plan) {
    const Model *model = plan->problem.model;
    plan->group_of = ARENA_NEW(model->arena, int, plan->state_count);
    plan->group_orders = ARENA_NEW(model->arena, int, plan->state_count);
    for (int i = 0; plan->group_of && plan->group_orders && i < plan->state_count; i++) {
        int group = 0;
        while (group < plan->group_count && plan->group_orders[group] != model->orders[i]) group++;
        if (group == plan->group_count) plan->group_orders[plan->group_count++] = model->orders[i];
        plan->group_of[i] = group;
    }
}

/* A run of no length needs no method. */
static bool prepare(SolverPlan *plan, Error *error) {
    const Problem *problem = &plan->problem;
    return (plan->span == 0 || problem->settings.method->prepare(plan, error)) &&
           model_check_built(problem->model, error);
}

const SolverPlan *solver_plan(const Problem *problem, Error *error) {
    const Model *model = problem->model;
    SolverPlan *plan = ARENA_NEW(model->arena, SolverPlan, 2), *refined = plan ? plan + 1 : NULL;
    if (!plan) return error_memory(error), NULL;
    *plan =
        (SolverPlan){*problem,           problem->times[problem->time_count - 1] - problem->start,
                     model->state_count, model->output_count + problem->extra_count,
                     .batch = 1,         .estimates_error = problem->settings.verify};
    compile(plan);
    group_orders(plan);
    if (!model_check_built(model, error)) return NULL;
    *refined = *plan;
    if (!prepare(plan, error)) return NULL;
    if (!problem->settings.verify || plan->span == 0) return plan;
    refined->problem.settings = plan->problem.settings;
    refined->problem.settings.step /= 2;
    refined->problem.settings.tolerance /= VERIFY_TIGHTENING;
    plan->refined = refined;
    return prepare(refined, error) ? plan : NULL;
}

int solver_batch(const SolverPlan *plan) { return plan->batch; }
bool solver_shares_threads(const SolverPlan *plan) { return plan->shares_threads; }
bool solver_estimates_error(const SolverPlan *plan) { return plan->estimates_error; }

bool solver_accepts(const SolverPlan *plan, const double *values, const double *delays,
                    Error *error) {
    const Method *method = plan->problem.settings.method;
    return plan->span == 0 || !method->accepts || method->accepts(plan, values, delays, error);
}
