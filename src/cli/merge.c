#include "cli/command.h"

#include "store/parts.h"
#include "store/staged.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static bool holds_whole(const char *path, const Parts *parts) {
    Arena arena = {0};
    const Result *result = result_open(&arena, path, NULL);
    const bool is_whole = result && result->shard.count == 1 &&
                          strcmp(result->fingerprint.text, parts->model->fingerprint.text) == 0;
    arena_free(&arena);
    return is_whole;
}

/* Like a finished run, a finished merge says so, and a requeued job can go on. */
static int leave_existing(const char *path, const Parts *parts, Error *error) {
    if (holds_whole(path, parts)) {
        fprintf(stderr, "%s is already complete; --force merges again\n", path);
        return EXIT_DONE;
    }
    error_write(error, ERROR_INPUT,
                "%s exists, and is not the whole of this job; --force replaces it", path);
    return ERROR_INPUT;
}

static int report(const char *path, const Parts *parts, int64_t failed) {
    fprintf(stderr, "%s: %" PRId64 " scenario%s from %d part%s\n", path,
            parts->model->scenario_count, parts->model->scenario_count == 1 ? "" : "s",
            parts->count, parts->count == 1 ? "" : "s");
    if (strchr(parts->facts.isa, ','))
        fprintf(stderr,
                "warning: the parts ran on different instruction sets (%s), so their last "
                "digits can differ from those of a single run\n",
                parts->facts.isa);
    if (failed)
        fprintf(stderr, "%" PRId64 " failed; 'fracepi summary %s' says why\n", failed, path);
    return failed ? EXIT_SCENARIOS_FAILED : EXIT_DONE;
}

static int run(const Arguments *arguments, Error *error) {
    const char *path = arguments_value(arguments, "output");
    if (!path) {
        error_write(error, ERROR_INPUT, "merge needs a name for the whole: -o OUT.nc");
        return ERROR_INPUT;
    }
    Arena *arena = arguments->arena;
    Staged staged;
    Parts parts;
    if (!staged_begin(&staged, arena, path, arguments->operands, arguments->operand_count, error))
        return (int)error->kind;
    const bool is_gathered =
        parts_gather(&parts, arena, arguments->operands, arguments->operand_count, error);
    const bool is_free = arguments_flag(arguments, "force") || access(path, F_OK) != 0;
    int64_t failed = 0;
    const bool is_joined =
        is_gathered && is_free && parts_join(&parts, arena, staged.temporary, &failed, error);
    if (staged_end(&staged, is_joined, error) && is_joined) return report(path, &parts, failed);
    return is_gathered && !is_free ? leave_existing(path, &parts, error) : (int)error->kind;
}

static const Option OPTIONS[] = {
    {"output", 'o', "OUT.nc", "the file to write"},
    {"force", 0, NULL, "replace that file if it exists"},
    {0},
};

const Command merge_command = {
    .name = "merge",
    .operands = "-o OUT.nc PART.nc...",
    .summary = "join the outputs of --shard 0/N to --shard N-1/N",
    .least_operands = 1,
    .most_operands = INT_MAX,
    .options = OPTIONS,
    .run = run,
};
