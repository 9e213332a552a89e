/* Format 1 of a checkpoint, which every later release must go on reading. All is little-endian.
 *
 *     Head | the fields' names, each ending with a zero | padding | SealedUsage | slots
 *
 * A slot is a record and then its seal. One that was never written reads as zeros. */
#pragma once

#include "store/checkpoint.h"

enum { CHECKPOINT_FORMAT = 1, INPUT_SUMS = 5 };

typedef struct {
    char magic[24];
    uint32_t format;
    uint32_t checksum; /* CRC-32 of the rest of the head, and of the names */
    int64_t shard_index, shard_count, first, count;
    uint64_t width; /* doubles in a record */
    uint32_t names_bytes;
    uint32_t input_sums[INPUT_SUMS]; /* only to say which input has changed */
    char fingerprint[40], isa[16], version[32];
} Head;

typedef struct {
    Usage usage;
    uint64_t seal;
} SealedUsage;

_Static_assert(sizeof(Head) == 184 && sizeof(SealedUsage) == 32, "format 1 is fixed");
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "format 1 is little-endian");

/* With its names after it. NULL if memory is short. */
Head *head_create(Arena *arena, const Campaign *campaign);

/* Whether it starts as a checkpoint of any format does. */
bool head_has_magic(const Head *head);
/* These need the names after the head. */
uint32_t head_checksum(const Head *head);
bool head_is_whole(const Head *head);

/* Fills the layout, instruction set and version, or says why the head is not this campaign's. */
bool head_match(const Head *head, const Campaign *campaign, const char *path, Arena *arena,
                CheckpointFacts *facts, Error *error);

/* The usage is rewritten, so it lies in another sector than the head. */
static inline int64_t head_usage_offset(const Head *head) {
    return ((int64_t)sizeof *head + head->names_bytes + 511) / 512 * 512;
}

static inline int64_t head_slots_offset(const Head *head) {
    return head_usage_offset(head) + (int64_t)sizeof(SealedUsage);
}

/* Ties the bytes to this head and this scenario, and is never zero. The usage is scenario -1. */
uint64_t head_seal(const Head *head, int64_t scenario, const void *bytes, size_t size);
