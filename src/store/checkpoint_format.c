#include "store/checkpoint_format.h"

#include "study/study.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

static const char MAGIC[24] = "fracepi checkpoint\n";
static const char *const INPUT_NAMES[INPUT_SUMS] = {"the job", "the model", "the table",
                                                    "the data file", "--set"};

static uint32_t add_to_sum(uint32_t sum, const void *bytes, size_t size) {
    return (uint32_t)crc32_z(sum, bytes, size);
}

static void sum_inputs(const Inputs *inputs, uint32_t sums[INPUT_SUMS]) {
    for (int kind = 0; kind <= INPUT_DATA; kind++) {
        const Source *file = inputs->files[kind];
        sums[kind] = file ? add_to_sum(0, file->text, file->length) : 0;
    }
    uint32_t sum = 0;
    for (int i = 0; i < inputs->setting_count; i++)
        sum = add_to_sum(sum, inputs->settings[i], strlen(inputs->settings[i]) + 1);
    sums[INPUT_SUMS - 1] = sum;
}

static const char *first_difference(const Inputs *inputs, const uint32_t others[INPUT_SUMS]) {
    uint32_t sums[INPUT_SUMS];
    sum_inputs(inputs, sums);
    for (int i = 0; i < INPUT_SUMS; i++)
        if (sums[i] != others[i]) return INPUT_NAMES[i];
    return "an input";
}

const char *inputs_difference(const Inputs *inputs, const Inputs *others) {
    uint32_t sums[INPUT_SUMS];
    sum_inputs(others, sums);
    return first_difference(inputs, sums);
}

static const char *names_of(const Head *head) { return (const char *)(head + 1); }

Head *head_create(Arena *arena, const Campaign *campaign) {
    const Layout *layout = campaign->layout;
    size_t names_bytes = 0;
    for (int i = 0; i < layout->count; i++) names_bytes += strlen(layout->fields[i].name) + 1;
    Head *head = arena_alloc(arena, sizeof *head + names_bytes, 1);
    if (!head) return NULL;
    *head = (Head){.format = CHECKPOINT_FORMAT,
                   .shard_index = campaign->shard.index,
                   .shard_count = campaign->shard.count,
                   .first = campaign->scenarios.first,
                   .count = campaign->scenarios.count,
                   .width = layout->width,
                   .names_bytes = (uint32_t)names_bytes,
                   .version = PACKAGE_VERSION};
    memcpy(head->magic, MAGIC, sizeof MAGIC);
    sum_inputs(campaign->inputs, head->input_sums);
    const Fingerprint fingerprint = inputs_fingerprint(campaign->inputs);
    snprintf(head->fingerprint, sizeof head->fingerprint, "%s", fingerprint.text);
    snprintf(head->isa, sizeof head->isa, "%s", isa_name(campaign->isa));
    char *name = (char *)(head + 1);
    for (int i = 0; i < layout->count; i++) name = stpcpy(name, layout->fields[i].name) + 1;
    head->checksum = head_checksum(head);
    return head;
}

bool head_has_magic(const Head *head) { return memcmp(head->magic, MAGIC, sizeof MAGIC) == 0; }

uint32_t head_checksum(const Head *head) {
    const size_t skipped = offsetof(Head, shard_index);
    return add_to_sum(0, (const char *)head + skipped, sizeof *head - skipped + head->names_bytes);
}

bool head_is_whole(const Head *head) {
    return head_has_magic(head) && head->format == CHECKPOINT_FORMAT &&
           head->checksum == head_checksum(head) && head->names_bytes &&
           !names_of(head)[head->names_bytes - 1] &&
           !head->fingerprint[sizeof head->fingerprint - 1] && !head->isa[sizeof head->isa - 1] &&
           !head->version[sizeof head->version - 1];
}

uint64_t head_seal(const Head *head, int64_t scenario, const void *bytes, size_t size) {
    return (uint64_t)(scenario + 2) << 32 | add_to_sum(head->checksum, bytes, size);
}

/* False if `known` lacks a field that the head names. `layout` has room for all of `known`. */
static bool select_fields(const Head *head, const Layout *known, Layout *layout) {
    const char *name = names_of(head), *end = name + head->names_bytes;
    for (; name < end; name += strlen(name) + 1) {
        const Field *field = layout_find(known, name);
        if (!field || layout_find(layout, name)) return false;
        layout->fields[layout->count] = *field;
        layout->fields[layout->count++].offset = layout->width;
        layout->width += field_width(known, field);
    }
    return layout->width == head->width && layout_find(layout, FIELD_CAUSE);
}

static bool find_isa(const char *name, Isa *isa) {
    for (*isa = 0; *isa < ISA_COUNT; ++*isa)
        if (strcmp(isa_name(*isa), name) == 0) return true;
    return false;
}

bool head_match(const Head *head, const Campaign *campaign, const char *path, Arena *arena,
                CheckpointFacts *facts, Error *error) {
    const Fingerprint fingerprint = inputs_fingerprint(campaign->inputs);
    if (strcmp(head->fingerprint, fingerprint.text) != 0)
        return error_set(error, ERROR_INPUT, "%s has changed since %s was begun",
                         first_difference(campaign->inputs, head->input_sums), path);
    if (head->shard_index != campaign->shard.index || head->shard_count != campaign->shard.count)
        return error_set(error, ERROR_INPUT, "%s was begun as shard %" PRId64 "/%" PRId64, path,
                         head->shard_index, head->shard_count);
    const Layout *known = campaign->layout;
    facts->version = head->version;
    facts->layout = (Layout){arena, ARENA_NEW(arena, Field, known->count), 0, known->time_count, 0};
    if (!facts->layout.fields) return error_memory(error);
    if (head->first == campaign->scenarios.first && head->count == campaign->scenarios.count &&
        find_isa(head->isa, &facts->isa) && select_fields(head, known, &facts->layout))
        return true;
    return error_set(error, ERROR_INPUT,
                     "%s holds results that this version cannot add to; finish it with fracepi %s",
                     path, head->version);
}
