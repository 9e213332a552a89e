#include "cli/command.h"

#include "base/limits.h"
#include "base/path.h"
#include "store/result.h"
#include "study/study.h"

#include <omp.h>
#include <stdio.h>

static bool compute(const Job *job, Study *study, const Crew *crew, ResultWriter *writer,
                    bool *has_failures, Error *error) {
    const Layout *layout = study_layout(study);
    const size_t status = layout_find(layout, FIELD_STATUS)->offset;
    const int64_t chunk = (int64_t)study_batch(study) * crew->threads * 8;
    double *records = ARENA_NEW(job->arena, double, chunk * layout->width);
    if (!records) return error_memory(error);
    for (int64_t first = 0; first < job->scenario_count; first += chunk) {
        const int64_t left = job->scenario_count - first, count = left < chunk ? left : chunk;
        if (!study_run(study, first, count, crew, records, error) ||
            !result_append(writer, records, count, error))
            return false;
        for (int64_t i = 0; i < count; i++)
            *has_failures |= status_is_failure((Status)records[i * layout->width + status]);
    }
    return true;
}

static int run(const Arguments *arguments, Error *error) {
    Arena *arena = arguments->arena;
    Inputs inputs = {0};
    inputs.settings = arguments_values(arguments, "set", &inputs.setting_count);
    int64_t threads = omp_get_max_threads();
    if (!arguments_integer(arguments, "threads", 1, LIMIT_THREADS, &threads, error))
        return (int)error->kind;
    const Job *job = job_load(arena, arguments->operands[0], &inputs, error);
    Study *study = job ? study_create(job, error) : NULL;
    if (!study) return (int)error->kind;
    const char *output = arguments_value(arguments, "output");
    if (!output) output = arena_format(arena, "%s.nc", path_stem(arena, arguments->operands[0]));
    const RunFacts facts = {1, (int)threads, .isa = "plain"};
    ResultWriter *writer =
        result_create(output, job, study_layout(study), (Shard){0, 1}, &facts, error);
    if (!writer) return (int)error->kind;
    bool has_failures = false;
    if (!compute(job, study, &(Crew){(int)threads, NULL}, writer, &has_failures, error))
        return result_abandon(writer), (int)error->kind;
    if (!result_finish(writer, error)) return (int)error->kind;
    return has_failures ? EXIT_SCENARIOS_FAILED : EXIT_DONE;
}

static const Option OPTIONS[] = {
    {"output", 'o', "OUT.nc", "the result file"},
    {"set", 0, "NAME=VALUE", "change a parameter, an initial value or a job key"},
    {"threads", 0, "N", "threads of each rank"},
    {"force", 0, NULL, "replace a result of other inputs"},
    {"quiet", 'q', NULL, "print only warnings and errors"},
    {0},
};

const Command run_command = {
    .name = "run",
    .operands = "JOB",
    .summary = "run a job, alone or under mpirun or srun",
    .least_operands = 1,
    .most_operands = 1,
    .options = OPTIONS,
    .run = run,
};
