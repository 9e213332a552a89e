/* A run as rank 0 sees it: load, claim the output, compute, publish. */
#include "cli/run.h"

#include "cli/command.h"
#include "cluster/briefing.h"

#include <inttypes.h>
#include <stdio.h>

static bool load(Lead *lead, const Inputs *inputs, Isa isa, Error *error) {
    isa_select(isa);
    lead->job = job_load(lead->arena, lead->options->job, inputs, error);
    lead->study = lead->job ? study_create(lead->job, error) : NULL;
    if (!lead->study || !result_check_names(study_layout(lead->study), error)) return false;
    const Shard shard = lead->options->shard;
    const int64_t total = lead->job->scenario_count;
    if (shard.count > total)
        return error_set(error, ERROR_INPUT,
                         "%" PRId64 " shards are too many: the job has only %" PRId64 " scenario%s",
                         shard.count, total, total == 1 ? "" : "s");
    const int64_t first = shard_first(shard.index, shard.count, total);
    const ScenarioRange range = {first, shard_first(shard.index + 1, shard.count, total) - first};
    lead->campaign = (Campaign){&lead->job->inputs, study_layout(lead->study), shard, range, isa};
    return true;
}

/* A resumed run goes on with the instruction set that it began with, and so with the same bits. */
static bool prepare(Lead *lead, Error *error) {
    if (!roster_check(lead->world, lead->roster, error) ||
        !load(lead, &lead->options->inputs, lead->roster->isa, error) || !output_claim(lead, error))
        return false;
    if (!lead->output.checkpoint) return true;
    const Isa isa = checkpoint_facts(lead->output.checkpoint)->isa;
    return isa == lead->campaign.isa || load(lead, &lead->job->inputs, isa, error);
}

static bool compute(Lead *lead, Error *error) {
    if (!master_survey(lead->master, error)) return false;
    tell_start(lead);
    Progress progress = progress_start();
    bool ok = true;
    while (ok && ledger_finished(&lead->ledger) < lead->campaign.scenarios.count) {
        ok = master_work(lead->master, error);
        if (!lead->options->is_quiet) progress_show(&progress, &lead->ledger);
    }
    progress_end(&progress);
    return ok && ledger_sync(&lead->ledger, error);
}

/* A failure outranks a stop, and otherwise the first trouble is the one to tell. */
static void keep_worse(Error *error, const Error *later) {
    if (later->kind && (!error->kind || error->kind == ERROR_STOPPED)) *error = *later;
}

static int work(Lead *lead, Error *error) {
    lead->ledger =
        ledger_open(lead->output.checkpoint, lead->campaign.scenarios, lead->world->size);
    lead->master = master_open(lead->world, lead->arena, lead->roster, lead->study, &lead->ledger,
                               lead->options->chunk, error);
    if (!lead->master) return (int)error->kind;
    const bool is_whole = compute(lead, error) && output_publish(lead, error);
    const bool has_failures = is_whole && tell_end(lead);
    Error later = {0};
    if (!master_halt(lead->master, &later)) keep_worse(error, &later);
    if (!ledger_sync(&lead->ledger, &later)) keep_worse(error, &later);
    if (!is_whole) tell_kept(lead, error);
    return error->kind ? (int)error->kind : has_failures ? EXIT_SCENARIOS_FAILED : EXIT_DONE;
}

int run_lead(const RunOptions *options, World *world, Arena *arena, const Roster *roster,
             Error *error) {
    Lead lead = {.options = options, .world = world, .arena = arena, .roster = roster};
    tell_requests(&lead);
    const bool is_prepared = prepare(&lead, error);
    Briefing briefing = {.has_work = is_prepared && lead.output.checkpoint};
    if (briefing.has_work) briefing = (Briefing){true, lead.campaign.isa, lead.job->inputs};
    if (!briefing_share(world, arena, &briefing, error) || !is_prepared) return (int)error->kind;
    if (briefing.has_work) return work(&lead, error);
    fprintf(stderr, "%s is already finished; --force computes it again.\n", lead.output.path);
    return EXIT_DONE;
}
