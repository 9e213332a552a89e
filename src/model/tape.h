/* Formulas compiled to a flat list of instructions. A Tape is constant and threads share it; each
 * runs it in a Frame of its own. */
#pragma once

#include "model/model.h"

/* A frame has 1 lane or this many. Every lane gives the bits that a one-lane frame would. */
enum { LANES = 8 };

typedef struct {
    Op op;
    int32_t target, left, right; /* registers */
} Instruction;

/* Registers: time, clock, states, pasts, values, results, then constants and intermediates. */
struct Tape {
    int state_count, past_count, value_count, result_count, register_count;
    double *constants; /* what each register holds when a frame is opened */
    Instruction *code;
    int setup_count, count; /* the first setup_count instructions depend on values alone */
};

/* Values flagged in `varying`, which may be NULL, can change between runs like states. The tape
 * lives in the model's arena. NULL on failure, which model_check_built describes. */
const Tape *tape_compile(const Model *model, const NodeId *roots, int count, const bool *varying);

typedef void TapeRunner(const Instruction *code, int count, double *registers);

/* Lane l of item i of each array is at [i*lanes + l]. */
typedef struct {
    const Tape *tape;
    int lanes;
    TapeRunner *run;
    double *time, *clock, *states, *pasts, *values;
    const double *results;
} Frame;

/* On failure the arena says so. */
bool frame_open(Frame *frame, const Tape *tape, int lanes, Arena *arena);

/* Gives every lane the same values, and prepares the frame. */
void frame_load(Frame *frame, const double *values);
/* Computes what depends on values alone. Call it after writing frame->values. */
void frame_prepare(Frame *frame);
/* Sets both the time and the clock of every lane. */
void frame_set_time(Frame *frame, double time);

/* Copies the time, the clock, the states and the pasts from a frame with as many lanes. */
void frame_follow(Frame *frame, const Frame *leader);

static inline void frame_run(Frame *frame) {
    const Tape *tape = frame->tape;
    frame->run(tape->code + tape->setup_count, tape->count - tape->setup_count, frame->time);
}
