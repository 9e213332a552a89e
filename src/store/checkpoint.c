#include "store/checkpoint.h"

#include "store/checkpoint_file.h"
#include "store/checkpoint_format.h"

#include <string.h>

enum { PIECE_BYTES = 1 << 20, MOST_NAMES_BYTES = 64 << 20 };

/* Fields that lie side by side both in a record and in a slot. */
typedef struct {
    size_t from, width;
} Stretch;

struct Checkpoint {
    Arena *arena;
    CheckpointFile *file;
    const Head *head;
    CheckpointFacts facts;
    Stretch *stretches;
    int stretch_count;
    size_t record_width; /* as it comes to checkpoint_write */
    int64_t piece_count;
    double *slots;
    SlotState *states;
};

Checkpoint *checkpoint_open(Arena *arena, const char *path, Error *error) {
    Checkpoint *checkpoint = ARENA_NEW(arena, Checkpoint, 1);
    if (!checkpoint) return error_memory(error), NULL;
    checkpoint->arena = arena;
    checkpoint->file = checkpoint_file_open(arena, path, error);
    return checkpoint->file ? checkpoint : NULL;
}

const CheckpointFacts *checkpoint_facts(const Checkpoint *checkpoint) { return &checkpoint->facts; }

static int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }
static int64_t slot_bytes(const Head *head) {
    return (int64_t)((head->width + 1) * sizeof(double));
}

static int64_t slot_offset(const Head *head, int64_t scenario) {
    return head_slots_offset(head) + (scenario - head->first) * slot_bytes(head);
}

static void find_stretches(Checkpoint *checkpoint, const Layout *known) {
    const Layout *kept = &checkpoint->facts.layout;
    int count = 0;
    for (size_t i = 0, end = SIZE_MAX; i < (size_t)kept->count; i++) {
        const Field *field = layout_find(known, kept->fields[i].name);
        if (field->offset != end) checkpoint->stretches[count++] = (Stretch){field->offset, 0};
        checkpoint->stretches[count - 1].width += field_width(known, field);
        end = field->offset + field_width(known, field);
    }
    checkpoint->stretch_count = count;
    checkpoint->record_width = known->width;
}

static bool adopt(Checkpoint *checkpoint, const Head *head, const Campaign *campaign,
                  Error *error) {
    Arena *arena = checkpoint->arena;
    const CheckpointFile *file = checkpoint->file;
    CheckpointFacts *facts = &checkpoint->facts;
    if (!head) return error_memory(error);
    if (!head_match(head, campaign, file->path, arena, facts, error)) return false;
    checkpoint->head = head;
    checkpoint->piece_count = least(head->count, PIECE_BYTES / slot_bytes(head) + 1);
    checkpoint->slots = arena_alloc(arena, checkpoint->piece_count, slot_bytes(head));
    checkpoint->states = ARENA_NEW(arena, SlotState, checkpoint->piece_count);
    checkpoint->stretches = ARENA_NEW(arena, Stretch, facts->layout.count);
    if (arena->failed) return error_memory(error);
    find_stretches(checkpoint, campaign->layout);

    SealedUsage sealed;
    if (!checkpoint_file_read(file, head_usage_offset(head), &sealed, sizeof sealed, error))
        return false;
    const bool is_whole = sealed.seal == head_seal(head, -1, &sealed.usage, sizeof sealed.usage);
    const int64_t bytes = file->size - head_slots_offset(head);
    facts->usage = is_whole ? sealed.usage : (Usage){0};
    facts->end =
        head->first + (bytes > 0 ? least(head->count, (bytes - 1) / slot_bytes(head) + 1) : 0);
    facts->is_locked = file->is_locked;
    return true;
}

static bool write_head(Checkpoint *checkpoint, Error *error) {
    const Head *head = checkpoint->head;
    if (!checkpoint_file_write(checkpoint->file, 0, head, sizeof *head + head->names_bytes, error))
        return false;
    return checkpoint->file->is_kept = true;
}

bool checkpoint_restart(Checkpoint *checkpoint, const Campaign *campaign, Error *error) {
    return checkpoint_file_empty(checkpoint->file, error) &&
           adopt(checkpoint, head_create(checkpoint->arena, campaign), campaign, error) &&
           write_head(checkpoint, error);
}

