/* Without delays the eigenvalues give the answer, unless the rates depend on the order, as mu^alpha
 * does. Otherwise the whole analysis is repeated at other orders. */
#include "analysis/critical_order.h"

#include "model/resolver.h"

#include <math.h>
#include <string.h>

static const double STRIDE = 0.02;

typedef struct {
    Model model; /* a copy, whose order is an input */
    Resolver resolver;
    Analyst *analyst;
    double start, given_order;
    double *values;
    double complex *eigenvalues;
    int endemic_count;
    bool sets_rates, has_delay;
} Search;

/* NULL if that equilibrium is gone, or may have changed places with another. */
static const Verdict *judge_at(Search *search, double order, int index) {
    search->values[search->model.orders[0]] = order;
    resolver_run(&search->resolver, search->start, search->values);
    if (!resolver_check(&search->resolver, search->values, NULL)) return NULL;
    const Findings *findings = analyst_run(search->analyst, search->values, NULL);
    if (index < 0) return findings->has_disease_free ? &findings->disease_free.verdict : NULL;
    return findings->endemic_count == search->endemic_count ? &findings->endemic[index].verdict
                                                            : NULL;
}

static double bisect(Search *search, int index, double stable, double unstable) {
    while (unstable - stable > 1e-11) {
        const double middle = (stable + unstable) / 2;
        const Verdict *verdict = judge_at(search, middle, index);
        if (!verdict) return NAN;
        if (verdict->doubt) return verdict->doubt == DOUBT_MARGINAL ? middle : NAN;
        *(verdict->is_stable ? &stable : &unstable) = middle;
    }
    return unstable;
}

static double scan(Search *search, int index, bool is_stable) {
    for (double from = search->given_order; is_stable ? from < 1 : from > 1.5 * STRIDE;) {
        const double to = is_stable ? fmin(1, from + STRIDE) : from - STRIDE;
        const Verdict *verdict = judge_at(search, to, index);
        if (!verdict) return NAN;
        if (verdict->doubt) return verdict->doubt == DOUBT_MARGINAL ? to : NAN;
        if (verdict->is_stable != is_stable)
            return bisect(search, index, fmin(from, to), fmax(from, to));
        from = to;
    }
    return NAN;
}

static double find(Search *search, int index) {
    const Verdict *verdict = judge_at(search, search->given_order, index);
    if (!verdict || verdict->doubt) return NAN;
    const bool is_stable = verdict->is_stable;
    const int count = analyst_eigenvalues(search->analyst, index, search->eigenvalues);
    double least = INFINITY;
    /* An odd number of real roots on the right stays, whatever the delays. */
    bool is_saddle = false;
    for (int i = 0; i < count; i++) {
        const double angle =
            search->eigenvalues[i] == 0 ? M_PI : fabs(carg(search->eigenvalues[i]));
        least = fmin(least, angle / M_PI_2);
        is_saddle ^= angle == 0;
    }
    if (search->sets_rates || (search->has_delay && !is_saddle))
        return scan(search, index, is_stable);
    return least > 0 && least <= 1 ? least : NAN;
}

static bool open_search(Search *search, const AnalysisPlan *plan, const double *values,
                        Error *error) {
    Model *model = &search->model;
    const size_t count = (size_t)model->value_count;
    Quantity *quantities = ARENA_NEW(model->arena, Quantity, count);
    search->values = ARENA_NEW(model->arena, double, count);
    search->eigenvalues = ARENA_NEW(model->arena, double complex, model->state_count);
    search->analyst = analyst_open(plan, model->arena);
    if (!quantities || !search->values || !search->eigenvalues || !search->analyst)
        return error_memory(error);
    memcpy(search->values, values, count * sizeof *values);
    model->values = memcpy(quantities, model->values, count * sizeof *quantities);
    model->values[model->orders[0]].is_input = true;
    search->sets_rates = analysis_value_sets_rates(model, model->orders[0]);
    if (!model_finish(model, error)) return false;
    if (!resolver_open(&search->resolver, model, model->arena)) return error_memory(error);
    resolver_run(&search->resolver, search->start, search->values);
    for (int k = 0; k < model->delay_count; k++)
        search->has_delay = search->has_delay || search->resolver.delays[k] > 0;
    return true;
}

bool critical_orders_find(const Model *model, const AnalysisPlan *plan, double start,
                          const double *values, double *orders, Error *error) {
    Search search = {*model, .start = start, .given_order = values[model->orders[0]]};
    bool has_one_order = true;
    for (int i = 1; i < model->state_count; i++)
        has_one_order &= model->orders[i] == model->orders[0];
    if (!open_search(&search, plan, values, error)) return false;
    search.endemic_count = analyst_run(search.analyst, values, NULL)->endemic_count;
    for (int index = -1; index < search.endemic_count; index++)
        orders[index + 1] = has_one_order ? find(&search, index) : NAN;
    return true;
}
