#include "model/tape_kernel.h"

#include "base/vector.h"

#define EACH_VECTOR(result)                                                                        \
    UNROLLED for (int lane = 0; lane < LANES; lane += VECTOR_WIDTH) {                              \
        const Vector a = vector_load(left + lane), b = vector_load(right + lane);                  \
        (void)b;                                                                                   \
        vector_store(target + lane, result);                                                       \
    }

/* The tests come in order of frequency, which the processor predicts better than a jump table. */
void KERNEL_NAME(tape_run_lanes)(const Instruction *code, int count, double *registers) {
    for (const Instruction *end = code + count; code < end; code++) {
        double *target = registers + (size_t)code->target * LANES;
        const double *left = registers + (size_t)code->left * LANES;
        const double *right = registers + (size_t)code->right * LANES;
        const Op op = code->op;
        if (op == OP_MULTIPLY) {
            EACH_VECTOR(a * b)
        } else if (op == OP_SUBTRACT) {
            EACH_VECTOR(a - b)
        } else if (op == OP_ADD) {
            EACH_VECTOR(a + b)
        } else if (op == OP_DIVIDE) {
            EACH_VECTOR(a / b)
        } else if (op == OP_NEGATE) {
            EACH_VECTOR(-a)
        } else if (op == OP_ABS) {
            EACH_VECTOR(vector_abs(a))
        } else if (op == OP_COPY) {
            EACH_VECTOR(a)
        } else {
            for (int lane = 0; lane < LANES; lane++)
                target[lane] = op_apply(op, left[lane], right[lane]);
        }
    }
}