/* Without a head, a seal can still prove that the records are this campaign's. */
static bool mend_head(Checkpoint *checkpoint, const Head *found, const Campaign *campaign,
                      Error *error) {
    const char *path = checkpoint->file->path;
    if (!adopt(checkpoint, head_create(checkpoint->arena, campaign), campaign, error)) return false;
    CheckpointPiece piece;
    if (!checkpoint_read(checkpoint, campaign->scenarios.first, &piece, error)) return false;
    for (int64_t i = 0; i < piece.count; i++)
        if (piece.states[i] == SLOT_WHOLE) return write_head(checkpoint, error);
    if (head_has_magic(found) && found->format > CHECKPOINT_FORMAT)
        return error_set(error, ERROR_INPUT, "%s is from a later version of fracepi", path);
    if (checkpoint->facts.end == campaign->scenarios.first)
        return checkpoint_restart(checkpoint, campaign, error);
    return error_set(error, ERROR_INPUT, "%s is damaged beyond repair, or is no checkpoint", path);
}

bool checkpoint_resume(Checkpoint *checkpoint, const Campaign *campaign, Error *error) {
    const CheckpointFile *file = checkpoint->file;
    if (!file->size) return checkpoint_restart(checkpoint, campaign, error);
    Head start;
    if (!checkpoint_file_read(file, 0, &start, sizeof start, error)) return false;
    if (start.names_bytes > least(file->size, MOST_NAMES_BYTES))
        return mend_head(checkpoint, &start, campaign, error);
    Head *head = arena_alloc(checkpoint->arena, sizeof start + start.names_bytes, 1);
    if (!head) return error_memory(error);
    *head = start;
    if (!checkpoint_file_read(file, sizeof start, head + 1, start.names_bytes, error)) return false;
    return head_is_whole(head) ? adopt(checkpoint, head, campaign, error)
                               : mend_head(checkpoint, head, campaign, error);
}

static void fill_slot(const Checkpoint *checkpoint, int64_t scenario, const double *record,
                      double *slot) {
    size_t width = 0;
    for (int i = 0; i < checkpoint->stretch_count; i++) {
        const Stretch stretch = checkpoint->stretches[i];
        memcpy(slot + width, record + stretch.from, stretch.width * sizeof *slot);
        width += stretch.width;
    }
    const uint64_t seal = head_seal(checkpoint->head, scenario, slot, width * sizeof *slot);
    memcpy(slot + width, &seal, sizeof seal);
}

bool checkpoint_write(Checkpoint *checkpoint, ScenarioRange range, const double *records,
                      Error *error) {
    const Head *head = checkpoint->head;
    for (int64_t done = 0; done < range.count; done += checkpoint->piece_count) {
        const int64_t count = least(range.count - done, checkpoint->piece_count);
        for (int64_t i = 0; i < count; i++, records += checkpoint->record_width)
            fill_slot(checkpoint, range.first + done + i, records,
                      checkpoint->slots + i * (head->width + 1));
        if (!checkpoint_file_write(checkpoint->file, slot_offset(head, range.first + done),
                                   checkpoint->slots, count * slot_bytes(head), error))
            return false;
    }
    return true;
}

bool checkpoint_sync(Checkpoint *checkpoint, Usage usage, Error *error) {
    const Head *head = checkpoint->head;
    const SealedUsage sealed = {usage, head_seal(head, -1, &usage, sizeof usage)};
    return checkpoint_file_write(checkpoint->file, head_usage_offset(head), &sealed, sizeof sealed,
                                 error) &&
           checkpoint_file_sync(checkpoint->file, error);
}

static SlotState judge_slot(const Head *head, int64_t scenario, const double *slot) {
    const char *bytes = (const char *)slot;
    const size_t size = head->width * sizeof *slot;
    uint64_t seal = 0;
    memcpy(&seal, bytes + size, sizeof seal);
    if (!seal && memcmp(bytes, bytes + sizeof seal, size) == 0) return SLOT_EMPTY;
    return seal == head_seal(head, scenario, bytes, size) ? SLOT_WHOLE : SLOT_DAMAGED;
}

bool checkpoint_read(Checkpoint *checkpoint, int64_t first, CheckpointPiece *piece, Error *error) {
    const Head *head = checkpoint->head;
    const int64_t count = least(head->first + head->count - first, checkpoint->piece_count);
    if (!checkpoint_file_read(checkpoint->file, slot_offset(head, first), checkpoint->slots,
                              count * slot_bytes(head), error))
        return false;
    for (int64_t i = 0; i < count; i++) {
        const double *slot = checkpoint->slots + i * (head->width + 1);
        checkpoint->states[i] = judge_slot(head, first + i, slot);
        memmove(checkpoint->slots + i * head->width, slot, head->width * sizeof *slot);
    }
    *piece = (CheckpointPiece){count, checkpoint->states, checkpoint->slots};
    return true;
}

bool checkpoint_remove(Checkpoint *checkpoint, Error *error) {
    return checkpoint_file_remove(checkpoint->file, error);
}
