/* The registers in which one thread runs a tape. */
#include "model/tape.h"

#include "base/isa.h"
#include "model/tape_kernel.h"

#include <string.h>

static void run_one_lane(const Instruction *code, int count, double *registers) {
    for (const Instruction *end = code + count; code < end; code++) {
        const double left = registers[code->left], right = registers[code->right];
        const Op op = code->op;
        registers[code->target] = op == OP_MULTIPLY   ? left * right
                                  : op == OP_SUBTRACT ? left - right
                                  : op == OP_ADD      ? left + right
                                                      : op_apply(op, left, right);
    }
}

static void spread(double *registers, int lanes, const double *numbers, int count) {
    for (int i = 0; i < count; i++)
        for (int lane = 0; lane < lanes; lane++) registers[(size_t)i * lanes + lane] = numbers[i];
}

bool frame_open(Frame *frame, const Tape *tape, int lanes, Arena *arena) {
    static TapeRunner *const RUNNERS[] = {ISA_VARIANTS(tape_run_lanes)};
    double *registers = ARENA_NEW(arena, double, (size_t)tape->register_count *lanes);
    if (!registers) return false;
    spread(registers, lanes, tape->constants, tape->register_count);
    frame->tape = tape;
    frame->lanes = lanes;
    frame->run = lanes == 1 ? run_one_lane : RUNNERS[isa_current()];
    frame->time = registers;
    frame->clock = frame->time + lanes;
    frame->states = frame->clock + lanes;
    frame->pasts = frame->states + tape->state_count * lanes;
    frame->values = frame->pasts + tape->past_count * lanes;
    frame->results = frame->values + tape->value_count * lanes;
    return true;
}

void frame_load(Frame *frame, const double *values) {
    spread(frame->values, frame->lanes, values, frame->tape->value_count);
    frame_prepare(frame);
}

void frame_prepare(Frame *frame) {
    frame->run(frame->tape->code, frame->tape->setup_count, frame->time);
}

void frame_set_time(Frame *frame, double time) {
    for (int lane = 0; lane < frame->lanes; lane++) frame->time[lane] = frame->clock[lane] = time;
}

void frame_follow(Frame *frame, const Frame *leader) {
    memcpy(frame->time, leader->time, (size_t)(leader->values - leader->time) * sizeof(double));
}
